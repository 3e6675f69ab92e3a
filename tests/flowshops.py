"""Small instances for property tests, rich in ties and zeros."""

from hypothesis import strategies as st

from noidle import Instance


@st.composite
def instances(draw, jobs=(1, 6), machines=(1, 4), no_idle=None, longest=(2, 9, 99)):
    n, m = draw(st.integers(*jobs)), draw(st.integers(*machines))
    row = st.lists(st.integers(0, draw(st.sampled_from(longest))), min_size=n, max_size=n)
    times = draw(st.lists(row, min_size=m, max_size=m))
    return Instance(times, draw(st.booleans()) if no_idle is None else no_idle)


@st.composite
def with_orders(draw, **sizes):
    """An instance, and an order for each of its machines."""
    instance = draw(instances(**sizes))
    return instance, [draw(st.permutations(range(instance.n))) for _ in range(instance.m)]
