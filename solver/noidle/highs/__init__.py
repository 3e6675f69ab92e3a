"""Build and solve linear and integer programs with the HiGHS library.

All of noidle calls HiGHS through here, for three reasons: its default gap calls wrong answers
optimal, it returns errors instead of raising them, and it must obey our limits and Ctrl-C.
"""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from noidle.arrays import Floats
from noidle.context import Context

ModelStatus = highspy.HighsModelStatus
_SECONDS_PER_STRETCH = 0.25


@dataclass(frozen=True)
class MipAnswer:
    """The best solution, if any, and HiGHS's bound: inf if infeasible, -inf if it has none."""

    values: Floats | None
    bound: float
    nodes: int


def checked(status: highspy.HighsStatus) -> None:
    """HiGHS returns its errors, and carries on with a different model."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a call")


def new_model(
    *,
    costs: ArrayLike,
    matrix: Any,
    rows: tuple[ArrayLike, ArrayLike],
    columns: tuple[ArrayLike, ArrayLike] = (0.0, math.inf),
    integer: ArrayLike = False,
    **options: bool | float | str,
) -> highspy.Highs:
    """Minimise `costs @ x` with `matrix @ x` within `rows` and x within `columns` (low, high)."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    # Objectives are whole numbers. The default relative gap calls wrong answers optimal.
    settings = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.9}
    for name, value in (settings | options).items():
        checked(highs.setOptionValue(name, value))
    sparse = csc_array(matrix, dtype=np.float64)
    height, width = sparse.shape
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = height, width
    lp.col_cost_ = _spread(costs, width)
    lp.col_lower_, lp.col_upper_ = (_spread(side, width) for side in columns)
    lp.row_lower_, lp.row_upper_ = (_spread(side, height) for side in rows)
    lp.a_matrix_.start_, lp.a_matrix_.index_ = sparse.indptr, sparse.indices
    lp.a_matrix_.value_ = sparse.data
    if np.any(integer):
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        lp.integrality_ = [kinds[int(flag)] for flag in _spread(integer, width)]
    checked(highs.passModel(lp))
    return highs


def add_columns(highs: highspy.Highs, costs: Floats, matrix: csc_array) -> None:
    """Add variables from 0 up. Rows that the model lacks are added as equations with 0."""
    height, width = matrix.shape
    zeros, nothing = np.zeros(height - highs.getNumRow()), np.zeros(0, dtype=np.int32)
    checked(highs.addRows(len(zeros), zeros, zeros, 0, nothing, nothing, np.zeros(0)))
    lower, upper = np.zeros(width), np.full(width, math.inf)
    starts, rows = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    checked(highs.addCols(width, costs, lower, upper, matrix.nnz, starts, rows, matrix.data))


def run(highs: highspy.Highs) -> ModelStatus:
    """Solve, and leave the calling thread as it was.

    The first solve in a thread makes a scheduler, which refuses any other number of threads.
    """
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == ModelStatus.kNotset:
        # The scheduler is the caller's. With 0 we borrow it; the simplex method stays serial.
        checked(highs.setOptionValue("threads", 0))
        try:
            checked(highs.run())
        finally:
            checked(highs.setOptionValue("threads", 1))
    else:
        highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()


def run_lp(highs: highspy.Highs, context: Context) -> bool:
    """Solve an LP in short stretches, until it is optimal (True) or the context says stop."""
    while not context.should_stop():
        # For an LP, HiGHS counts its time limit over all calls.
        checked(highs.setOptionValue("time_limit", highs.getRunTime() + _SECONDS_PER_STRETCH))
        if (status := run(highs)) != ModelStatus.kTimeLimit:
            return status == ModelStatus.kOptimal
    return False


def run_mip(highs: highspy.Highs, context: Context) -> MipAnswer:
    """Solve a MIP until it is done or the context says stop."""

    def poll(event: Any) -> None:
        if context.should_stop():
            event.interrupt()

    checked(highs.setOptionValue("time_limit", context.remaining))
    highs.cbMipInterrupt.subscribe(poll)
    status = run(highs)
    highs.cbMipInterrupt.unsubscribe(poll)
    info, solution = highs.getInfo(), highs.getSolution()
    if status == ModelStatus.kInfeasible:
        return MipAnswer(None, math.inf, max(info.mip_node_count, 0))
    context.should_stop()  # records a time limit that HiGHS noticed first
    trusted = status in (ModelStatus.kOptimal, ModelStatus.kTimeLimit, ModelStatus.kInterrupt)
    return MipAnswer(
        np.array(solution.col_value) if solution.value_valid else None,
        info.mip_dual_bound if trusted else -math.inf,
        max(info.mip_node_count, 0),
    )


def _spread(values: ArrayLike, size: int) -> Floats:
    return np.full(size, values, dtype=np.float64)
