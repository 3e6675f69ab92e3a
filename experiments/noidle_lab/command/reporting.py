"""From an experiment's findings to the files of its folder."""

from pathlib import Path

import pandas as pd

from noidle_lab.analysis.outputs import write_outputs
from noidle_lab.campaigns.campaign import Findings
from noidle_lab.campaigns.outlook import outlook
from noidle_lab.campaigns.remarks import doubts, failures, remarks
from noidle_lab.campaigns.tabulating import provenance_of, tabulate
from noidle_lab.command.bulletin import Bulletin, Summary
from noidle_lab.command.screen import Screen
from noidle_lab.planning.tasks import FAILED
from noidle_lab.storage.folders import ORDERS_FILE, PROVENANCE_FILE, RUNS_FILE
from noidle_lab.storage.provenance import read_provenance, write_provenance
from noidle_lab.storage.runs_table import read_runs, write_runs


def store(findings: Findings, folder: Path, screen: Screen) -> pd.DataFrame:
    """The table of runs. Where the store has none of them, the folder's own table stays."""
    if not findings.answers:
        screen.say(f"Plotting the runs in {folder / RUNS_FILE}.")
        return read_runs(folder)
    runs = tabulate(findings.answers)
    write_runs(folder, runs)
    write_provenance(folder, provenance_of(findings))
    return runs


def time_in_rounds(findings: Findings, folder: Path, screen: Screen) -> None:
    from noidle_lab.regression.timing_again import time_again  # late: it loads the compiler

    rounds = findings.plan.config.timing_rounds
    screen.say(f"Timing the finished runs in {rounds} rounds.")
    time_again(folder, rounds, findings.answers)


def analyse(findings: Findings, runs: pd.DataFrame, folder: Path) -> Bulletin:
    config = findings.plan.config
    outputs = write_outputs(
        folder,
        runs,
        figures=config.figures,
        tables=config.tables,
        claims=config.claims,
        provenance=read_provenance(folder),
    )
    summary, failed = outputs.summary, failures(findings)
    records = [
        file for file in (RUNS_FILE, ORDERS_FILE, PROVENANCE_FILE) if (folder / file).exists()
    ]
    return Bulletin(
        reading_notes=findings.plan.reading_notes,
        outlook=outlook(findings.plan, findings.stored),
        summary=Summary(caption=summary.caption, headings=summary.headings, rows=summary.rows),
        lines=[*outputs.verdict_lines, *remarks(findings)],
        files=[*records, *(path.name for path in outputs.paths)],
        alarms=[*doubts(findings), *failed],
        passed=not (failed or runs["status"].isin(FAILED).any()),
    )
