"""Gets an answer for every run of a plan: from the store if it is there, or else by making it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import Protocol

from noidle import InputError
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.campaigns.cross_check import cross_checked, reference_runs
from noidle_lab.campaigns.giving_up import GivingUp, by_size
from noidle_lab.campaigns.reuse import StoredRuns, common_record, is_final, stored_runs
from noidle_lab.campaigns.work_estimate import runs_to_make, with_causes
from noidle_lab.execution.dependencies import Record
from noidle_lab.execution.executor import Executor
from noidle_lab.planning.plan import Plan, Run, execution_order
from noidle_lab.planning.tasks import Answer, Key, Task
from noidle_lab.storage.store import Store, Stored
from noidle_lab.wording import counted

Answers = dict[Run, Answer]


class Meter(Protocol):
    def advance(self, runs: int) -> None: ...

    def drop(self, runs: int) -> None: ...


class Audience(Protocol):
    def say(self, line: str) -> None: ...

    def progress(self, title: str, total: int) -> AbstractContextManager[Meter]: ...


@dataclass(frozen=True)
class CheckedRuns:
    """An experiment's answers in the order of its plan, after the cross-check.

    `references` are the exact runs that its claimed optima were put to. `stored` has both kinds as
    they are in the store, and `loaded` what each algorithm's runs depend on.
    """

    plan: Plan
    answers: Answers
    references: Answers
    stored: dict[Key, Stored]
    loaded: dict[Algorithm, Record]

    @property
    def are_final(self) -> bool:
        """Whether no later call would retry any run."""
        everything = self.answers | self.references
        return all(is_final(answer, run.task) for run, answer in everything.items())


@dataclass(frozen=True)
class Campaign:
    """With no executor, nothing is run. With no store, nothing is reused or kept.

    `after_run` gives, for a task, the last stored run to pass over, as `--fresh` asks.
    """

    store: Store | None
    executor: Executor | None
    audience: Audience
    after_run: Callable[[Task], int] = lambda _: 0

    def run(self, plan: Plan) -> tuple[Answers, StoredRuns]:
        stored = self.stored(plan.runs)
        self.audience.say(runs_to_make(plan, stored, will_run=self.executor is not None))
        return self.answers(plan.config.name, plan.runs, stored, plan.config.give_up), stored

    def check(self, plan: Plan, answers: Answers, stored: StoredRuns) -> CheckedRuns:
        by_algorithm = defaultdict(list)
        for run in answers:
            if each := stored.usable.get(run.task.key):
                by_algorithm[run.task.algorithm].append(each)
        loaded = {}
        for algorithm, runs in by_algorithm.items():
            loaded[algorithm], disputed = common_record(runs)
            if disputed and self.executor:
                raise InputError(
                    f"{disputed[0]} was not the same for all the runs of {algorithm.name}, so no "
                    "table was made of them. The same command redoes those that are out of date."
                )
        checks = reference_runs(answers, stored_ones=self.executor is None)
        references = self.answers("checking optima", checks, self.stored(checks))
        checked = cross_checked(answers | references)
        return CheckedRuns(
            plan=plan,
            answers={run: checked[run] for run in plan.runs if run in answers},
            references={run: checked[run] for run in references},
            stored=stored.usable,
            loaded=loaded,
        )

    def run_together(self, plans: Sequence[Plan]) -> None:
        """Make the runs of several plans in one interleaved pass.

        One after the other, a plan would compare its own runs with shared ones that were timed
        minutes earlier, and drift would look like a difference.
        """
        runs = list({run.task.key: run for plan in plans for run in plan.runs}.values())
        stored = self.stored(runs)
        title = f"{len(plans)} experiments that share runs"
        line = f"{title}: {counted(len(runs), 'run')}; {len(stored.usable):,} stored."
        self.audience.say(with_causes(line, stored))
        self.answers(title, runs, stored)

    def stored(self, runs: Sequence[Run]) -> StoredRuns:
        if self.store is None:
            return StoredRuns()
        return stored_runs(self.store, [run.task for run in runs], self.after_run, self.executor)

    def answers(
        self, title: str, runs: Sequence[Run], stored: StoredRuns, give_up: bool = False
    ) -> Answers:
        """Make those of the runs that `stored` lacks, and add them to it."""
        answers: Answers = {}
        giving_up, usable = GivingUp(), stored.usable
        missing = len({run.task.key for run in runs} - usable.keys()) if self.executor else 0
        with self.audience.progress(title, missing) as progress:
            for stage in by_size(runs) if give_up else [runs]:
                skipped = {run: answer for run in stage if (answer := giving_up.skip(run))}
                progress.drop(sum(run.task.key not in usable for run in skipped))
                due = [run for run in stage if run not in skipped]
                pending = execution_order(run for run in due if run.task.key not in usable)
                tasks = list({run.task.key: run.task for run in pending}.values())
                if tasks and self.executor:
                    with closing(self.executor.perform(tasks)) as batches:
                        for batch in batches:
                            if self.store:
                                self.store.add(batch)
                            usable.update((task.key, each) for task, each in batch)
                            progress.advance(len(batch))
                found = {run: each.answer for run in due if (each := usable.get(run.task.key))}
                if give_up:
                    giving_up.learn(found)
                answers |= skipped | found
        return answers
