import pytest

from noidle import InputError
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan

CONFIG = "instances: {benchmark: taillard, names: ta001}\nalgorithms: [heuristic]\ntime_limit: "


def limit_at_20_by_5(lab, typed):
    return make_plan(load_config(lab.write("c.yaml", CONFIG + typed))).runs[0].task.time_limit


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [
        ("30 ms * n * m", 3),
        ("30ms*n*m", 3),
        ("30*n*m ms", 3),
        ("30 ms × N × M", 3),
        ("0.03 * n * m", 3),
        ("n * (m / 2) * 60 ms", 3),
        ("n*m/2 ms", 0.05),
        ("n^2 * m ms", 2),
        ("n**2 * 1e-2", 4),
        ("1 s + 10 ms * n", 1.2),
        ("(n + m) s", 25),
        ("1 min / m", 12),
        ("010 * n", 200),
        ("n", 20),
        ("2 m", 120),  # minutes, as a plain duration
        ("2 * m", 10),
    ],
)
def test_formulas(lab, typed, seconds):
    assert limit_at_20_by_5(lab, typed) == seconds


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("30 ms * n * k", "'k' is not n, m"),
        ("30 nm", "'nm' is not"),
        ("30 ms n m", r"put \* before n"),
        ("2 m * n", "or write min"),
        ("30 ms * n *", "expected a value"),
        ("30 ms * (n", "expected a value"),
        ("n (m)", "expected a value"),
        ("-n", "expected a value"),
        ("max(n, m)", "'max' is not"),
        ("n.real", "is not n, m"),
        ("0,5 * n", "is not n, m"),
        ("1 + 10 ms * n", "every term"),
        ("1 s * n ms", "no duration"),
        ("n ^ (2 s)", "divisor or a power"),
        ("n / (m - 5)", "no value for n = 20, m = 5"),
        ("9^9^9^9", "no value"),
        ("m - n", "is -15 s for n = 20, m = 5"),
        ("n^n", "at most 1e9"),
        ("(" * 300 + "n" + ")" * 300, "expected a value"),
    ],
)
def test_bad_formulas_name_their_line_and_cause(lab, typed, cause):
    with pytest.raises(InputError, match=f"line 3: time_limit: .*{cause}"):
        limit_at_20_by_5(lab, typed)


def test_the_algorithm_comes_before_the_source_and_that_before_the_config(lab):
    config = {
        "instances": [
            {"benchmark": "taillard", "names": "ta001"},
            {"benchmark": "taillard", "names": "ta031", "time_limit": "n s"},
        ],
        "algorithms": ["auto", {"method": "heuristic", "time_limit": "m ms"}],
        "time_limit": 7,
    }
    runs = make_plan(load_config(config)).runs
    assert [run.task.time_limit for run in runs] == [7, 0.005, 50, 0.005]
