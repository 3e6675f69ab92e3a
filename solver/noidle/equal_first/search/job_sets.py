"""Sets of jobs as the bits of one word, so that the search can test all children at once.

Whether a job may come next, and whether a rule forbids it, both depend on an interval for its
step. So they are decided for all jobs at once.
"""

from typing import Annotated

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.search.record import Indices, new_record
from noidle.runtime.jit import hot_kernel

MAX_JOBS = 63
_BUCKET_BITS = 8
_BUCKETS = 2**_BUCKET_BITS


class Jobs:
    n: int
    steps: Annotated[Ints, MAX_JOBS + 1]  # ascending, and then one that is larger than all
    shift: int  # a bucket spans 2^shift steps
    first_in_bucket: Annotated[Indices, _BUCKETS]


def new_jobs(steps: Ints) -> Jobs:
    jobs, n = new_record(Jobs), len(steps)
    jobs.n = n
    jobs.steps[:n], jobs.steps[n] = steps, steps[-1] + 1
    jobs.shift = shift = max(int(steps[-1] + 1 - steps[0]).bit_length() - _BUCKET_BITS, 0)
    jobs.first_in_bucket[:] = steps.searchsorted(steps[0] + (np.arange(_BUCKETS) << shift))
    return jobs


@hot_kernel
def first_jobs(count: int) -> int:
    return ~(-1 << count)


@hot_kernel
def size_of(job_set: int) -> int:
    size = 0
    while job_set:  # the compiler makes this one instruction
        job_set &= job_set - 1
        size += 1
    return size


@hot_kernel
def jobs_under(jobs: Jobs, sign: int, limit: int) -> int:
    """The jobs with sign × step < limit. Bits past the last job may be set."""
    step = min(max(limit if sign > 0 else 1 - limit, jobs.steps[0]), jobs.steps[jobs.n])
    job = int(jobs.first_in_bucket[np.uint8(step - jobs.steps[0] >> jobs.shift)])
    while jobs.steps[job] < step:
        job += 1
    return first_jobs(job) ^ sign >> 1


@hot_kernel
def jobs_before(job: int, sign: int) -> int:
    """The jobs with sign × number < sign × `job`. Bits past the last job may be set."""
    return first_jobs(job + (sign < 0)) ^ sign >> 1
