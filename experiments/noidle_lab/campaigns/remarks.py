"""The lines that follow an experiment's summary: failed runs, wrong answers and doubts."""

from noidle import Instance
from noidle_lab.campaigns.campaign import Answers, CheckedRuns
from noidle_lab.campaigns.cross_check import count_confirmed
from noidle_lab.planning.tasks import FAILED, RunStatus
from noidle_lab.storage.folders import RUNS_FILE
from noidle_lab.wording import counted

_MOST_LISTED = 10
_MOST_TIMES_SHOWN = 200


def failures(checked: CheckedRuns) -> list[str]:
    return failure_lines(checked.answers | checked.references, checked.references)


def failure_lines(answers: Answers, references: Answers) -> list[str]:
    """The smallest instances come first: a fault is easiest to find on those."""
    failed = [run for run, answer in answers.items() if answer.status in FAILED]
    failed.sort(key=lambda run: (run.case.instance.times.size, int(run.case.instance.times.sum())))
    lines = []
    for status, heading in ((RunStatus.ERROR, "FAILED"), (RunStatus.WRONG, "WRONG ANSWER")):
        causes = [
            f"{'the reference ' * (run in references)}{run.label}: {answers[run].message}"
            for run in failed
            if answers[run].status == status
        ]
        lines += _listed(heading, causes)
    smallest = {
        run.task.algorithm.name: run.case for run in failed[::-1] if answers[run].status == "wrong"
    }
    return lines + [
        f"The smallest instance on which {name} is wrong is {case.id}{_as_python(case.instance)}"
        for name, case in list(smallest.items())[:_MOST_LISTED]
    ]


def _as_python(instance: Instance) -> str:
    if instance.times.size > _MOST_TIMES_SHOWN:
        return "."
    if instance.is_equal_first:
        return f": noidle.Instance.equal_first(a={instance.a}, b={instance.b.tolist()})"
    return f": noidle.Instance({instance.times.tolist()}, no_idle={instance.no_idle})"


def doubts(checked: CheckedRuns) -> list[str]:
    """Best known values that no schedule can have, if a run's bound is right."""
    causes = {
        run.case.digest: f"{best} is below the lower bound {answer.lower_bound} of {run.label}; "
        "is it a value for another problem?"
        for run, answer in (checked.answers | checked.references).items()
        if (best := run.case.best_known)
        and (answer.lower_bound or 0) > best
        and answer.status not in FAILED
    }
    return _listed("DOUBTFUL BEST KNOWN VALUE", list(causes.values()))


def remarks(checked: CheckedRuns) -> list[str]:
    # A user's bound or rule that could not be compiled is slow, which its first run says.
    notes = {
        run.task.algorithm.name: answer.message
        for run, answer in checked.answers.items()
        if answer.proof == "unchecked" and answer.status not in FAILED
    }
    lines = [f"{name}: {note}" for name, note in notes.items() if note]
    lacking = [case.id for case in checked.plan.cases if case.best_known is None]
    if lacking and checked.plan.config.best_known:
        lines.append(f"No best known value for {counted(len(lacking), 'instance')}: {lacking[0]}")
        lines[-1] += ", …" if lacking[1:] else "."
    if confirmed := count_confirmed(checked.answers, checked.references):
        lines.append(
            f"The exact reference confirms the optima of {counted(confirmed, 'instance')}."
        )
    return lines


def _listed(heading: str, causes: list[str]) -> list[str]:
    rest = len(causes) - _MOST_LISTED
    shown = causes[:_MOST_LISTED] + ([f"{rest:,} more; see {RUNS_FILE}"] if rest > 0 else [])
    return [f"{heading}: {cause}" for cause in shown]
