import io

import pytest
from rich.console import Console

from noidle_lab.regression import compare, load_baseline
from noidle_lab.storage.provenance import write_provenance
from noidle_lab.storage.runs_table import write_runs
from synthetic_runs import table


@pytest.fixture
def folder_of(tmp_path):
    """Writes an output folder with these rows."""

    def write(name, *rows, highs="1"):
        folder = tmp_path / name
        folder.mkdir(exist_ok=True)
        write_runs(folder, table(*rows))
        write_provenance(folder, {"cpu": "one", "versions": {"highspy": highs}})
        return folder

    return write


@pytest.fixture
def checked():
    """Whether the comparison of two folders fails, and what it prints."""

    def check(before, after, judge_time=True):
        comparison = compare(load_baseline(before), after, judge_time)
        console = Console(file=io.StringIO(), width=160)
        comparison.show(console)
        return comparison.failed, console.file.getvalue()

    return check
