"""The whole check: one pass over the runs for the exact part and quality, and then time."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import Any, Protocol

import joblib
import pandas as pd

from noidle import InputError
from noidle.for_runner import free_memory, trim_cache
from noidle_lab.campaigns.cross_check import cross_checked, reference_runs
from noidle_lab.campaigns.giving_up import GivingUp, by_size
from noidle_lab.campaigns.tabulating import tabulate
from noidle_lab.execution.executor import memory_share
from noidle_lab.planning.plan import Plan, Run, execution_order
from noidle_lab.planning.tasks import Answer, RunStatus
from noidle_lab.regression.commit.answers import Answerer
from noidle_lab.regression.commit.sequential import MOST_PAIRS, TOLERANCE
from noidle_lab.regression.commit.timing import Series, sample, time_in_pairs
from noidle_lab.regression.commit.versions import Version, Versions, two_versions
from noidle_lab.regression.comparison import Comparison, has_results, worth_timing
from noidle_lab.regression.exact import common_runs, exact_changes
from noidle_lab.regression.quality import MARGIN, quality_changes, with_chance

Answers = dict[Run, Answer]
_HEADINGS = {RunStatus.ERROR: "FAILED", RunStatus.WRONG: "WRONG ANSWER"}
_MOST_RETRIED = 3
_LEAST_MEMORY_PER_JOB = 1 << 30  # each holds a process of both versions


class Audience(Protocol):
    def say(self, line: str) -> None: ...

    def progress(self, title: str, total: int) -> AbstractContextManager[Any]:
        """Gives a meter with `advance(runs)` and `drop(runs)`."""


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
    jobs = max(min(jobs or joblib.cpu_count(), free_memory() // _LEAST_MEMORY_PER_JOB), 1)
    memory = memory_share(free_memory(), jobs)
    with two_versions(revision, plan.algorithms) as versions:
        with closing(Answerer(jobs, memory)) as answerer:
            left_out = _left_out(plan, versions, answerer)
            runs = [run for run in plan.runs if run.task.algorithm.name not in left_out]
            notes = [f"{name} is not compared: {why}." for name, why in left_out.items()]
            if not runs:
                raise InputError(" ".join(["--against-commit: nothing can be compared.", *notes]))
            before, after = _answers(plan, runs, versions, answerer, audience)
            tables = [tabulate({run: side[run] for run in runs}) for side in (before, after)]
            pairs = common_runs(tables[0], tables[1]).assign(run=pd.Series(runs, dtype=object))
            pairs = with_chance(pairs, _erratic(pairs, versions, answerer))
        failures = [
            f"{_HEADINGS[RunStatus(answer.status)]}: {run.label}: {answer.message}"
            for run, answer in after.items()
            if answer.status in _HEADINGS
        ]
        if not (failures or has_results(pairs)):
            raise InputError("--against-commit: no run finished, so nothing was checked")
        series = _timed(versions, pairs, budget, memory, audience) if budget else {}
    trim_cache()  # a user's own kernels are kept there too
    speeds = {name: each.speed for name, each in series.items() if each.speed}
    comparison = Comparison(
        baseline=versions.before.label,
        pairs=pairs,
        changes=exact_changes(pairs, same_highs=True),
        qualities=quality_changes(pairs, MARGIN),
        speeds=speeds if budget else None,
        notes=_notes_on_timing(series, pairs) + _notes_on_failures(before, versions) + notes,
        failures=failures,
    )
    return CommitCheck(comparison, tables[0], tables[1])


def _left_out(plan: Plan, versions: Versions, answerer: Answerer) -> dict[str, str]:
    reasons = dict(versions.left_out)
    for algorithm in plan.algorithms:
        if algorithm.name not in reasons and (why := answerer.lacking(versions.before, algorithm)):
            reasons[algorithm.name] = f"at {versions.before.label}, {why}"
    return reasons


def _answers(
    plan: Plan, runs: Sequence[Run], versions: Versions, answerer: Answerer, audience: Audience
) -> tuple[Answers, Answers]:
    """Cross-checked. Those of the working tree are followed by the reference's."""
    both = (versions.before, versions.after)
    found: dict[Version, Answers] = {version: {} for version in both}
    giving_up = {version: GivingUp() for version in both}
    title = f"{plan.config.name} at {versions.before.label} and now"
    with audience.progress(title, 2 * len(runs)) as meter:
        for stage in by_size(runs) if plan.config.give_up else [runs]:
            work = []
            for place, run in enumerate(execution_order(stage)):
                for version in both[:: -1 if place % 2 else 1]:
                    if skipped := giving_up[version].skip(run):
                        found[version][run] = skipped
                        meter.drop(1)
                    else:
                        work.append((version, run))
            for (version, run), answer in zip(work, answerer.answers(work), strict=True):
                found[version][run] = answer
                meter.advance(1)
            for version in both:
                giving_up[version].learn({run: found[version][run] for run in stage})
    checks = reference_runs(found[versions.after])
    proofs = answerer.answers([(versions.after, run) for run in checks])
    after = cross_checked(found[versions.after] | dict(zip(checks, proofs, strict=True)))
    return cross_checked(found[versions.before]), after


def _erratic(pairs: pd.DataFrame, versions: Versions, answerer: Answerer) -> set[str]:
    """The algorithms whose objective has changed, but also changes when a run is made again.

    Such a function has a clock or random numbers of its own, which the config does not show.
    """
    unproved = (pairs[["status_before", "status"]] == RunStatus.FEASIBLE).all(axis=1)
    changed = (pairs["objective_before"] != pairs["objective"]).fillna(False)
    tried = pairs[unproved & changed & ~pairs["by_chance"]].groupby("algorithm").head(_MOST_RETRIED)
    work = [(version, run) for version in (versions.before, versions.after) for run in tried["run"]]
    at_first = [*tried["objective_before"], *tried["objective"]]
    return {
        run.task.algorithm.name
        for (_, run), first, again in zip(work, at_first, answerer.answers(work), strict=True)
        if again.objective != first
    }


def _timed(
    versions: Versions, pairs: pd.DataFrame, budget: float, memory: int, audience: Audience
) -> dict[str, Series]:
    series = {
        str(name): Series(sample(dict(zip(runs["run"], seconds, strict=True))))
        for name, runs in worth_timing(pairs).groupby("algorithm", sort=False)
        for seconds in [zip(runs["seconds_before"], runs["seconds"], strict=True)]
    }

    def tell(count: int) -> None:
        if count % 5 == 0:
            names = ", ".join(name for name, each in series.items() if each.is_open)
            audience.say(f"After {count} pairs, not yet clear: {names}.")

    if series:
        audience.say(
            f"Timing in pairs of fresh processes until the verdicts are clear, for at most "
            f"{MOST_PAIRS} pairs or {budget:g} s."
        )
        time_in_pairs(versions, list(series.values()), budget=budget, memory=memory, on_pair=tell)
    return series


def _notes_on_failures(before: Answers, versions: Versions) -> list[str]:
    """One for each algorithm. It may only have missed a file that is not committed."""
    return list(
        {
            name: f"{name} has runs that fail at {versions.before.label}: {answer.message}"
            for run, answer in before.items()
            if answer.status in _HEADINGS
            for name in [run.task.algorithm.name]
        }.values()
    )


def _notes_on_timing(series: Mapping[str, Series], pairs: pd.DataFrame) -> list[str]:
    if not series:
        return []
    fewest, most = (pick(len(each.pairs) for each in series.values()) for pick in (min, max))
    count = f"{fewest} to {most} pairs" if fewest < most else f"{most} pair{'s' * (most > 1)}"
    notes = [f"Times are from {count} of processes; unchanged means within {TOLERANCE - 1:.0%}."]
    timeable = worth_timing(pairs)["algorithm"].value_counts()
    notes += [
        f"{name} was timed on {len(each.runs):,} of its {timeable[name]:,} runs."
        for name, each in series.items()
        if len(each.runs) < timeable[name]
    ]
    if any(each.is_open for each in series.values()):
        advice = "" if most == MOST_PAIRS else ", or raise --timing-budget"
        notes.append(f"To settle what is inconclusive, try a quieter machine{advice}.")
    return notes
