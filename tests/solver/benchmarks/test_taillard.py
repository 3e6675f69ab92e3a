"""Taillard's instances by name, and their best known values."""

import pytest

import noidle
from noidle import InputError, Instance
from noidle.benchmarks import taillard


def plain_generator(n, m, seed):
    rows = []
    for _ in range(m):
        rows.append(
            [1 + 99 * (seed := seed * 16807 % (2**31 - 1)) // (2**31 - 1) for _ in range(n)]
        )
    return rows


@pytest.mark.parametrize(("n", "m"), [(1, 1), (3, 1), (4, 4), (17, 5), (500, 20)])
@pytest.mark.parametrize("seed", [1, 873654221, 2**31 - 2])
def test_the_generator_follows_the_published_recurrence(n, m, seed):
    assert taillard.taillard_times(n, m, seed).tolist() == plain_generator(n, m, seed)


def test_ta001_is_the_published_instance():
    instance = noidle.benchmark("ta001")
    assert (instance.name, instance.n, instance.m, instance.no_idle) == ("ta001", 20, 5, False)
    assert instance.times[0, :6].tolist() == [54, 83, 15, 71, 77, 36]
    assert noidle.best_known(instance) == 14033
    assert noidle.benchmark("TA001", no_idle=True) == Instance(instance.times)


def test_every_instance_differs_and_has_a_value_that_a_schedule_could_have():
    instances = [noidle.benchmark(name) for name in taillard.TAILLARD_NAMES]
    assert len(set(instances)) == 120
    for instance in instances:
        in_file_order = noidle.evaluate(instance, list(range(instance.n))).objective
        assert 0.6 * in_file_order < noidle.best_known(instance) < in_file_order


def test_the_value_goes_by_the_times_and_not_by_the_name():
    times = noidle.benchmark("ta001").times.copy()
    assert noidle.best_known(Instance(times, False, name="mine")) == 14033
    assert noidle.best_known(Instance(times.reshape(20, 5), False)) is None
    times[-1, -1] += 1
    assert noidle.best_known(Instance(times, False, name="ta001")) is None


def test_a_value_with_idle_time_is_never_given_without(monkeypatch):
    monkeypatch.setattr(taillard, "_best_without_idle", lambda: {"ta002": 17000})
    assert noidle.best_known(noidle.benchmark("ta001", no_idle=True)) is None
    assert noidle.best_known(noidle.benchmark("ta002", no_idle=True)) == 17000
    assert noidle.best_known(noidle.benchmark("ta002")) == 15151


@pytest.mark.parametrize("name", ["ta000", "ta121", "ta01", "", 1])
def test_an_unknown_name_is_refused(name):
    with pytest.raises(InputError, match="the names are ta001 to ta120"):
        noidle.benchmark(name)
