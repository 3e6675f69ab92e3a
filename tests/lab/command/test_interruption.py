"""Real commands, killed or doubled. scripts/check_kills.py does the same at random moments."""

import resource
import signal

import noidle_lab
from noidle_lab.command.cli import main

GATED = """
    import ctypes
    from pathlib import Path

    def gated(instance):
        with open("calls", "a") as calls:
            calls.write("x")
        if Path("calls").stat().st_size % 3 == 0 and not Path("open").exists():
            ctypes.PyDLL(None).sleep(100)
        return range(instance.n)
"""


def test_the_same_command_continues_after_each_signal(lab):
    lab.define(GATED, ["gated"], n=range(2, 12))
    calls = lab.write("calls", "")
    for turn, number in enumerate((signal.SIGINT, signal.SIGTERM, signal.SIGKILL), start=1):
        command = lab.start("--jobs", "1", "--fresh")
        lab.wait_for(lambda: calls.stat().st_size == 3 * turn)  # noqa: B023
        lab.wait_for(lambda: sum(lab.stored()) == 2 * turn)  # noqa: B023
        workers = command.children(recursive=True)
        command.send_signal(number)
        output = command.communicate(timeout=10)[0]
        assert command.returncode == (-number if number == signal.SIGKILL else 130)
        assert "Traceback" not in output
        assert workers
        lab.wait_for(lambda: lab.all_ended(workers), seconds=10)  # noqa: B023

    assert main([str(lab.config), "--plot-only"]) == 0
    assert len(noidle_lab.load_runs(lab.out / "trial")) == 6
    lab.write("open", "")
    assert len(lab.run(fresh=True)) == 10
    assert lab.stored() == [1] * 10


def test_two_commands_on_one_folder_make_each_run_once(lab):
    lab.define("def plain(instance): return range(instance.n)", ["plain"], n=range(2, 60))
    commands = [lab.start("--jobs", "1") for _ in range(2)]
    outputs = [command.communicate(timeout=120)[0] for command in commands]
    assert [command.returncode for command in commands] == [0, 0], outputs
    assert lab.stored() == [1] * 58


def test_a_full_disk_is_a_message_and_keeps_what_is_stored(lab):
    source = "import time\ndef plain(instance): time.sleep(0.002); return range(instance.n)"
    lab.define(source, ["plain"], n=range(2, 400))
    size = (40_000, 40_000)
    command = lab.start(
        "--jobs", "1", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, size)
    )
    output = command.communicate(timeout=120)[0]
    assert command.returncode == 2
    assert "disk full" in output
    assert "Traceback" not in output
    assert 0 < sum(lab.stored()) < 398
