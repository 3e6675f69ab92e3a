"""The flowshop as an integer program: the thesis's model (5.2.3), for any number of machines.

x_jk is 1 if job j has position k. y_ik is when machine i completes position k, and y_i0 is
when it starts. With equal times on machine 1, y_1k = k·a, and this is the thesis's model.
"""

import math

import highspy
import numpy as np
from scipy import sparse

from noidle import highs
from noidle.arrays import Floats, Ints
from noidle.highs import trust


def sensitivity(times: Ints) -> int:
    """The most by which the objective can move when one x_jk moves by 1.

    Position k then takes up to job j's time longer on every machine, which delays at most n jobs.
    """
    return int(times.shape[1]) * int(times.sum(axis=0).max())


def build(times: Ints, no_idle: bool, tolerance: float) -> highspy.Highs:
    """The model, ready to run. Columns are x position by position, then y machine by machine."""
    m, n = times.shape
    eye, kron = sparse.eye_array, sparse.kron
    # Each position holds one job, so a machine's shortest time can move to the right-hand side.
    shortest = times.min(axis=1)
    excess = sparse.vstack([kron(eye(n), row[None, :]) for row in times - shortest[:, None]])
    least = np.repeat(shortest, n)
    completes = kron(eye(m), eye(n, n + 1, k=1), format="csr")
    follows = kron(eye(m), eye(n, n + 1), format="csr")

    ones = np.ones((1, n))
    assignment = sparse.vstack([kron(eye(n), ones), kron(ones, eye(n))])
    may_pause = np.repeat((np.arange(m) > 0) & (not no_idle), n)
    constraints = [
        ([assignment, None], np.ones(2 * n), np.ones(2 * n)),
        ([-excess, completes - follows], least, np.where(may_pause, math.inf, least)),
    ]
    unlimited = np.full((m - 1) * n, math.inf)
    if no_idle:  # a job starts when the position before it completes, and must have arrived
        arrival = [None, follows[n:] - completes[:-n]], np.zeros((m - 1) * n), unlimited
    else:
        arrival = [-excess.tocsr()[n:], completes[n:] - completes[:-n]], least[n:], unlimited
    blocks, low, high = zip(*constraints, arrival, strict=True)
    matrix = sparse.block_array(blocks, format="csc")
    matrix.eliminate_zeros()

    is_x = np.arange(matrix.shape[1]) < n * n
    upper = np.where(is_x, 1.0, math.inf)
    upper[n * n] = 0.0  # machine 1 starts at 0
    costs = np.zeros(len(is_x))
    costs[-n:] = 1.0
    return highs.new_model(
        costs=costs,
        matrix=matrix,
        rows=(np.concatenate(low), np.concatenate(high)),
        columns=(0.0, upper),
        integer=is_x,
        mip_feasibility_tolerance=tolerance,
        presolve="choose" if times.max() <= trust.LARGEST_TO_PRESOLVE else "off",
    )


def order_of(values: Floats, n: int) -> Ints:
    """The jobs by their position in a solution; a permutation even if x is not quite whole."""
    return np.argsort(np.arange(n) @ values[: n * n].reshape(n, n), kind="stable")
