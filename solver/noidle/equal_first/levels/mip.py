"""The best walk on a shortlist of items, found by HiGHS as a mixed-integer program."""

import math

import numpy as np

from noidle import highs
from noidle.context import Context
from noidle.equal_first.levels.flow_model import FlowModel
from noidle.equal_first.levels.network import BAND, Items, Network
from noidle.equal_first.levels.rebuilding import walk_of
from noidle.equal_first.levels.shortlist import Finding
from noidle.highs import trust
from noidle.highs.thread import watched_run


def best_flow(network: Network, items: Items, context: Context) -> Finding:
    model = FlowModel(network)
    items = model.completed(items)
    costs, lower, matrix = model.columns(items)
    wanted = model.right_hand_side()
    used = np.bincount(matrix.indices, minlength=len(wanted)) > 0
    if wanted[~used].any():
        return Finding(None, math.inf)
    # Every walk has one last item. What all of those cost grows with the jobs, so it is set aside.
    is_last = matrix[model.level_rows[-1:]].toarray()[0] > 0
    set_aside = int(costs[is_last].min())
    costs[is_last] -= set_aside
    matrix, wanted = matrix[used], wanted[used]
    in_band, most = items.part == BAND, 1 + lower
    most[in_band] = network.counts[items.what[in_band]]
    # All variables are integers and all entries are ±1, so only the costs can magnify an error.
    tolerance = trust.safe_tolerance(max(float(np.abs(costs).max()), 1))
    mip = highs.new_model(
        costs=costs,
        matrix=matrix,
        rows=(wanted, wanted),
        columns=(lower, most),
        integer=True,
        mip_feasibility_tolerance=tolerance or trust.TOLERANCES[0],
        # HiGHS 1.16's presolve calls about one of these models in 4,000 infeasible when it is not.
        presolve="off",
        # These MIPs are sub-problems already; HiGHS's own sub-MIPs only slow them down.
        mip_heuristic_run_rins=False,
        mip_heuristic_run_rens=False,
        mip_heuristic_run_root_reduced_cost=False,
        mip_heuristic_run_feasibility_jump=False,
    )
    answer = watched_run(mip, context, lambda _: None)
    walk = None
    if answer.values is not None:
        values = np.rint(answer.values)
        if (matrix @ values != wanted).any():
            return Finding(None, -math.inf)
        walk = walk_of(network, items, (values - lower).astype(np.int64))
    if tolerance is None:
        return Finding(walk, -math.inf)
    if math.isinf(answer.bound):
        return Finding(walk, answer.bound)
    return Finding(walk, model.constant + set_aside + trust.whole_bound(answer.bound))
