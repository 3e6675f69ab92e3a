from types import SimpleNamespace

import pytest

from noidle.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in a folder that holds jobs.csv, where no permutation is optimal."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text('Job,M1,M2,M3\n=Gear,6,5,6\n"Shaft, $x$",4,1,2\n')

    def command(words, *more):
        try:
            code = main([*words.split(), *more])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        facts = {line[:13].strip(): line[13:] for line in out.splitlines()}
        return SimpleNamespace(code=code, out=out, err=err, facts=facts)

    return command
