"""The search among the orders that start machine 2 within one range of times.

Without idle time the bound is weak while that start is open, so a subproblem may split its range in
two. With idle time there is only one subproblem. It is worked on in *turns* of growing effort:
first with a table of bounds, then with ever finer graphs.
"""

from noidle.context import Context
from noidle.general.incumbent import Incumbent
from noidle.general.two_machine.bound_table import BoundTable, new_table, table_bound
from noidle.general.two_machine.detours import NO_DETOURS, bytes_per_node, find_detours
from noidle.general.two_machine.effort import WIDEST, Effort
from noidle.general.two_machine.graph import Graph, trimmed
from noidle.general.two_machine.network import Network
from noidle.general.two_machine.prices import choose_first_prices, improve_prices
from noidle.general.two_machine.refine import BYTES_PER_ARC, Detail, refined
from noidle.general.two_machine.search_space import SearchSpace, graph_space, table_space
from noidle.general.two_machine.smoothing import COLD, HOT, WARM, tune_prices
from noidle.general.two_machine.sweep import sweep
from noidle.result import Status

_MOST_STEPS = 2  # that the nodes of a graph remember
_SHARE_OF_PAIRS = 0.4  # measured: of the pairs of arcs in a row, those that a refinement keeps
_TURNS_AHEAD = 2  # a first graph gains so much that it may be as large as a later turn's
_COARSEST_FOR_EXACT_LAGS = 3  # a table's shift
_ROUNDED = Detail(steps=0, bits=7)
_NARROW = 1 / 64  # of the mean time: a range of starts that is never halved
_FEW_JOBS = 16  # a first sweep is likely to settle these without halving


class Subproblem:
    """`bound` holds for the first optimum, if that is in this network and below the best known."""

    def __init__(
        self, network: Network, bound: int, best: Incumbent, effort: Effort, context: Context
    ) -> None:
        self.bound, self.labels = bound, 0
        self._network, self._best, self._effort, self._context = network, best, effort, context
        self._graph: Graph | None = None
        self._jobs, self._steps, self._turn, self._held = len(network.a), 0, 0, 0

    @property
    def size(self) -> int:
        """In bytes."""
        return self._graph.size if self._graph else 0

    def advance(self, held: int) -> list["Subproblem"]:
        """Take a turn, with `held` bytes in use. Returns what takes this subproblem's place."""
        self._held, self.labels = held, 0
        if self._effort.width(self._turn) > WIDEST:
            self._context.stop(Status.MEMORY_LIMIT)
        elif self._graph:
            if self._is_wide(0):
                return self._halves()
            self._work_on_graph(self._graph)
        elif table := self._tuned_table():
            if self._turn == 0 and (self._jobs <= _FEW_JOBS or not self._is_wide(table.shift)):
                self._sweep(table_space(table))
            if self._is_wide(table.shift):
                return self._halves()
            if self._turn > 0:
                self._work_on_table(table)
        self._turn += 1
        return [self]

    def _tuned_table(self) -> BoundTable | None:
        network, table = self._network, self._new_table(turn=0)
        if table and not network.prices.any():
            choose_first_prices(network, table, self._context)
        if table and self._is_open():
            rounds = self._effort.rounds(self._turn)
            self._raise_to(improve_prices(network, table, self._cutoff, rounds, self._context))
        return table if self._is_open() else None

    def _work_on_table(self, table: BoundTable) -> None:
        """Go on to a graph. If there are too many lags, a rounded one serves for this turn."""
        space, exact, rounded = table_space(table), None, None
        if table.shift <= _COARSEST_FOR_EXACT_LAGS:
            exact = self._refined(space, Detail(0), 0 if table.shift else _TURNS_AHEAD)
        if exact:
            self._move_to(exact, steps=0)
            return
        if table.shift and self._turn > 1:
            rounded = self._refined(space, _ROUNDED, _TURNS_AHEAD)
        if table.shift and self._is_open():
            table = self._new_table(self._turn) or table
            self._raise_to(table_bound(self._network, table)[0])
        if rounded:
            self._held += rounded.size
            self._sweep_graph(rounded, table)
        else:
            self._sweep(table_space(table))

    def _work_on_graph(self, graph: Graph) -> None:
        """The best order may have improved since the last turn, which lets more arcs fall."""
        if not (smaller := self._tuned_graph(graph, COLD)):
            return
        self._held += smaller.size - graph.size
        self._graph = graph = smaller
        expected_arcs = _SHARE_OF_PAIRS * len(graph.job) ** 2 / len(graph.lag)
        finer = None
        # A later refinement gains less, so it waits a turn longer.
        if self._steps < _MOST_STEPS and expected_arcs <= self._most_arcs(-self._steps):
            finer = self._refined(graph_space(graph), Detail(self._steps + 1), turns_ahead=1)
        if finer:
            self._move_to(finer, self._steps + 1)
        else:
            self._sweep_graph(graph)

    def _refined(self, space: SearchSpace, detail: Detail, turns_ahead: int) -> Graph | None:
        """Tuned and trimmed. None if it would be too large, or there is nothing more to do."""
        if not self._is_open():
            return None
        most_arcs = self._most_arcs(turns_ahead)
        graph = refined(self._network, space, detail, self._cutoff, most_arcs, self._context)
        return graph and self._tuned_graph(graph, WARM if detail.steps else HOT)

    def _tuned_graph(self, graph: Graph, first_temperature: float) -> Graph | None:
        self._raise_to(
            tune_prices(self._network, graph, self._cutoff, first_temperature, self._context)
        )
        return trimmed(self._network, graph, self._cutoff) if self._is_open() else None

    def _move_to(self, graph: Graph, steps: int) -> None:
        self._held += graph.size
        self._graph, self._steps = graph, steps
        self._sweep_graph(graph)

    def _sweep_graph(self, graph: Graph, table: BoundTable | None = None) -> None:
        size, detours = len(graph.lag) * bytes_per_node(self._jobs), None
        if self._is_open() and self._context.affords(self._held + 2 * size):  # half is for labels
            detours = find_detours(self._network, graph, self._cutoff, self._context)
            self._held += size
        if self._is_open():
            self._sweep(graph_space(graph, detours or NO_DETOURS, table))

    def _sweep(self, space: SearchSpace) -> None:
        if not self._is_open():
            return
        width = self._effort.width(self._turn)
        swept = sweep(self._network, space, self._cutoff, width, self._context, self._held)
        self.labels += swept.labels
        if swept.order is not None:
            self._best.offer(swept.order)
        self._raise_to(swept.bound)

    def _is_wide(self, shift: int) -> bool:
        """Paths that start machine 2 at different times mix into a weak bound."""
        network, gap = self._network, self._best.objective - self.bound
        narrow = max(_NARROW * network.mean_time, self._effort.share_of_gap * gap / self._jobs)
        span = network.latest - network.earliest
        return network.no_idle and span > narrow and span >> shift > 0

    def _halves(self) -> list["Subproblem"]:
        network = self._network
        middle = (network.earliest + network.latest) // 2
        halves = (
            network._replace(latest=middle, prices=network.prices.copy()),
            network._replace(earliest=middle + 1),
        )
        return [
            Subproblem(half, self.bound, self._best, self._effort, self._context) for half in halves
        ]

    def _new_table(self, turn: int) -> BoundTable | None:
        table = new_table(self._network, self._effort.cells(turn, self._jobs))
        self._held += table.rest.nbytes
        if self._context.affords(self._held):
            return table
        self._context.stop(Status.MEMORY_LIMIT)
        return None

    def _most_arcs(self, turns_ahead: int) -> int:
        arcs = self._effort.arcs(self._turn + turns_ahead, self._jobs)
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
