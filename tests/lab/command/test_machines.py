"""Other people's terminals, systems and file systems."""

import io
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest

from noidle_lab.command.cli import main
from noidle_lab.storage import provenance


@pytest.mark.parametrize(("encoding", "times"), [("ascii", "x"), ("cp1252", "×"), ("cp437", "x")])
def test_a_terminal_that_is_not_utf_8(lab, monkeypatch, encoding, times):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    lab.define(methods=["B"], name="岡田")
    assert main([str(lab.config), "--dry-run"]) == 0
    assert f"\\u5ca1\\u7530: 1 instance {times} 1" in terminal.buffer.getvalue().decode(encoding)
    assert terminal.errors == "strict"


def test_windows_gets_one_line(lab):
    program = (
        "import sys, noidle_lab.command.call, noidle_lab.command.cli as cli;"
        "assert 'noidle_lab.execution.process' not in sys.modules;"
        "sys.platform = 'win32'; sys.exit(cli.main(['smoke']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "WSL" in line) == (2, True)


def test_the_cpu_of_a_mac(lab, monkeypatch):
    lab.write("sysctl", "#!/bin/sh\necho Apple M2 Pro").chmod(0o755)
    monkeypatch.setenv("PATH", str(lab.folder))
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    assert provenance.describe_cpu.__wrapped__() == "Apple M2 Pro"


def test_cpus_of_one_name_are_told_apart():
    facts = "model name: AMD EPYC\ncpu family: 25\nmodel: 1\ncache size: 512 KB\ncpu MHz: 2450.1\n"
    facts += "flags: fpu avx2 pti\nbogomips: 4890.8\n"

    def cpu(old="", new=""):
        return provenance._cpu_in(facts.replace(old, new))

    assert cpu().startswith("AMD EPYC (model 25-1, ")
    assert cpu() == cpu("2450.1", "3100") == cpu(" pti") == cpu("4890.8", "4890.9")
    others = [cpu("25\n", "26\n"), cpu("512", "1024"), cpu("avx2", "avx512f"), cpu("4890", "5200")]
    assert len({cpu(), *others}) == 5


@pytest.mark.parametrize("code", ["SQLITE_BUSY", "SQLITE_IOERR_LOCK"])
def test_a_file_system_without_locks(lab, monkeypatch, capsys, code):
    class Lockless(sqlite3.Connection):
        def execute(self, *_):
            error = sqlite3.OperationalError("database is locked")
            error.sqlite_errorname = code
            raise error

    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Lockless))
    lab.define(methods=["B"])
    assert main([str(lab.config)]) == 2
    assert "no file locks" in capsys.readouterr().err


def test_a_store_that_is_really_locked_is_not_blamed_on_the_file_system(lab, monkeypatch, capsys):
    monkeypatch.setattr("noidle_lab.storage.store_faults._PATIENCE_SECONDS", 0)
    lab.define(methods=["B"])
    lab.out.mkdir()
    with closing(sqlite3.connect(lab.out / "runs.sqlite")) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert main([str(lab.config)]) == 2
    assert "another program" in capsys.readouterr().err
