"""Write an experiment's folder, and tell the user what came out."""

from pathlib import Path

import pandas as pd

from noidle_lab.campaigns.campaign import Findings
from noidle_lab.campaigns.cross_check import count_confirmed
from noidle_lab.command.screen import Screen, counted
from noidle_lab.config.schema import Config
from noidle_lab.planning.tasks import FAILED, RunStatus
from noidle_lab.storage.provenance import PROVENANCE_FILE, read_provenance
from noidle_lab.storage.runs_table import RUNS_FILE

_MOST_LISTED = 10


def publish(config: Config, folder: Path, runs: pd.DataFrame, screen: Screen) -> None:
    # Late, so that the runs need not wait for matplotlib and SciPy.
    from noidle_lab.analysis.outputs import write_outputs
    from noidle_lab.analysis.report.summary import for_terminal

    outputs = write_outputs(
        folder,
        runs,
        figures=config.figures,
        tables=config.tables,
        claims=config.claims,
        provenance=read_provenance(folder),
    )
    screen.show(for_terminal(outputs.summary))
    for line in outputs.verdict_lines:
        screen.show(line)
    for path in (folder / RUNS_FILE, folder / PROVENANCE_FILE, *outputs.paths):
        screen.show(f"Wrote {path}")


def report_checks(findings: Findings, screen: Screen) -> bool:
    """Say how the cross-check went and what failed. True if nothing did."""
    everything = findings.answers | findings.references
    for status, heading in ((RunStatus.ERROR, "FAILED"), (RunStatus.WRONG, "WRONG ANSWER")):
        failed = [run for run, answer in everything.items() if answer.status == status]
        for run in failed[:_MOST_LISTED]:
            role = "the reference " if run in findings.references else ""
            screen.alarm(f"{heading}: {role}{run.label}: {everything[run].message}")
        if failed[_MOST_LISTED:]:
            screen.alarm(f"{heading}: {len(failed) - _MOST_LISTED:,} more; see {RUNS_FILE}")
    if any(answer.status in FAILED for answer in everything.values()):
        return False
    if confirmed := count_confirmed(findings.answers, findings.references):
        screen.show(f"The exact reference confirms the optima of {counted(confirmed, 'instance')}.")
    return True
