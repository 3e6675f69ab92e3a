from noidle_lab.command.cli import main

CONFIG = """
instances: {generator: thesis, n: 6, a: [40, 45]}
algorithms: [{name: mine, function: mine.py:solve}]
timing_rounds: 5
"""
SOLVER = "def solve(instance):\n    return instance.b.argsort()[::{step}]\n"


def test_a_users_algorithm_that_got_worse_fails_the_command(tmp_path, capsys):
    config = tmp_path / "check.yaml"
    config.write_text(CONFIG)

    def command(step, out, *flags):
        (tmp_path / "mine.py").write_text(SOLVER.format(step=step))
        return main([str(config), "--out", str(tmp_path / out), "--jobs", "1", *flags])

    against = "--against", str(tmp_path / "before" / "check")
    assert command(1, "before") == 0
    assert command(-1, "after", *against) == 1
    text = capsys.readouterr().out
    assert "REGRESSION: mine on n6_a40_b30-59_s0_r0: a worse objective" in text
    assert "Time is not judged" not in text
    assert command(1, "after", *against, "--no-time") == 0
