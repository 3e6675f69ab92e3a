"""One form for a table of bounds, a graph or both: the moves from each node, with bounds."""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.two_machine.bound_table import BoundTable
from noidle.general.two_machine.detours import NO_DETOURS, Detours
from noidle.general.two_machine.graph import Graph, Indices

_NO_TABLE = BoundTable(0, np.empty((0, 0), dtype=np.int64), np.empty((0, 0), dtype=np.int64))


class SearchSpace(NamedTuple):
    first_arc: Ints  # per node, and then the number of arcs
    head: Indices
    job: Indices
    lag: Ints  # per node, like `rest`; both are empty if there is only the table
    rest: Ints
    table: BoundTable
    detours: Detours


def table_space(table: BoundTable) -> SearchSpace:
    """One node, with a loop for each job."""
    n = len(table.rest) - 1
    head, job = np.zeros(n, dtype=np.uint32), np.arange(n, dtype=np.uint32)
    nothing = np.empty(0, dtype=np.int64)
    return SearchSpace(np.array([0, n]), head, job, nothing, nothing, table, NO_DETOURS)


def graph_space(
    graph: Graph, detours: Detours = NO_DETOURS, table: BoundTable | None = None
) -> SearchSpace:
    first_arc = graph.tail.searchsorted(np.arange(len(graph.lag) + 1, dtype=np.uint32))
    return SearchSpace(
        first_arc, graph.head, graph.job, graph.lag, graph.rest, table or _NO_TABLE, detours
    )
