"""Get an answer for every run of a plan: from the store if it is there, or else by running it."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import Protocol

from noidle_lab.campaigns.cross_check import cross_checked, reference_runs
from noidle_lab.campaigns.giving_up import GivingUp, by_size
from noidle_lab.campaigns.outlook import outlook, with_causes
from noidle_lab.campaigns.reuse import Stock, is_final, plottable, reusable
from noidle_lab.execution.executor import Executor
from noidle_lab.planning.plan import Plan, Run, execution_order
from noidle_lab.planning.tasks import Answer
from noidle_lab.storage.store import Store
from noidle_lab.wording import counted


class Meter(Protocol):
    def advance(self, runs: int) -> None: ...

    def drop(self, runs: int) -> None: ...


class Audience(Protocol):
    def say(self, line: str) -> None: ...

    def progress(self, title: str, total: int) -> AbstractContextManager[Meter]: ...


@dataclass(frozen=True)
class Findings:
    """Cross-checked answers in plan order, the reference's, and the former as they were stored."""

    plan: Plan
    answers: dict[Run, Answer]
    references: dict[Run, Answer]
    stored: Stock

    @property
    def are_final(self) -> bool:
        """Whether no later call would retry any run."""
        everything = self.answers | self.references
        return all(is_final(answer, run.task) for run, answer in everything.items())


@dataclass(frozen=True)
class Campaign:
    """Runs stored up to `after_run` are passed over. With no executor, nothing is run."""

    store: Store
    executor: Executor | None
    audience: Audience
    after_run: int = 0

    def findings(self, plan: Plan) -> Findings:
        stock = self._take_stock(plan.runs)
        self.audience.say(outlook(plan, stock, will_run=self.executor is not None))
        answers = self._answers(plan.config.name, plan.runs, stock, give_up=plan.config.give_up)
        checks = reference_runs(answers, stored_ones=self.executor is None)
        references = self._answers("checking optima", checks, self._take_stock(checks))
        checked = cross_checked(answers | references)
        return Findings(
            plan=plan,
            answers={run: checked[run] for run in plan.runs if run in answers},
            references={run: checked[run] for run in references},
            stored=Stock(stock.usable),
        )

    def make_together(self, plans: Sequence[Plan]) -> None:
        """Make the runs of several plans in one interleaved pass.

        One after the other, a plan would compare its own runs with shared ones that were timed
        minutes earlier, and drift would look like a difference.
        """
        runs = list({run.task.key: run for plan in plans for run in plan.runs}.values())
        stock = self._take_stock(runs)
        title = f"{len(plans)} experiments that share runs"
        line = f"{title}: {counted(len(runs), 'run')}; {len(stock.usable):,} stored."
        self.audience.say(with_causes(line, stock))
        self._answers(title, runs, stock)

    def _take_stock(self, runs: Sequence[Run]) -> Stock:
        tasks = [run.task for run in runs]
        if self.executor is None:
            return plottable(self.store, tasks)
        return reusable(self.store, tasks, self.after_run, self.executor.memory_for)

    def _answers(
        self, title: str, runs: Sequence[Run], stock: Stock, *, give_up: bool = False
    ) -> dict[Run, Answer]:
        answers: dict[Run, Answer] = {}
        giving_up = GivingUp()
        missing = len({run.task.key for run in runs} - stock.usable.keys()) if self.executor else 0
        with self.audience.progress(title, missing) as progress:
            for stage in by_size(runs) if give_up else [runs]:
                skipped = {run: answer for run in stage if (answer := giving_up.skip(run))}
                progress.drop(sum(run.task.key not in stock.usable for run in skipped))
                due = [run for run in stage if run not in skipped]
                pending = execution_order(run for run in due if run.task.key not in stock.usable)
                tasks = list({run.task.key: run.task for run in pending}.values())
                if tasks and self.executor:
                    with closing(self.executor.perform(tasks)) as batches:
                        for batch in batches:
                            self.store.add(batch)
                            stock.usable.update((task.key, stored) for task, stored in batch)
                            progress.advance(len(batch))
                found = {
                    run: stored.answer for run in due if (stored := stock.usable.get(run.task.key))
                }
                if give_up:
                    giving_up.learn(found)
                answers |= skipped | found
        return answers
