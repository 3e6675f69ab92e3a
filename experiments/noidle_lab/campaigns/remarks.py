"""What there is to say of an experiment's answers, beside its statistics."""

from noidle_lab.campaigns.campaign import Findings
from noidle_lab.campaigns.cross_check import count_confirmed
from noidle_lab.planning.tasks import FAILED, RunStatus
from noidle_lab.storage.folders import RUNS_FILE
from noidle_lab.wording import counted

_MOST_LISTED = 10


def failures(findings: Findings) -> list[str]:
    everything = findings.answers | findings.references
    lines = []
    for status, heading in ((RunStatus.ERROR, "FAILED"), (RunStatus.WRONG, "WRONG ANSWER")):
        causes = [
            f"{'the reference ' if run in findings.references else ''}{run.label}: {answer.message}"
            for run, answer in everything.items()
            if answer.status == status
        ]
        lines += _listed(heading, causes)
    return lines


def doubts(findings: Findings) -> list[str]:
    """Best known values that no schedule can have, if a run's bound is right."""
    causes = {
        run.case.digest: f"{best} is below the lower bound {answer.lower_bound} of {run.label}; "
        "is it a value for another problem?"
        for run, answer in (findings.answers | findings.references).items()
        if (best := run.case.best_known)
        and (answer.lower_bound or 0) > best
        and answer.status not in FAILED
    }
    return _listed("DOUBTFUL BEST KNOWN VALUE", list(causes.values()))


def remarks(findings: Findings) -> list[str]:
    lines = []
    lacking = [case.id for case in findings.plan.cases if case.best_known is None]
    if lacking and findings.plan.config.best_known:
        lines.append(f"No best known value for {counted(len(lacking), 'instance')}: {lacking[0]}")
        lines[-1] += ", …" if lacking[1:] else "."
    if confirmed := count_confirmed(findings.answers, findings.references):
        lines.append(
            f"The exact reference confirms the optima of {counted(confirmed, 'instance')}."
        )
    return lines


def _listed(heading: str, causes: list[str]) -> list[str]:
    rest = len(causes) - _MOST_LISTED
    shown = causes[:_MOST_LISTED] + ([f"{rest:,} more; see {RUNS_FILE}"] if rest > 0 else [])
    return [f"{heading}: {cause}" for cause in shown]
