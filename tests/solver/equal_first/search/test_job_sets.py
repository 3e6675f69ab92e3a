"""The sets of jobs on which the rules and the branching act, and the records that hold them."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from noidle.equal_first.search.job_sets import jobs_under, new_jobs
from noidle.equal_first.search.record import new_record

STEPS = st.integers(-3, 3) | st.integers(-260, 260) | st.integers(-(10**12), 10**12)


@given(st.lists(STEPS, min_size=1, max_size=63).map(sorted), STEPS, st.sampled_from([1, -1]))
def test_jobs_under_a_limit(steps, anywhere, sign):
    jobs = new_jobs(np.array(steps))
    for limit in [anywhere, *(sign * step + offset for step in steps for offset in (0, 1))]:
        found = jobs_under(jobs, sign, limit)
        assert [found >> job & 1 for job in range(len(steps))] == [sign * s < limit for s in steps]


def test_a_field_does_not_hide_behind_an_attribute_of_numpy():
    class Layout:
        size: int

    record = new_record(Layout)
    record.size += 7
    assert record.size == record["size"] == 7
