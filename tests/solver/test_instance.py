import pickle

import numpy as np
import pytest

from noidle import InputError, Instance


def test_times_are_a_read_only_copy():
    mine = np.array([[3, 3, 4], [1, 1, 2]])
    instance = Instance(mine)
    mine[0, 0] = 99
    assert instance.times.tolist() == [[3, 3, 4], [1, 1, 2]]
    assert (instance.m, instance.n) == (2, 3)
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        with pytest.raises(ValueError, match="read-only"):
            copy.times[0, 0] = 1


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint64, np.float32, np.float64, object])
def test_any_type_of_whole_numbers_becomes_int64(dtype):
    times = Instance(np.array([[200, 0], [7, 255]], dtype=dtype)).times
    assert times.dtype == np.int64
    assert times.tolist() == [[200, 0], [7, 255]]


def test_equal_first_is_recognised_however_it_was_built():
    instance = Instance([[4, 4, 4], [1, 1, 6]])
    assert instance == Instance.equal_first(a=4, b=[1, 1, 6])
    assert (instance.a, instance.b.tolist()) == (4, [1, 1, 6])


@pytest.mark.parametrize(
    "instance",
    [Instance([[4, 5], [1, 6]]), Instance([[4, 4], [1, 6]], no_idle=False), Instance([[4, 4]])],
)
def test_other_problems_have_no_a(instance):
    assert not instance.is_equal_first
    assert not hasattr(instance, "a")


def test_names_do_not_count_in_equality_but_idle_time_does():
    plain, named = Instance([[1, 2]]), Instance([[1, 2]], name="x", job_names=["p", "q"])
    assert len({plain, named}) == 1
    assert plain != Instance([[1, 2]], no_idle=False)
    assert plain != Instance([[1], [2]])


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, 2], "a row per machine"),
        ([[1, 2], [3]], "one number per job"),
        ([[]], "at least one job"),
        ([[1, -2]], r"times\[0\]\[1\] = -2 is negative"),
        ([[1], [2.5]], r"times\[1\]\[0\] = 2.5 is not whole"),
        ([[1, float("nan")]], "missing"),
        ([[1, float("inf")]], "above the limit"),
        ([[1, None]], "not a number"),
        ([[1, "2"]], "not a number"),
        ([[True, False]], "not a number"),
        ([[10**12 + 1]], "above the limit"),
        ([[10**400]], "1,000,000,000,000"),
        ([[10**12] * 1001], "coarser unit"),
        (np.zeros((10_001, 1)), "10,001 machines"),
    ],
)
def test_bad_times_are_refused_with_their_place(times, message):
    with pytest.raises(InputError, match=message):
        Instance(times)


@pytest.mark.parametrize(("a", "b"), [([4], [1]), (4, 1), (4, [[1]]), (4, []), (-1, [1])])
def test_bad_a_or_b_is_refused(a, b):
    with pytest.raises(InputError):
        Instance.equal_first(a, b)


@pytest.mark.parametrize(("names", "message"), [(["p"], "1 job names"), (["p", "p"], "differ")])
def test_bad_job_names_are_refused(names, message):
    with pytest.raises(InputError, match=message):
        Instance([[1, 2]], job_names=names)


def test_machine_names_are_for_display():
    instance = Instance([[1], [2]], machine_names=["Cut", "Cut"])
    assert (instance.machine_names, instance) == (("Cut", "Cut"), Instance([[1], [2]]))
    with pytest.raises(InputError, match="1 machine names for 2 machines"):
        Instance([[1], [2]], machine_names=["Cut"])


def test_a_pickle_without_machine_names_loads():
    instance = Instance([[1], [2]])
    del instance.__dict__["machine_names"]
    assert pickle.loads(pickle.dumps(instance)).machine_names is None
