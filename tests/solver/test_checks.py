"""A public argument of the wrong kind is refused by name, never read as something else."""

import numpy as np
import pytest

import noidle
from noidle import InputError, Instance, Schedule, chapter4

TIMES = [[4, 4, 4], [6, 1, 3]]
SHOP = Instance(TIMES)
PLAN = noidle.evaluate(SHOP, [0, 1, 2])

NO_FLAGS = [[False, False], [True], (), np.array([False, False]), "False", "", None, 2, 0.5]
NO_INDICES = [True, "1", 1.5, None, [1], -1]
NO_LIMITS = [True, "1", [1], -1, float("nan")]
NO_OBJECTS = [None, TIMES, "shop.csv", [SHOP]]
NO_PATHS = [None, 1, ["shop.csv"]]
NO_TABLES = [[[True, 4, 4], [6, 1, 3]], [["4", 4, 4], [6, 1, 3]], np.ma.masked_equal(TIMES, 1), 3]
NO_ORDERS = [[True, 0, 2], ["0", "1", "2"], "012", "0,1,2", "0 1 2 |", "", None, np.nan, {0, 1, 2}]
ONE_ARGUMENT = ["position_bounds", "remark_1_applies", "s_star", "s_star_is_feasible"]

CALLS = [
    ("no_idle", lambda x: Instance(TIMES, x), NO_FLAGS),
    ("no_idle", lambda x: noidle.benchmark("ta001", x), NO_FLAGS),
    ("times", Instance, NO_TABLES),
    ("times|a must", lambda x: Instance.equal_first(x, [1, 2]), NO_INDICES),
    ("times|b a list", lambda x: Instance.equal_first(1, x), [[True, 2], "12", {1, 2}, None]),
    ("times", lambda x: Instance.equal_first(1, x), [np.ma.masked_equal([1, 2], 1)]),
    ("job_names", lambda x: Instance(TIMES, job_names=x), [True, 3, {"a", "b", "c"}]),
    ("machine_names", lambda x: Instance(TIMES, machine_names=x), [False, {"a": 1, "b": 2}]),
    ("order", lambda x: noidle.evaluate(SHOP, x), NO_ORDERS),
    ("start", lambda x: Schedule.from_start(SHOP, x), NO_TABLES),
    ("completion", lambda x: Schedule.from_completion(SHOP, x), NO_TABLES),
    ("names", lambda x: PLAN.to_frame(names=x), NO_FLAGS),
    ("job", lambda x: chapter4.spt_j(SHOP, x), NO_INDICES),
    ("position", lambda x: chapter4.position_order(SHOP, x), NO_INDICES),
    ("position", lambda x: chapter4.position_bound_is_attained(SHOP, x), NO_INDICES),
    ("time_limit", lambda x: noidle.solve(SHOP, time_limit=x), NO_LIMITS),
    ("memory_limit", lambda x: noidle.solve(SHOP, memory_limit=x), NO_LIMITS),
    ("on_progress", lambda x: noidle.solve(SHOP, on_progress=x), [True, False, "print"]),
    ("seed", lambda x: noidle.solve(SHOP, seed=x), NO_INDICES),
    ("method", lambda x: noidle.solve(SHOP, x), [None, 10, ["auto"]]),
    ("parameters", lambda x: noidle.solve(SHOP, parameters=x), [True, "lp", [1]]),
    ("schedule", noidle.violations, [*NO_OBJECTS, SHOP]),
    ("schedule", noidle.plot_gantt, [*NO_OBJECTS, SHOP]),
    ("ax", lambda x: noidle.plot_gantt(PLAN, x), ["plan.png", False]),
    ("path", noidle.read, NO_PATHS),
    ("path", noidle.verify, NO_PATHS),
    ("path", lambda x: noidle.write(SHOP, x), NO_PATHS),
    ("path", lambda x: noidle.write_certificate(noidle.solve(SHOP), x), NO_PATHS),
    ("Instance", lambda x: noidle.evaluate(x, [0]), NO_OBJECTS),
    ("Instance", lambda x: Schedule.from_start(x, TIMES), NO_OBJECTS),
    *(("Instance", getattr(chapter4, name), NO_OBJECTS) for name in ONE_ARGUMENT),
    *(
        ("Instance", function, NO_OBJECTS)
        for function in (noidle.solve, noidle.best_known, noidle.lower_bound, noidle.first_order)
    ),
]


@pytest.mark.parametrize(("name", "call", "values"), CALLS, ids=[each[0] for each in CALLS])
def test_the_wrong_kind_of_value_is_refused(name, call, values):
    for value in values:
        with pytest.raises(InputError, match=name):
            call(value)


def test_numpy_scalars_and_0_or_1_are_of_the_right_kind():
    flags = [Instance(TIMES, each).no_idle for each in (np.True_, np.False_, 1, 0)]
    assert flags == [True, False, True, False] and set(map(type, flags)) == {bool}
    assert chapter4.spt_j(SHOP, np.int32(2)).tolist() == [2, 1, 0]
    assert noidle.Context(np.float32(2), seed=np.uint8(3)).time_limit == 2
