"""Writes an experiment's output folder: the table of runs, and all that is made from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from noidle import InputError
from noidle.for_runner import write_atomically
from noidle_lab.analysis.outputs import write_outputs
from noidle_lab.campaigns.campaign import Campaign, CheckedRuns
from noidle_lab.campaigns.remarks import doubts, failures, remarks
from noidle_lab.campaigns.reuse import StoredRuns
from noidle_lab.campaigns.tabulating import provenance_of, tabulate
from noidle_lab.campaigns.work_estimate import runs_to_make
from noidle_lab.command.console_summary import ConsoleSummary
from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen
from noidle_lab.planning.tasks import FAILED
from noidle_lab.storage.folders import (
    LOGS_FILE,
    ORDERS_FILE,
    PROVENANCE_FILE,
    RUNS_FILE,
    exclusively,
    writing_to,
)
from noidle_lab.storage.packed import is_stored
from noidle_lab.storage.provenance import read_provenance, write_provenance
from noidle_lab.storage.runs_table import read_runs, write_runs


@dataclass(frozen=True)
class OutputFolder:
    path: Path
    checked: CheckedRuns
    screen: Screen

    def write_runs(self) -> pd.DataFrame:
        """The table of runs. Where the store has none of them, the folder's own table stays."""
        checked = self.checked
        if not checked.answers:
            self.screen.say(f"Plotting the runs in {self.path / RUNS_FILE}.")
            return read_runs(self.path)
        runs = tabulate(checked.answers, checked.stored, checked.plan.quotes)
        write_runs(self.path, runs)
        write_provenance(self.path, provenance_of(checked))
        if logs := [f"== {run.label}\n{a.log}\n" for run, a in checked.answers.items() if a.log]:
            write_atomically(self.path / LOGS_FILE, "".join(logs))
        else:
            (self.path / LOGS_FILE).unlink(missing_ok=True)
        return runs

    def analyse(self, runs: pd.DataFrame) -> ConsoleSummary:
        checked, config = self.checked, self.checked.plan.config
        outputs = write_outputs(
            self.path,
            runs,
            figures=config.figures,
            tables=config.tables,
            claims=config.claims,
            provenance=read_provenance(self.path),
        )
        table, failed = outputs.summary, failures(checked)
        records = (RUNS_FILE, ORDERS_FILE, LOGS_FILE, PROVENANCE_FILE)
        return ConsoleSummary(
            reading_notes=checked.plan.reading_notes,
            runs_to_make=runs_to_make(checked.plan, StoredRuns(checked.stored)),
            caption=table.caption,
            headings=table.headings,
            rows=table.rows,
            lines=[*outputs.verdict_lines, *remarks(checked)],
            files=[file for file in records if (self.path / file).exists()]
            + [path.name for path in outputs.paths],
            alarms=[*doubts(checked), *failed],
            passed=not (failed or runs["status"].isin(FAILED).any()),
        )


@contextmanager
def output_folder(
    checked: CheckedRuns, campaign: Campaign, options: Options, screen: Screen
) -> Iterator[OutputFolder]:
    """One command at a time writes to it. The config's timing rounds follow what is written."""
    config = checked.plan.config
    path = options.out / config.name
    if not (checked.answers or is_stored(path / RUNS_FILE)):
        raise InputError(f"{config.name}: nothing to plot in {options.out}; run it first")
    with writing_to(path), exclusively(options.out, f"write-{config.name}", lambda: None):
        path.mkdir(exist_ok=True)
        yield OutputFolder(path, checked, screen)
        if config.timing_rounds and campaign.executor and not options.no_time:
            from noidle_lab.regression.timing_rounds import time_in_rounds

            campaign.executor.close()
            screen.say(f"Timing the finished runs in {config.timing_rounds} rounds.")
            time_in_rounds(path, config.timing_rounds, checked.answers)
