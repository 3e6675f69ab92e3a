"""The flow problem over a chosen set of arcs, in the form that HiGHS takes.

HiGHS sees each arc's *reduced* cost, worked out in integers from prices and level potentials.
That changes every flow's cost by one constant, and leaves numbers far from HiGHS's tolerances.
"""

from fractions import Fraction

import numpy as np
from scipy.sparse import csc_array

from noidle.arrays import Floats, Ints
from noidle.equal_first.levels.arcs import NO_TYPE, Arcs
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.ramp import far_end, guessed_cost


class FlowModel:
    """A row per type, then per level, then per ramp node in the order of their first use."""

    def __init__(self, network: Network, prices: Ints, potentials: Ints) -> None:
        self._network = network
        self._prices = np.append(prices, 0)  # NO_TYPE reads the last entry
        self._potentials = np.append(potentials, 0)  # so do the ramps' nodes
        self._nodes = np.append(np.arange(len(potentials)), [far_end(r) for r in network.ramps])
        self._demand = network.counts.copy()
        for ramp in network.ramps:
            self._demand[ramp.kinds[:-1]] += np.diff(ramp.guess)

    @property
    def constant(self) -> Fraction:
        """The cost of a flow less its reduced cost."""
        paid = sum(map(int.__mul__, self._prices.tolist(), self._demand.tolist()))
        return sum(map(guessed_cost, self._network.ramps)) + Fraction(paid, self._network.scale)

    @property
    def right_hand_side(self) -> Floats:
        outflow = np.zeros(len(self._nodes))
        levels = len(self._network.band.levels)
        outflow[levels : levels + 2] = 1, -1
        return np.concatenate([self._demand, outflow])

    def reduced_costs(self, arcs: Arcs) -> Floats:
        scale, levels = self._network.scale, len(self._network.band.levels)
        paid = arcs.amount * (self._prices[arcs.uses] - self._prices[arcs.spares])
        at_tail, at_head = (self._potentials[np.minimum(end, levels)] for end in arcs[:2])
        return np.asarray((scale * arcs.cost - paid + at_tail - at_head) / scale)

    def columns(self, arcs: Arcs) -> csc_array:
        """The arcs' columns. Nodes not met before get new rows."""
        ends = np.concatenate([arcs.tail, arcs.head])
        self._nodes = np.append(self._nodes, np.setdiff1d(ends, self._nodes))
        by_node = self._nodes.argsort()
        node_rows = len(self._demand) + by_node[np.searchsorted(self._nodes, ends, sorter=by_node)]
        count = len(arcs.tail)
        rows = np.column_stack([node_rows[:count], node_rows[count:], arcs.uses, arcs.spares])
        values = np.column_stack([np.ones(count), -np.ones(count), arcs.amount, -arcs.amount])
        used = (rows != NO_TYPE) & (values != 0)
        entries = values[used], rows[used], np.append(0, used.sum(axis=1).cumsum())
        return csc_array(entries, (len(self._demand) + len(self._nodes), count))
