from noidle_lab.command import screen


def test_the_time_left_forgets_the_compiling_at_the_start(monkeypatch, capsys):
    now = [0]
    monkeypatch.setattr(screen.time, "monotonic", lambda: now[0])
    with screen.Screen().progress("trial", 100) as meter:
        for seconds in [100] * 4 + [1] * 40:
            now[0] += seconds
            meter.advance(1)
    lines = capsys.readouterr().err.splitlines()
    assert [line.partition("about ")[2] for line in lines] == [""] * 6 + [
        "0:01:06 left",
        "0:00:56 left",
    ]
