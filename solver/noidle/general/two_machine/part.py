"""The work on one network, with ever more effort: first on a table, then on ever finer graphs."""

from dataclasses import dataclass
from typing import Protocol

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.two_machine.detours import bytes_per_node, find_detours
from noidle.general.two_machine.graph import Graph, trimmed
from noidle.general.two_machine.guide import Guide, graph_guide, table_guide
from noidle.general.two_machine.network import Network
from noidle.general.two_machine.prices import choose_first_prices, improve_prices
from noidle.general.two_machine.refine import BYTES_PER_ARC, refined
from noidle.general.two_machine.smoothing import cool_prices
from noidle.general.two_machine.sweep import WIDEST, sweep
from noidle.general.two_machine.table import Table, new_table, table_bound
from noidle.result import Status

# These keep each call of a kernel well below a second.
_MOST_TABLE_STEPS = 600_000_000
_MOST_ARCS = 40_000_000

_MOST_CELLS = 1 << 16
_MOST_ROUNDS = 200
_MOST_STEPS = 3  # that the nodes of a graph remember
_SHARE_OF_PAIRS = 0.4  # measured: of the pairs of arcs in a row, those that a refinement keeps
_EAGERNESS = 16  # a first graph from an exact table is worth this much more than other graphs
# Shares of the mean time: temperatures, and the range of starts that is not worth halving.
_HOT, _WARM, _COLD, _NARROW = 1 / 6, 1 / 25, 1 / 64, 1 / 64


@dataclass(frozen=True)
class Effort:
    """What a part gets at first. Width and rounds then grow by the factor `growth` a turn."""

    width: int = 256
    rounds: int = 20
    cells: int = 4096
    growth: int = 4
    arcs_per_label: int = 4  # a graph may have as many arcs as cost about one sweep


class Best(Protocol):
    objective: int

    def offer(self, order: Ints) -> None: ...


class Part:
    """`bound` holds for the first optimum, if that is in this network and below the best known."""

    def __init__(self, network: Network, bound: int, effort: Effort, context: Context) -> None:
        self.bound, self.labels = bound, 0
        self._network, self._effort, self._context = network, effort, context
        self._mean_time = float(network.a.mean() + network.b.mean()) / 2
        self._graph: Graph | None = None
        self._steps = self._turns = self._held = 0

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(array.nbytes for array in self._graph or ())

    def advance(self, best: Best, held: int) -> list["Part"]:
        """One turn, with `held` bytes in use. Returns what takes this part's place."""
        self._held, self._best = held, best
        if self._width > WIDEST:
            self._context.stop(Status.MEMORY_LIMIT)
        elif self._graph is None:
            table = self._work_on_table()
            if table and self._is_open() and self._is_wide(table):
                return self._halves()
        else:
            self._work_on_graph(self._graph)
        self._turns += 1
        return [self]

    def _work_on_table(self) -> Table | None:
        network, context = self._network, self._context
        table = self._new_table(self._effort.cells)
        if table is None:
            return None
        if not network.prices.any():
            choose_first_prices(network, table)
        rounds = min(self._effort.rounds * self._effort.growth**self._turns, _MOST_ROUNDS)
        self._raise_to(improve_prices(network, table, self._cutoff, rounds, context))
        if not self._is_open():
            return None
        fine: Table | None = table
        if table.shift and self._width > self._effort.cells:
            fine = self._new_table(min(self._width, _MOST_CELLS))
            if fine:
                self._raise_to(table_bound(network, fine)[0])
        if fine and self._is_open():
            self._held += fine.rest.nbytes
            most_arcs = self._most_arcs(1 if fine.shift else _EAGERNESS) if self._turns else 0
            if most_arcs and self._refine(table_guide(fine), 0, most_arcs, _HOT):
                return None
            self._sweep(table_guide(fine))
        return table

    def _work_on_graph(self, graph: Graph) -> None:
        self._graph = graph = trimmed(self._network, graph, self._cutoff)
        arcs, most_arcs = len(graph.job), self._most_arcs(1)
        if (
            self._steps == _MOST_STEPS
            or _SHARE_OF_PAIRS * arcs * arcs / len(graph.lag) > most_arcs
            or not self._refine(graph_guide(graph), self._steps + 1, most_arcs, _WARM)
        ):
            self._sweep_graph(graph)

    def _refine(self, guide: Guide, steps: int, most_arcs: int, heat: float) -> bool:
        """Go on to a finer graph, price it and sweep it. False if it would be too large."""
        network, context = self._network, self._context
        graph = refined(network, guide, steps, self._cutoff, most_arcs, context)
        if graph is None:
            return False
        hot, cold = (max(share * network.scale * self._mean_time, 1) for share in (heat, _COLD))
        self._raise_to(cool_prices(network, graph, self._cutoff, (hot, cold), context))
        if self._is_open():
            self._held -= self.size
            self._graph = graph = trimmed(network, graph, self._cutoff)
            self._held, self._steps = self._held + self.size, steps
            self._sweep_graph(graph)
        return True

    def _sweep_graph(self, graph: Graph) -> None:
        network, context = self._network, self._context
        size = len(graph.lag) * bytes_per_node(len(network.a))
        if not context.affords(self._held + 2 * size):  # half is for the labels
            self._sweep(graph_guide(graph))
            return
        gap = self._cutoff - network.first_cost - int(graph.rest[0])
        if detours := find_detours(network, graph, gap, context):
            self._held += size
            self._sweep(graph_guide(graph, detours))

    def _sweep(self, guide: Guide) -> None:
        swept = sweep(self._network, guide, self._cutoff, self._width, self._context, self._held)
        self.labels += swept.labels
        if swept.order is not None:
            self._best.offer(swept.order)
        self._raise_to(swept.bound)

    def _is_wide(self, table: Table) -> bool:
        """Paths that start machine 2 at different times mix into a weak bound."""
        span = self._network.latest - self._network.earliest
        return (
            self._network.no_idle and span >> table.shift > 0 and span > _NARROW * self._mean_time
        )

    def _halves(self) -> list["Part"]:
        network = self._network
        middle = (network.earliest + network.latest) // 2
        halves = (
            network._replace(latest=middle, prices=network.prices.copy()),
            network._replace(earliest=middle + 1),
        )
        return [Part(half, self.bound, self._effort, self._context) for half in halves]

    def _new_table(self, cells: int) -> Table | None:
        n = len(self._network.a)
        table = new_table(self._network, min(cells, _MOST_TABLE_STEPS // n**2))
        if self._context.affords(self._held + table.rest.nbytes):
            return table
        self._context.stop(Status.MEMORY_LIMIT)
        return None

    def _most_arcs(self, eagerness: int) -> int:
        labels = len(self._network.a) * self._width
        arcs = min(eagerness * self._effort.arcs_per_label * labels, _MOST_ARCS)
        while arcs and not self._context.affords(self._held + BYTES_PER_ARC * arcs):
            arcs //= 2
        return arcs

    def _raise_to(self, cost: int) -> None:
        self.bound = max(self.bound, self._network.whole(cost))

    def _is_open(self) -> bool:
        return self.bound < self._best.objective and not self._context.should_stop()

    @property
    def _cutoff(self) -> int:
        return self._network.cutoff(self._best.objective)

    @property
    def _width(self) -> int:
        return int(self._effort.width * self._effort.growth**self._turns)
