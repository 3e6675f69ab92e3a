"""`--dry-run`: validate, and say how much is left to do. Nothing is written."""

from collections.abc import Sequence
from contextlib import closing

from noidle_lab.analysis.problem import problem_sentence
from noidle_lab.campaigns.work_estimate import longest_time, runs_to_make
from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen
from noidle_lab.command.setting_up import dry_campaign, load_configs, local_executor
from noidle_lab.config.loading import ConfigSource
from noidle_lab.planning.plan import Run, make_plan
from noidle_lab.storage.folders import STORE_FILE
from noidle_lab.storage.store import Store


def dry_run(sources: Sequence[ConfigSource], options: Options, screen: Screen) -> None:
    configs = load_configs(sources, options)
    plans = [make_plan(loaded) for loaded in configs.values()]
    executor = local_executor(options, screen)

    def time_for(runs: list[Run], give_up: bool) -> str:
        hungriest = max((run.task for run in runs), key=lambda task: task.memory_limit or 0)
        workers = None if options.scheduler else executor.workers_for(hungriest)
        return longest_time(runs, workers, give_up=give_up)

    all_due: list[Run] = []
    with closing(Store(options.out / STORE_FILE, create=False)) as store:
        campaign = dry_campaign(store, plans, options, screen)
        for plan in plans:
            config = plan.config
            stored = campaign.stored(plan.runs)
            screen.show(runs_to_make(plan, stored))
            screen.show(f"  {problem_sentence(case.instance.no_idle for case in plan.cases)}")
            names = [each.name for each in plan.algorithms]
            names += [f"{each.name} (quoted)" for each in plan.quotes]
            screen.show(f"  algorithms: {', '.join(names)}")
            if due := [run for run in plan.runs if run.task.key not in stored.usable]:
                rounds = config.timing_rounds and not options.no_time
                besides = "; timing_rounds come on top" if rounds else ""
                screen.show(f"  time: {time_for(due, config.give_up)}{besides}")
            screen.show(f"  would write to {options.out / config.name}")
            all_due += due
    if len(plans) > 1:
        keys = [run.task.key for plan in plans for run in plan.runs]
        if shared := len(keys) - len(set(keys)):
            screen.show(f"{shared:,} of these runs are shared, and would be made only once.")
        if all_due:
            give_up = any(plan.config.give_up for plan in plans)
            screen.show(f"All together: {time_for(all_due, give_up)}")
