"""Instances of the thesis's problem with known answers, and strategies for random ones."""

import json
from pathlib import Path

from hypothesis import strategies as st

from noidle import Instance


def known(name):
    """(instance, record) for each line of a file in data/."""
    lines = (Path(__file__).parent / "data" / f"{name}.jsonl").read_text().splitlines()
    for record in map(json.loads, lines):
        counts = record.get("counts", {})
        b = record.get("b") or [int(time) for time, count in counts.items() for _ in range(count)]
        yield Instance.equal_first(record["a"], b), record


@st.composite
def equal_first(draw, max_jobs, tops=(2, 6, 30, 10**6)):
    """Small tops make ties, zero times and b = a common."""
    times = st.integers(0, draw(st.sampled_from(tops)))
    n = draw(st.integers(1, max_jobs))
    return Instance.equal_first(draw(times), draw(st.lists(times, min_size=n, max_size=n)))
