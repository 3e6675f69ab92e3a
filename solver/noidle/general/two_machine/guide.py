"""The moves from each node and the bounds after them, from a table or from a graph."""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.two_machine.detours import NO_DETOURS, Detours
from noidle.general.two_machine.graph import Graph, Indices
from noidle.general.two_machine.table import Table

_NO_TABLE = Table(0, np.empty((0, 0), dtype=np.int64), np.empty((0, 0), dtype=np.int64))


class Guide(NamedTuple):
    first_arc: Ints  # per node, and then the number of arcs
    head: Indices
    job: Indices
    rest: Ints  # per node; empty if the table has it
    table: Table
    detours: Detours


def table_guide(table: Table) -> Guide:
    """One node, with a loop for each job."""
    n = len(table.rest) - 1
    head, job = np.zeros(n, dtype=np.uint32), np.arange(n, dtype=np.uint32)
    return Guide(np.array([0, n]), head, job, np.empty(0, dtype=np.int64), table, NO_DETOURS)


def graph_guide(graph: Graph, detours: Detours = NO_DETOURS) -> Guide:
    first_arc = graph.tail.searchsorted(np.arange(len(graph.lag) + 1, dtype=np.uint32))
    return Guide(first_arc, graph.head, graph.job, graph.rest, _NO_TABLE, detours)
