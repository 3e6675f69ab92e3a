"""The results of the thesis's Chapter 4, for two machines that never stand idle: F2|nmit|ΣCj.

Job j takes a_j on machine 1 and b_j on machine 2. SPT order is by increasing b_j. The *blocking*
job is the first that starts on machine 2 the moment it leaves machine 1, and so fixes when machine
2 can start. Jobs and positions count from 0, so the thesis's blocking position k is `position`
k - 1. Each function takes O(n log n) time.
"""

from __future__ import annotations

import numpy as np

from noidle import checks, spt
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
    """The order of S*: SPT on machine 2, but with the shortest job last (Lemma 1).

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.

    Returns
    -------
    numpy.ndarray
        The jobs in order, numbered from 0.

    Raises
    ------
    InputError
        If the instance is of another kind.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.s_star(Instance.equal_first(4, [6, 1, 3])).tolist()
    [2, 0, 1]
    """
    return position_order(instance, len(_times(instance)[0]) - 1)


def s_star_is_feasible(instance: Instance) -> bool:
    """Whether machine 2 can take S*'s last job on arrival. Then S* is optimal (Proposition 4).

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If the instance is of another kind.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.s_star_is_feasible(Instance.equal_first(4, [6, 1, 3]))
    False
    """
    return position_bound_is_attained(instance, len(_times(instance)[0]) - 1)


def remark_1_applies(instance: Instance) -> bool:
    """Whether a_i ≥ b_j for all i ≠ j, which makes S* feasible (Remark 1).

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If the instance is of another kind.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.remark_1_applies(Instance.equal_first(4, [6, 1, 3]))
    False
    """
    a, b = _times(instance)
    longest = b.argmax()
    others = np.arange(instance.n) != longest
    return bool((a[others] >= b[longest]).all() and (a[longest] >= b[others]).all())


def spt_j(instance: Instance, job: int) -> Ints:
    """The order of (SPT)_j: `job` first, and the rest in SPT order on machine 2.

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.
    job : int
        The job that goes first, from 0 to n - 1.

    Returns
    -------
    numpy.ndarray
        The jobs in order, numbered from 0.

    Raises
    ------
    InputError
        If the instance is of another kind, or there is no such job.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.spt_j(Instance.equal_first(4, [6, 1, 3]), 1).tolist()
    [1, 2, 0]
    """
    a, b = _times(instance)
    job = checks.whole_number("job", job, 0, instance.n - 1)
    return spt.with_first(np.lexsort((a, b)), job)


def spt_j_bounds(instance: Instance) -> Ints:
    """Per job j, ΣCj of (SPT)_j if its first job blocks: V_j plus the SPT sum.

    No schedule that starts with job j does better.

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.

    Returns
    -------
    numpy.ndarray
        A bound for each job.

    Raises
    ------
    InputError
        If the instance is of another kind.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.spt_j_bounds(Instance.equal_first(4, [6, 1, 3])).tolist()
    [35, 27, 29]
    """
    a, b = _times(instance)
    return instance.n * a + spt.totals_by_first_job(b, spt.spt_order(b))


def position_bounds(instance: Instance) -> Ints:
    """Per position, a lower bound on the schedules that block there: the minimum of (4.1).

    Where the a_j differ, the thesis's k·a becomes the sum of the k shortest.

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.

    Returns
    -------
    numpy.ndarray
        A bound for each position.

    Raises
    ------
    InputError
        If the instance is of another kind.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.position_bounds(Instance.equal_first(4, [6, 1, 3])).tolist()
    [27, 29, 31]
    """
    a, b = _times(instance)
    arrivals: Ints = np.sort(a).cumsum()
    earlier_jobs: Ints = np.arange(instance.n)
    spt_sum = spt.total_completion(np.sort(b))
    return instance.n * arrivals - earlier_jobs * int(b.sum()) + spt_sum


def position_order(instance: Instance, position: int) -> Ints:
    """The order π̂ that minimises (4.1): SPT from `position` on, the longest jobs before it.

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.
    position : int
        The blocking position, from 0 to n - 1.

    Returns
    -------
    numpy.ndarray
        The jobs in order, numbered from 0.

    Raises
    ------
    InputError
        If the instance is of another kind, or there is no such position.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.position_order(Instance.equal_first(4, [6, 1, 3]), 1).tolist()
    [0, 1, 2]
    """
    a, b = _times(instance)
    position = checks.whole_number("position", position, 0, instance.n - 1)
    # Ties on b leave (4.1) alone. Feasibility is likeliest with the long a_j late, so the jobs
    # from `position` on take the longest a_j of the tie that the cut divides.
    order = np.lexsort((a, b))
    late = instance.n - position
    tied = np.flatnonzero(b[order] == b[order[late - 1]])
    order[tied] = np.roll(order[tied], late - tied[0])
    return np.roll(order, position)


def position_bound_is_attained(instance: Instance, position: int) -> bool:
    """Whether π̂ is feasible at the cost of its bound, and so the best there (Proposition 5).

    Parameters
    ----------
    instance : Instance
        Two machines, without idle time.
    position : int
        The blocking position, from 0 to n - 1.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If the instance is of another kind, or there is no such position.

    Examples
    --------
    >>> from noidle import Instance, chapter4
    >>> chapter4.position_bound_is_attained(Instance.equal_first(4, [6, 1, 3]), 1)
    False
    """
    a, b = _times(instance)
    order = position_order(instance, position)
    start = (a[order].cumsum() - b[order].cumsum() + b[order]).max()
    objective = instance.n * start + spt.total_completion(b[order])
    return bool(objective == position_bounds(instance)[position])


def _times(instance: Instance) -> tuple[Ints, Ints]:
    checks.of_type("instance", instance, Instance)
    if instance.m != 2 or not instance.no_idle:
        raise InputError("Chapter 4's results are for two machines that never stand idle")
    return instance.times[0], instance.times[1]
