"""One call of the runner, from configs to reports. The command and `run` both come here."""

import json
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from noidle import InputError
from noidle_lab.campaigns.campaign import Campaign
from noidle_lab.campaigns.tabulating import provenance_of, tabulate
from noidle_lab.command.publishing import publish, report_checks
from noidle_lab.command.screen import Screen
from noidle_lab.config.loading import ConfigSource, load_config
from noidle_lab.execution.executor import Executor
from noidle_lab.execution.local import LocalExecutor
from noidle_lab.planning.plan import Plan, make_plan, sharing_runs
from noidle_lab.planning.tasks import FAILED
from noidle_lab.regression import compare, load_baseline
from noidle_lab.storage.folders import (
    STORE_FILE,
    exclusively,
    experiment_folder,
    make_out_folder,
    writing_to,
)
from noidle_lab.storage.provenance import write_provenance
from noidle_lab.storage.runs_table import RUNS_FILE, read_runs, write_runs
from noidle_lab.storage.store import Store


@dataclass(frozen=True, kw_only=True)
class Options:
    """The command's flags."""

    out: Path
    jobs: int | None = None
    settings: Sequence[str] = ()
    fresh: bool = False
    plot_only: bool = False
    against: Path | None = None
    no_time: bool = False
    scheduler: str | None = None


@dataclass(frozen=True)
class Ending:
    runs: pd.DataFrame
    passed: bool


def dry_run(configs: Sequence[ConfigSource], options: Options, screen: Screen) -> None:
    plans = _plans(configs, options)
    with closing(Store(options.out / STORE_FILE, create=False)) as store:
        after_run = _runs_to_pass_over(store, plans, options)
        campaign = Campaign(store, LocalExecutor(options.jobs, screen.say), screen, after_run)
        for plan in plans:
            screen.show(campaign.outlook(plan, campaign.take_stock(plan.runs)))
            screen.show(f"  algorithms: {' '.join(each.name for each in plan.algorithms)}")
            screen.show(f"  would write to {options.out / plan.config.name}")
    if shared := sum(len(plan.runs) for plan in plans) - _distinct_runs(plans):
        screen.show(f"{shared:,} of these runs are shared, and would be made only once.")


def run_experiments(
    configs: Sequence[ConfigSource], options: Options, screen: Screen
) -> list[Ending]:
    plans = _plans(configs, options)
    # The baseline is read first, since it may be the very folder that is about to be written.
    baseline = load_baseline(options.against) if options.against else None
    endings = []
    with _campaign(plans, options, screen) as campaign:
        for group in [] if options.plot_only else sharing_runs(plans):
            with ExitStack() as turns:
                for name in sorted(plan.config.name for plan in group):  # one order: no deadlock
                    turns.enter_context(_turn(name, options, screen))
                campaign.make_together(group)
        for plan in plans:
            with _turn(plan.config.name, options, screen):
                ending = _experiment(plan, campaign, options)
                if baseline:
                    folder = options.out / plan.config.name
                    comparison = compare(baseline, folder, not options.no_time)
                    comparison.show(screen.results)
                    ending = Ending(ending.runs, ending.passed and not comparison.failed)
            endings.append(ending)
    for plan, ending in zip(plans[:-1], endings, strict=False):
        if not ending.passed:
            screen.alarm(f"{plan.config.name} had failed runs or wrong answers; see above.")
    return endings


def _turn(name: str, options: Options, screen: Screen) -> AbstractContextManager[None]:
    """One command at a time runs an experiment. Others may plot it meanwhile."""
    if options.plot_only:
        return nullcontext()
    waiting = f"{name}: another command is running this experiment; waiting for it."
    return exclusively(options.out, f"run-{name}", lambda: screen.say(waiting))


def _plans(configs: Sequence[ConfigSource], options: Options) -> list[Plan]:
    plans: dict[Path, Plan] = {}
    for source in configs:
        plan = make_plan(load_config(source, options.settings))
        other = plans.setdefault(experiment_folder(options.out, plan.config.name), plan)
        if other.config != plan.config:
            raise InputError(
                f"{other.loaded.path} and {plan.loaded.path} are both named {plan.config.name!r}, "
                "and would write over each other"
            )
    return list(plans.values())


def _distinct_runs(plans: list[Plan]) -> int:
    return len({run.task.key for plan in plans for run in plan.runs})


def _pass_name(plans: list[Plan]) -> str:
    return json.dumps(sorted(plan.config.name for plan in plans))


def _runs_to_pass_over(store: Store, plans: list[Plan], options: Options) -> int:
    if options.against:
        return store.last_run()
    if not options.fresh:
        return 0
    interrupted = store.unfinished_fresh_pass(_pass_name(plans))
    return store.last_run() if interrupted is None else interrupted


@contextmanager
def _campaign(plans: list[Plan], options: Options, screen: Screen) -> Iterator[Campaign]:
    path = options.out / STORE_FILE
    if options.plot_only:
        with closing(Store(path, create=False)) as store:
            yield Campaign(store, None, screen)
        return
    with writing_to(options.out):
        make_out_folder(options.out)
        for plan in plans:
            (options.out / plan.config.name).mkdir(exist_ok=True)
    with (
        closing(Store(path, create=True)) as store,
        closing(_executor(options, screen)) as executor,
    ):
        after_run = _runs_to_pass_over(store, plans, options)
        if options.fresh:
            if after_run < store.last_run():
                screen.say("Continuing the --fresh that was interrupted.")
            store.begin_fresh_pass(_pass_name(plans), after_run)
        yield Campaign(store, executor, screen, after_run)
        store.end_fresh_pass(_pass_name(plans))


def _executor(options: Options, screen: Screen) -> Executor:
    if options.scheduler is None:
        return LocalExecutor(options.jobs, screen.say)
    try:
        from noidle_lab.execution.cluster import ClusterExecutor
    except ModuleNotFoundError:
        raise InputError("--scheduler needs Dask: pip install 'noidle[dask]'") from None
    return ClusterExecutor(options.scheduler, screen.say)


def _experiment(plan: Plan, campaign: Campaign, options: Options) -> Ending:
    config, screen = plan.config, campaign.screen
    folder = options.out / config.name
    findings = campaign.findings(plan)
    if not (findings.answers or (folder / RUNS_FILE).exists()):
        raise InputError(f"{config.name}: nothing to plot in {options.out}; run it first")
    with writing_to(folder), exclusively(options.out, f"write-{config.name}", lambda: None):
        if findings.answers:
            runs = tabulate(findings.answers)
            folder.mkdir(exist_ok=True)
            write_runs(folder, runs)
            write_provenance(folder, provenance_of(plan.loaded, findings.machines))
        else:
            screen.say(f"Plotting the runs in {folder / RUNS_FILE}.")
            runs = read_runs(folder)
        if config.timing_rounds and campaign.executor and not options.no_time:
            from noidle_lab.regression.timing_again import time_again  # late: it loads the compiler

            campaign.executor.close()
            screen.say(f"Timing the finished runs in {config.timing_rounds} rounds.")
            time_again(folder, config.timing_rounds, findings.answers)
        publish(config, folder, runs, screen)
    return Ending(runs, report_checks(findings, screen) and not runs["status"].isin(FAILED).any())
