"""Chapter 4's results for F2|nmit|ΣCj, each in O(n log n).

Job j takes a_j on machine 1 and b_j on machine 2. Jobs and positions count from 0, so the
thesis's blocking position k is `position` k - 1.
"""

from numbers import Integral

import numpy as np

from noidle import spt
from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.instance import Instance

__all__ = [
    "position_bound_is_attained",
    "position_bounds",
    "position_order",
    "remark_1_applies",
    "s_star",
    "s_star_is_feasible",
    "spt_j",
    "spt_j_bounds",
]


def s_star(instance: Instance) -> Ints:
    """The order of S*: SPT on machine 2, but with the shortest job last (Lemma 1)."""
    return position_order(instance, instance.n - 1)


def s_star_is_feasible(instance: Instance) -> bool:
    """Whether machine 2 can take S*'s last job on arrival. Then S* is optimal (Proposition 4)."""
    return position_bound_is_attained(instance, instance.n - 1)


def remark_1_applies(instance: Instance) -> bool:
    """Whether a_i ≥ b_j for all i ≠ j, which makes S* feasible (Remark 1)."""
    a, b = _times(instance)
    longest = b.argmax()
    others = np.arange(instance.n) != longest
    return bool((a[others] >= b[longest]).all() and (a[longest] >= b[others]).all())


def spt_j(instance: Instance, job: int) -> Ints:
    """The order of (SPT)_j: `job` first, and the rest in SPT order on machine 2."""
    _check_index(instance, job, "job")
    a, b = _times(instance)
    return spt.with_first(np.lexsort((a, b)), job)


def spt_j_bounds(instance: Instance) -> Ints:
    """Per job j, ΣCj of (SPT)_j if its first job blocks: V_j plus the SPT sum.

    No schedule that starts with job j does better.
    """
    a, b = _times(instance)
    return instance.n * a + spt.totals_by_first_job(b, spt.spt_order(b))


def position_bounds(instance: Instance) -> Ints:
    """Per position, a lower bound on the schedules that block there: the minimum of (4.1).

    Where the a_j differ, the thesis's k·a becomes the sum of the k shortest.
    """
    a, b = _times(instance)
    arrivals: Ints = np.sort(a).cumsum()
    earlier_jobs: Ints = np.arange(instance.n)
    spt_sum = spt.total_completion(np.sort(b))
    return instance.n * arrivals - earlier_jobs * int(b.sum()) + spt_sum


def position_order(instance: Instance, position: int) -> Ints:
    """The order π̂ that minimises (4.1): SPT from `position` on, the longest jobs before it."""
    _check_index(instance, position, "position")
    a, b = _times(instance)
    # Ties on b leave (4.1) alone. Feasibility is likeliest with the long a_j late, so the jobs
    # from `position` on take the longest a_j of the tie that the cut divides.
    order = np.lexsort((a, b))
    late = instance.n - position
    tied = np.flatnonzero(b[order] == b[order[late - 1]])
    order[tied] = np.roll(order[tied], late - tied[0])
    return np.roll(order, position)


def position_bound_is_attained(instance: Instance, position: int) -> bool:
    """Whether π̂ is feasible at the cost of its bound, and so the best there (Proposition 5)."""
    a, b = _times(instance)
    order = position_order(instance, position)
    start = (a[order].cumsum() - b[order].cumsum() + b[order]).max()
    objective = instance.n * start + spt.total_completion(b[order])
    return bool(objective == position_bounds(instance)[position])


def _times(instance: Instance) -> tuple[Ints, Ints]:
    if instance.m != 2 or not instance.no_idle:
        raise InputError("Chapter 4's results are for two machines that never stand idle")
    return instance.times[0], instance.times[1]


def _check_index(instance: Instance, index: object, what: str) -> None:
    if not (isinstance(index, Integral) and 0 <= int(index) < instance.n):
        raise InputError(f"{what} must be a whole number from 0 to {instance.n - 1}, not {index!r}")
