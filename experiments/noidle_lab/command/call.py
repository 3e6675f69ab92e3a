"""One call of the runner, for the command and for `noidle_lab.run`.

It reads load → plan → run → check → analyse → publish. The up-to-date check, the locks and the
timing rounds wrap those steps.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from noidle_lab.campaigns.campaign import Campaign
from noidle_lab.command.console_summary import publish
from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen
from noidle_lab.command.setting_up import load_configs, open_campaign, turns_to_run
from noidle_lab.command.up_to_date import Receipt
from noidle_lab.config.loading import ConfigSource
from noidle_lab.planning.plan import Plan, make_plan, sharing_runs

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ExperimentResult:
    """An experiment's output folder, and whether all its runs went without an error."""

    folder: Path
    passed: bool
    table: "pd.DataFrame | None" = None  # the table of runs, if this call has just made it

    @property
    def runs(self) -> "pd.DataFrame":
        from noidle_lab.storage.runs_table import read_runs

        return read_runs(self.folder) if self.table is None else self.table


def run_experiments(
    sources: Sequence[ConfigSource], options: Options, screen: Screen
) -> list[ExperimentResult]:
    configs = load_configs(sources, options)
    receipts = {name: Receipt(loaded, options) for name, loaded in configs.items()}
    up_to_date = {name: said for name in configs if (said := receipts[name].last_summary())}
    plans = [make_plan(loaded) for name, loaded in configs.items() if name not in up_to_date]
    results = {}
    for name, summary in up_to_date.items():
        publish(summary, options.out / name, screen, is_news=False)
        results[name] = ExperimentResult(options.out / name, summary.passed)
    if plans:
        with open_campaign(list(configs), plans, options, screen) as campaign:
            for group in [] if options.plot_only else sharing_runs(plans):
                with turns_to_run(group, options, screen):
                    campaign.run_together(group)
            for plan in plans:
                with turns_to_run([plan], options, screen):
                    name = plan.config.name
                    results[name] = _carry_out(plan, campaign, receipts[name], options, screen)
    for name in configs if len(configs) > 1 else ():
        if not results[name].passed:
            screen.alarm(f"{name} had failed runs or wrong answers; see above.")
    return [results[name] for name in configs]


def _carry_out(
    plan: Plan, campaign: Campaign, receipt: Receipt, options: Options, screen: Screen
) -> ExperimentResult:
    answers, stored = campaign.run(plan)
    checked = campaign.check(plan, answers, stored)

    from noidle_lab.command.output_folder import output_folder  # late: no run should wait for it

    with output_folder(checked, campaign, options, screen) as folder:
        runs = folder.write_runs()
        summary = folder.analyse(runs)
        receipt.write(checked, summary, campaign.store)
    publish(summary, folder.path, screen)
    return ExperimentResult(folder.path, summary.passed, runs)
