"""The flow LP over the arcs that have been added so far."""

import numpy as np
from scipy.sparse import csc_array

from noidle import highs
from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first.levels.arcs import Arcs
from noidle.equal_first.levels.flow_model import FlowModel
from noidle.equal_first.levels.network import Network

# New columns leave the basis feasible. The dual simplex took four times as many rounds.
_PRIMAL_SIMPLEX = 4


class GrowingLp:
    """A type's count may be missed, at a penalty.

    That keeps the LP feasible with few arcs, and holds the prices in a box around their start.
    """

    def __init__(self, network: Network, prices: Ints, potentials: Ints) -> None:
        self._network, self._prices, self._potentials = network, prices, potentials
        self._model = FlowModel(network, prices, potentials)
        self._known: set[tuple[int, int]] = set()
        self._penalty = float(len(network.band.levels))
        wanted = self._model.right_hand_side
        kinds = np.arange(len(prices))
        entries = (
            np.repeat([1.0, -1.0], len(kinds)),
            np.tile(kinds, 2),
            np.arange(2 * len(kinds) + 1),
        )
        self._highs = highs.new_model(
            costs=self._penalty,
            matrix=csc_array(entries, (len(wanted), 2 * len(kinds))),
            rows=(wanted, wanted),
            presolve="off",
            simplex_strategy=_PRIMAL_SIMPLEX,
        )

    def add(self, arcs: Arcs) -> bool:
        """Add those that are new, and say whether there were any."""
        ends = list(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
        arcs = arcs.where(np.array([pair not in self._known for pair in ends], dtype=np.bool_))
        self._known.update(ends)
        if len(arcs.tail):
            highs.add_columns(
                self._highs, self._model.reduced_costs(arcs), self._model.columns(arcs)
            )
        return len(arcs.tail) > 0

    def widen_box(self) -> bool:
        """Raise the penalty if a count is still missed, and say whether it was raised."""
        misses = 2 * len(self._prices)
        missed = sum(self._highs.getSolution().col_value[:misses]) > 1e-7
        if not missed or self._penalty * self._network.scale > self._network.max_price:
            return False
        self._penalty *= 8
        columns = np.arange(misses, dtype=np.int32)
        highs.checked(self._highs.changeColsCost(misses, columns, np.full(misses, self._penalty)))
        return True

    def solve(self, context: Context) -> tuple[Ints, Ints] | None:
        """The prices of the types and the potentials of the levels, or None if stopped."""
        if not highs.run_lp(self._highs, context):
            return None
        network, types = self._network, len(self._prices)
        duals = np.array(self._highs.getSolution().row_dual[: types + len(self._potentials)])
        farthest = float(network.max_price * len(self._potentials))
        change = np.rint((duals * network.scale).clip(-farthest, farthest)).astype(np.int64)
        prices = (self._prices + change[:types]).clip(-network.max_price, network.max_price)
        return prices, self._potentials - change[types:]
