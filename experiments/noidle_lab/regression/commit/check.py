"""`--against-commit`: makes every run on both sides, compares the answers, and then the times."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass

import pandas as pd

from noidle import InputError
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.campaigns.campaign import Answers, Audience, Campaign
from noidle_lab.campaigns.cross_check import cross_checked, reference_runs
from noidle_lab.campaigns.remarks import failure_lines
from noidle_lab.campaigns.reuse import StoredRuns, common_record
from noidle_lab.campaigns.tabulating import tabulate
from noidle_lab.execution.dependencies import STARTS_PROGRAMS
from noidle_lab.execution.local import LocalExecutor
from noidle_lab.planning.plan import Plan, Run
from noidle_lab.planning.tasks import FAILED, RunStatus, Side
from noidle_lab.regression.commit.same_code import Loads, is_same_code, why_not_the_commit
from noidle_lab.regression.commit.sequential import MOST_PAIRS, TOLERANCE
from noidle_lab.regression.commit.sides import two_sides, why_not_held
from noidle_lab.regression.commit.timing import Series, sample, time_in_pairs
from noidle_lab.regression.comparison import Comparison, has_results, worth_timing
from noidle_lab.regression.exact import common_runs, exact_changes
from noidle_lab.regression.quality import MARGIN, quality_changes, with_chance

_MOST_RETRIED = 3


@dataclass(frozen=True)
class CommitCheck:
    """`before` and `after` are tables of runs."""

    comparison: Comparison
    before: pd.DataFrame
    after: pd.DataFrame


def check_commit(
    plan: Plan, revision: str, audience: Audience, *, jobs: int | None, budget: float | None
) -> CommitCheck:
    """`budget` is the seconds for timing, or None to leave time out."""
    with two_sides(revision, plan.algorithms) as (before, after):
        with closing(LocalExecutor(jobs, audience.say)) as executor:
            twins, notes = _twins(plan, before, after, executor)
            campaign, stored = Campaign(None, executor, audience), StoredRuns()
            title = f"{plan.config.name} at {before.label} and now"
            both = [run for twin in twins for run in twin]
            found = campaign.answers(title, both, stored, plan.config.give_up)
            same_code = _with_same_code(twins, found, stored)
            old, new = ({twin[side]: found[twin[side]] for twin in twins} for side in (0, 1))
            checks = _on_side(reference_runs(new), after)
            proofs = campaign.answers("checking optima", checks, StoredRuns())
            old, new = cross_checked(old), cross_checked(new | proofs)
            tables = [
                tabulate({twin[side]: answers[twin[side]] for twin in twins}, stored.usable, {})
                for side, answers in enumerate((old, new))
            ]
            pairs = common_runs(*tables).assign(twin=pd.Series(twins, dtype=object))
            pairs = with_chance(pairs, erratic := _erratic(pairs, campaign))
        failures = failure_lines(new, proofs)
        if not (failures or has_results(pairs)):
            raise InputError("--against-commit: no run finished, so nothing was checked")
        # Answers that differ without any chance in them show a change that the watching missed.
        steady = pairs[~(pairs["clocked"] | pairs["algorithm"].isin(erratic))]
        steady = steady[steady["both_finished"] | ~steady["by_chance"]].assign(by_chance=False)
        same_code -= {change.algorithm for change in exact_changes(steady, same_highs=True)}
        changed = pairs[~pairs["algorithm"].isin(same_code)]
        workers = min(executor.workers_for(run.task) for run in both)
        series = _timed(changed, budget, workers, audience) if budget else {}
    comparison = Comparison(
        baseline=before.label,
        pairs=pairs,
        changes=exact_changes(changed, same_highs=True),
        qualities=quality_changes(changed, MARGIN),
        speeds={name: each.speed for name, each in series.items() if each.speed}
        if budget
        else None,
        same_code=same_code,
        notes=_notes_on_timing(series, pairs) + _notes_on_failures(old, before) + notes,
        failures=failures,
    )
    return CommitCheck(comparison, tables[0], tables[1])


def _on_side(runs: Sequence[Run], side: Side) -> list[Run]:
    algorithms = {run.task.algorithm: run.task.algorithm for run in runs}
    if side.files != side.root:
        algorithms = {each: each.relocated(side.relocate) for each in algorithms}
    return [
        Run(run.case, run.task._replace(algorithm=algorithms[run.task.algorithm], side=side))
        for run in runs
    ]


def _twins(
    plan: Plan, before: Side, after: Side, executor: LocalExecutor
) -> tuple[list[tuple[Run, Run]], list[str]]:
    """Each run on both sides, and a note on each algorithm that the commit does not have."""
    twins = list(zip(_on_side(plan.runs, before), _on_side(plan.runs, after), strict=True))
    notes: dict[Algorithm, str] = {}
    for algorithm, old in {new.task.algorithm: old for old, new in twins}.items():
        why = why_not_held(algorithm, before)
        if not why and (lacks := executor.why_not_available(old.task)):
            why = f"at {before.label}, {lacks}"
        notes |= {algorithm: f"{algorithm.name} is not compared: {why}."} if why else {}
    if not (twins := [twin for twin in twins if twin[1].task.algorithm not in notes]):
        raise InputError(" ".join(["--against-commit: nothing can be compared.", *notes.values()]))
    return twins, list(notes.values())


def _with_same_code(
    twins: Sequence[tuple[Run, Run]], found: Answers, stored: StoredRuns
) -> set[str]:
    """The algorithms that no edit has touched. It refuses if an old side was not the commit's."""
    by_name: dict[str, list[tuple[Run, Run]]] = {}
    for twin in twins:
        by_name.setdefault(twin[0].task.algorithm.name, []).append(twin)
    same = set()
    for name, own in by_name.items():
        sides = []
        for runs in zip(*own, strict=True):
            made = (each for run in runs if (each := stored.usable.get(run.task.key)))
            task = runs[0].task
            assert task.side
            sides.append(Loads(task.algorithm, task.side, common_record(made)[0]))
        errors = [found[old].message for old, _ in own if found[old].status == RunStatus.ERROR]
        why = why_not_the_commit(sides[0], sides[1], bool(errors))
        # We cannot see which file a program missed, and there would be nothing to compare.
        if not why and len(errors) == len(own) and STARTS_PROGRAMS in sides[0].record:
            why = f"every run failed, as if the commit lacked a file. {errors[0].rstrip('.')}"
        if why:
            raise InputError(
                f"--against-commit: {name} cannot run as at {sides[0].side.label}: {why}."
            )
        same |= {name} if is_same_code(*sides) else set()
    return same


def _erratic(pairs: pd.DataFrame, campaign: Campaign) -> set[str]:
    """The algorithms whose objective has changed, but also changes when a run is made again.

    Such an algorithm has a clock or random numbers of its own, which the config does not show.
    """
    unproved = (pairs[["status_before", "status"]] == RunStatus.FEASIBLE).all(axis=1)
    changed = (pairs["objective_before"] != pairs["objective"]).fillna(False)
    tried = pairs[unproved & changed & ~pairs["clocked"]].groupby("algorithm").head(_MOST_RETRIED)
    at_first = {
        run: objective
        for twin, *objectives in tried[["twin", "objective_before", "objective"]].to_numpy()
        for run, objective in zip(twin, objectives, strict=True)
    }
    again = campaign.answers("repeating changed runs", list(at_first), StoredRuns())
    return {run.task.algorithm.name for run in again if again[run].objective != at_first[run]}


def _timed(
    pairs: pd.DataFrame, budget: float, workers: int, audience: Audience
) -> dict[str, Series]:
    series = {
        str(name): Series(sample(dict(zip(runs["twin"], seconds, strict=True))))
        for name, runs in worth_timing(pairs).groupby("algorithm", sort=False)
        for seconds in [zip(runs["seconds_before"], runs["seconds"], strict=True)]
    }

    def tell(count: int) -> None:
        if count % 6 == 0:
            names = ", ".join(name for name, each in series.items() if each.is_open)
            audience.say(f"After {count} pairs, not yet clear: {names}.")

    if series:
        audience.say(
            f"Timing in pairs of fresh processes until the verdicts are clear, for at most "
            f"{MOST_PAIRS} pairs or {budget:g} s."
        )
        time_in_pairs(list(series.values()), budget, workers, on_look=tell)
    return series


def _notes_on_failures(before: Answers, side: Side) -> list[str]:
    failed = {run.task.algorithm.name: a for run, a in before.items() if a.status in FAILED}
    return [f"{name} has runs that fail at {side.label}: {a.message}" for name, a in failed.items()]


def _notes_on_timing(series: Mapping[str, Series], pairs: pd.DataFrame) -> list[str]:
    if not series:
        return []
    fewest, most = (pick(len(each.pairs) for each in series.values()) for pick in (min, max))
    count = f"{fewest} to {most} pairs" if fewest < most else f"{most} pair{'s' * (most > 1)}"
    notes = [f"Times are from {count} of processes; unchanged means within {TOLERANCE - 1:.0%}."]
    timeable = worth_timing(pairs)["algorithm"].value_counts()
    notes += [
        f"{name} was timed on {len(each.twins):,} of its {timeable[name]:,} runs."
        for name, each in series.items()
        if len(each.twins) < timeable[name]
    ]
    if any(each.is_open for each in series.values()):
        advice = "" if most == MOST_PAIRS else ", or raise --timing-budget"
        notes.append(f"To settle what is inconclusive, try a quieter machine{advice}.")
    return notes
