import json

import numpy as np
import pytest

from noidle import InputError
from noidle_lab.regression import calibration, load_baseline, record_timings
from synthetic_runs import run


@pytest.fixture
def timed(folder_of, monkeypatch):
    """Records timings on a simulated machine, where one call in ten is badly disturbed."""
    random = np.random.default_rng(0)

    def record(name, code=1.0, machine=1.0, rounds=12, noise=0.04):
        def lasting(seconds):
            disturbance = 2 if random.random() < 0.1 else 1
            return seconds * machine * disturbance * random.lognormal(0, noise)

        monkeypatch.setattr(calibration.Calibration, "seconds", lambda _: lasting(0.005))
        rows = [run("B", number) for number in range(4)]
        folder = folder_of(name, *rows)
        record_timings(folder, rounds, [(r["instance"], "B", lambda: lasting(code)) for r in rows])
        return folder

    return record


def edit(folder, **changes):
    path = folder / "timings.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("change", "pace"),
    [
        ({"rounds": 40}, "unchanged"),
        ({"rounds": 40, "machine": 2}, "unchanged"),
        ({"rounds": 40, "code": 1.5}, "slower"),
        ({"rounds": 40, "code": 1.5, "machine": 0.5}, "slower"),
        ({"code": 0.5}, "faster"),
        ({"noise": 1}, "inconclusive"),
        ({"code": 9, "rounds": 4}, "inconclusive"),
    ],
)
def test_time_is_judged_against_the_calibration(timed, checked, change, pace):
    failed, text = checked(timed("before", rounds=40), timed("after", **change))
    assert f" {pace}" in text
    assert failed == (pace == "slower")


def test_time_can_be_left_out(timed, checked):
    failed, text = checked(timed("before"), timed("after", code=3), judge_time=False)
    assert not failed
    assert "seconds" not in text


def test_times_on_another_cpu_are_only_indicative(timed, checked):
    before = timed("before")
    edit(before, cpu="another")
    failed, text = checked(before, timed("after", code=3))
    assert not failed
    assert "slower" not in text
    assert "withheld" in text


def test_timings_of_other_runs_or_another_calibration_are_not_used(timed, folder_of, checked):
    before, after = timed("before"), timed("after", code=3)
    assert checked(before, after)[0]
    folder_of("after", run("B", seconds=2.0))
    assert "Time is not judged" in checked(before, after)[1]
    edit(before, calibration_version=0)
    assert "Time is not judged" in checked(before, timed("after", code=3))[1]


@pytest.mark.parametrize(
    ("change", "cause"), [({"format_version": 2}, "newer version"), ({"runs": [{}]}, "damaged")]
)
def test_unreadable_timings_are_refused(timed, change, cause):
    folder = timed("before")
    edit(folder, **change)
    with pytest.raises(InputError, match=cause):
        load_baseline(folder)
