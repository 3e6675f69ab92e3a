"""A node of the search tree, as a user's bound or rule sees it."""

from typing import NamedTuple

from noidle.arrays import Ints


class SearchNode(NamedTuple):
    """The subproblem P^k(B, A) of the thesis, which the search passes to your bound and rule.

    It stands for the job orders ``..., *before, *after, ...`` in which the `free` jobs fill both
    ends, and position `k` is the first whose job starts on machine 2 the moment that it leaves
    machine 1. The search fills an order from that position outward.

    A job is an index into `b`, from 0. The arrays are read-only.

    Attributes
    ----------
    a : int
        The time of every job on machine 1.
    b : ndarray of int
        The times on machine 2, shortest first (SPT order).
    k : int
        The blocking position, from 1 as in the thesis. Its job starts on machine 2 at k·a.
    before : ndarray of int
        B: the jobs placed ahead of position `k`, in the order of processing.
    after : ndarray of int
        A: the jobs placed from position `k` on, in the order of processing.
    free : ndarray of int
        The jobs not yet placed, in rising order.
    bound : int
        The variant's own lower bound on the total completion time of the node's schedules.
    open_before, open_after : int
        n_B and n_A: how many positions are still empty ahead of B, and behind A.
    slack_before, slack_after : int
        M_B, the sum of a − b over B, and M_A, the sum of b − a over A.
    extends_after : bool
        Whether the next job goes to the end of A. If not, it goes to the front of B.

    Examples
    --------
    >>> import noidle
    >>> seen = []
    >>> def bound(node):
    ...     seen.append(node)
    ...     return node.bound
    >>> instance = noidle.Instance.equal_first(a=44, b=[30, 43, 49, 57, 59])
    >>> noidle.solve(instance, "I22", parameters={"bound": bound}).objective
    919
    >>> seen[0].k, seen[0].after.tolist(), seen[0].free.tolist()
    (1, [], [0, 1, 2, 3, 4])
    """

    a: int
    b: Ints
    k: int
    before: Ints
    after: Ints
    free: Ints
    bound: int
    open_before: int
    open_after: int
    slack_before: int
    slack_after: int
    extends_after: bool
