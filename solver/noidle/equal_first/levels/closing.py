"""Closing the gap: all schedules up to some cost lie on few arcs, and a MIP searches those.

An optimal flow is a path plus cycles through level 0, as a cycle that lies higher can be shifted
down. Its cost exceeds the Lagrangian bound by the path's weight above the shortest plus the
cycles' weights, and none of these is negative. So each is within the gap, or the flow is not.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from noidle import highs
from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first.levels.arcs import Arcs, joined
from noidle.equal_first.levels.bound import Relaxation, weights_on_band
from noidle.equal_first.levels.flow_model import FlowModel
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.ramp import arcs_for
from noidle.highs.thread import watched_run

# HiGHS's bound is lowered by this before it is rounded up: 50,000 times its tolerance.
_MARGIN = 0.05


@dataclass(frozen=True)
class Closing:
    """The best flow found on the arcs, if any, and a bound on the cost of all schedules."""

    flow: Ints | None
    bound: float


def arcs_up_to(cost: int, network: Network, relaxation: Relaxation) -> Arcs:
    """The arcs that an optimal flow can use if it costs no more than this."""
    band, weights = network.band, relaxation.weights
    gap = cost * network.scale - relaxation.value
    limit = relaxation.shortest + gap
    from_start = relaxation.from_start
    to_end = band.distances(weights, weights_on_band(network, relaxation.climb), backward=True)
    from_ground = band.distances(weights, band.start_on_ground())
    to_ground = band.distances(weights, band.start_on_ground(), backward=True)
    assert to_end is not None and from_ground is not None and to_ground is not None

    tail, head = band.arcs.tail, band.arcs.head
    on_path = from_start[tail] + weights <= limit - to_end[head]
    on_cycle = from_ground[tail] + weights <= gap - to_ground[head]
    parts = [band.arcs.where(on_path | on_cycle)]
    for paths, approach in ((relaxation.descent, to_end), (relaxation.climb, from_start)):
        choices = paths.choices_within(approach[band.ground + paths.ramp.feet], limit)
        parts.append(arcs_for(paths.ramp, choices))
    return joined(parts)


def best_flow(
    arcs: Arcs, below: int, network: Network, relaxation: Relaxation, context: Context
) -> Closing:
    """The cheapest flow on these arcs that costs less than `below`."""
    potentials = relaxation.from_start - relaxation.from_start[network.band.ground]
    model = FlowModel(network, relaxation.prices, potentials)
    matrix = model.columns(arcs)
    wanted = model.right_hand_side
    levels = len(network.band.levels)
    in_band = (arcs.tail < levels) & (arcs.head < levels)
    mip = highs.new_model(
        costs=model.reduced_costs(arcs),
        matrix=matrix,
        rows=(wanted, wanted),
        columns=(0.0, np.where(in_band, np.append(network.counts, 1)[arcs.uses], 1)),
        integer=True,
        objective_bound=float(below - model.constant) - 0.5,
        # HiGHS 1.16's presolve calls about one of these models in 4,000 infeasible when it is not.
        presolve="off",
        # These MIPs are sub-problems already; HiGHS's own sub-MIPs only slow them down.
        mip_heuristic_run_rins=False,
        mip_heuristic_run_rens=False,
        mip_heuristic_run_root_reduced_cost=False,
        mip_heuristic_run_feasibility_jump=False,
    )
    answer = watched_run(mip, context, lambda _: None)
    flow = None if answer.values is None else np.rint(answer.values).astype(np.int64)
    if flow is not None and (matrix @ flow != wanted).any():
        return Closing(None, -math.inf)
    if math.isinf(answer.bound):
        return Closing(flow, min(answer.bound, below))
    return Closing(flow, min(math.ceil(model.constant + Fraction(answer.bound - _MARGIN)), below))
