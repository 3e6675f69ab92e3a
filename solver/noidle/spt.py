"""Total completion times on one machine in SPT order, with one job moved to the front or back.

SPT, shortest processing time first, is optimal on one machine. The results of the thesis's
Chapters 3 and 4, and the quick lower bound, all rest on these sums.
"""

import numpy as np

from noidle.arrays import Ints


def spt_order(times: Ints) -> Ints:
    """The jobs by shortest processing time; equal ones keep their order."""
    return np.argsort(times, kind="stable")


def total_completion(times: Ints) -> int:
    """ΣCj on one machine that starts at 0 and takes these times in turn."""
    return int(times.cumsum().sum())


def totals_by_first_job(times: Ints, spt: Ints) -> Ints:
    """Per job, ΣCj when it goes first and the rest keep the order `spt`."""
    ordered = times[spt]
    done = ordered.cumsum()
    totals = np.empty_like(times)
    totals[spt] = done.sum() + np.arange(1, len(times) + 1) * ordered - done
    return totals


def totals_by_last_job(times: Ints, spt: Ints) -> Ints:
    """Per job, ΣCj when it goes last and the rest keep the order `spt`."""
    return totals_by_first_job(times, spt) + (int(times.sum()) - len(times) * times)


def with_first(order: Ints, job: int) -> Ints:
    return np.concatenate(([job], order[order != job]))


def with_last(order: Ints, job: int) -> Ints:
    return np.concatenate((order[order != job], [job]))
