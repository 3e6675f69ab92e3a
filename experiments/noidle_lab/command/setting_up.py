"""Sets up what a call needs around its runs: the configs, the store, the workers and the locks."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from noidle import InputError
from noidle_lab.campaigns.campaign import Campaign
from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen
from noidle_lab.config.loading import ConfigSource, LoadedConfig, load_config
from noidle_lab.config.messages import unknown
from noidle_lab.execution.dependencies import look_afresh
from noidle_lab.execution.executor import Executor
from noidle_lab.planning.plan import Plan
from noidle_lab.planning.tasks import Task
from noidle_lab.storage.folders import (
    STORE_FILE,
    check_experiment_folder,
    exclusively,
    make_out_folder,
    writing_to,
)
from noidle_lab.storage.store import Store

if TYPE_CHECKING:
    from noidle_lab.execution.local import LocalExecutor


def load_configs(sources: Sequence[ConfigSource], options: Options) -> dict[str, LoadedConfig]:
    """By their names."""
    if sys.platform == "win32" and not options.plot_only:
        raise InputError("experiments need Linux or macOS; on Windows, run them under WSL")
    look_afresh()
    configs: dict[str, LoadedConfig] = {}
    for source in sources:
        loaded = load_config(source, options.settings)
        name = loaded.config.name
        check_experiment_folder(options.out, name)
        if (other := configs.setdefault(name, loaded)).config != loaded.config:
            raise InputError(
                f"{other.path} and {loaded.path} are both named {name!r}, "
                "and would write over each other"
            )
    return configs


@contextmanager
def open_campaign(
    names: list[str], plans: Sequence[Plan], options: Options, screen: Screen
) -> Iterator[Campaign]:
    path = options.out / STORE_FILE
    if options.plot_only:
        with closing(Store(path, create=False)) as store:
            yield Campaign(store, None, screen)
        return
    redone = _redone(plans, options)
    with writing_to(options.out):
        make_out_folder(options.out)
        for name in names:
            (options.out / name).mkdir(exist_ok=True)
    with (
        closing(Store(path, create=True)) as store,
        closing(_executor(options, screen)) as executor,
    ):
        after_run, passes = _last_run_to_pass_over(store, names, options), []
        if options.fresh or options.redo:
            if after_run < store.last_run():
                flag = "--fresh" if options.fresh else "--redo"
                screen.say(f"Continuing the {flag} that was interrupted.")
            passes = [_pass_name(names, options), *map(_any_pass_of, names)]
        elif not options.measure_anew:
            _warn_of_interrupted_pass(store, names, screen)
        for each in passes:
            store.begin_fresh_pass(each, after_run)
        yield Campaign(store, executor, screen, lambda task: after_run * redone(task))
        for each in {_pass_name(names, options), *passes}:
            store.end_fresh_pass(each)


def _warn_of_interrupted_pass(store: Store, names: list[str], screen: Screen) -> None:
    for name in names:
        if store.unfinished_fresh_pass(_any_pass_of(name)) is not None:
            screen.alarm(
                f"{name}: a --fresh or --redo was interrupted, so runs from before it are mixed "
                "with new ones. Give that flag again to make the rest."
            )


def _any_pass_of(name: str) -> str:
    return json.dumps({"experiment": name})


def dry_campaign(store: Store, plans: Sequence[Plan], options: Options, screen: Screen) -> Campaign:
    """One that only looks at what is stored."""
    after_run = _last_run_to_pass_over(store, [plan.config.name for plan in plans], options)
    redone, executor = _redone(plans, options), local_executor(options, screen)
    return Campaign(store, executor, screen, lambda task: after_run * redone(task))


def _redone(plans: Sequence[Plan], options: Options) -> Callable[[Task], bool]:
    """Whether a task is among those that are made again. A grid's name stands for all of it."""
    algorithms = [algorithm for plan in plans for algorithm in plan.algorithms]
    for name in options.redo:
        if not any(name in (each.name, each.entry) for each in algorithms):
            raise InputError(f"--redo: {unknown('algorithm', name, [a.name for a in algorithms])}")
    versions = {
        (each.identity, each.version_text)
        for each in algorithms
        if {each.name, each.entry} & set(options.redo)
    }
    if options.fresh or options.measure_anew:
        return lambda _: True
    return lambda task: (task.algorithm.identity, task.algorithm.version_text) in versions


def _last_run_to_pass_over(store: Store, names: list[str], options: Options) -> int:
    if options.measure_anew:
        return store.last_run()
    if not (options.fresh or options.redo):
        return 0
    interrupted = store.unfinished_fresh_pass(_pass_name(names, options))
    return store.last_run() if interrupted is None else interrupted


def _pass_name(names: list[str], options: Options) -> str:
    return json.dumps(sorted(names) + ([sorted(options.redo)] if options.redo else []))


def local_executor(options: Options, screen: Screen) -> "LocalExecutor":
    from noidle_lab.execution.local import LocalExecutor  # late: it is slow, and not for Windows

    return LocalExecutor(options.jobs, screen.say)


def _executor(options: Options, screen: Screen) -> Executor:
    if options.scheduler is None:
        return local_executor(options, screen)
    try:
        from noidle_lab.execution.cluster import ClusterExecutor
    except ModuleNotFoundError:
        raise InputError("--scheduler needs Dask: pip install 'noidle[dask]'") from None
    return ClusterExecutor(options.scheduler, screen.say)


@contextmanager
def turns_to_run(plans: Sequence[Plan], options: Options, screen: Screen) -> Iterator[None]:
    """One command at a time runs an experiment. Others may plot it meanwhile."""
    names = [] if options.plot_only else [plan.config.name for plan in plans]
    with ExitStack() as turns:
        for name in sorted(names):  # one order: no deadlock
            waiting = f"{name}: another command is running this experiment; waiting for it."
            turns.enter_context(
                exclusively(options.out, f"run-{name}", partial(screen.say, waiting))
            )
        yield
