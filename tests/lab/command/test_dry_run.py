import pytest

from noidle_lab.command.cli import main


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        # Four runs each of 3 s and 15 s. The worst order starts a long one last: 57 / 2 + 15.
        (["--jobs", "2"], "at most 0:00:44 with 2 at a time"),
        (["--jobs", "1"], "at most 0:01:12 with 1 at a time"),
        (["--scheduler", "tcp://127.0.0.1:1"], "time: the time limits add up to 0:01:12"),
        (["--set", "time_limit=null"], "no bound, with 8 runs under no time_limit"),
    ],
)
def test_the_longest_that_a_campaign_can_take(lab, capsys, flags, told):
    instances = {"benchmark": "taillard", "names": ["ta001", "ta041"]}
    keys = {"time_limit": "30 ms * n * m", "runs_per_instance": 4}
    lab.define(methods=["heuristic"], instances=instances, **keys)
    assert main([str(lab.config), "--dry-run", *flags]) == 0
    output = capsys.readouterr().out
    assert "2 instances × 1 algorithm × 4 seeds = 8 runs" in output
    assert told in output
