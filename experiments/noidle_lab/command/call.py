"""One call of the runner: plan, run, store, analyse, publish. The command and `run` come here."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from noidle_lab.campaigns.campaign import Campaign
from noidle_lab.command import unchanged
from noidle_lab.command.bulletin import publish
from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen
from noidle_lab.command.setting_up import load_configs, open_campaign, turn_to_write, turns_to_run
from noidle_lab.config.loading import ConfigSource
from noidle_lab.planning.plan import Plan, make_plan, sharing_runs

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Ending:
    """`table` is None if the experiment was up to date, and nobody has needed its runs."""

    folder: Path
    passed: bool
    table: "pd.DataFrame | None" = None

    @property
    def runs(self) -> "pd.DataFrame":
        from noidle_lab.storage.runs_table import read_runs

        return read_runs(self.folder) if self.table is None else self.table


def run_experiments(
    sources: Sequence[ConfigSource], options: Options, screen: Screen
) -> list[Ending]:
    configs = load_configs(sources, options)
    inputs = {name: unchanged.inputs_of(loaded, options) for name, loaded in configs.items()}
    endings: dict[str, Ending] = {}
    standing = {name: unchanged.standing_bulletin(name, inputs[name], options) for name in configs}
    plans = [make_plan(loaded) for name, loaded in configs.items() if not standing[name]]
    for name, bulletin in standing.items():
        if bulletin:
            publish(bulletin, options.out / name, screen, is_news=False)
            endings[name] = Ending(options.out / name, bulletin.passed)
    if plans:
        with open_campaign(list(configs), options, screen) as campaign:
            for group in [] if options.plot_only else sharing_runs(plans):
                with turns_to_run(group, options, screen):
                    campaign.make_together(group)
            for plan in plans:
                with turns_to_run([plan], options, screen):
                    name = plan.config.name
                    endings[name] = _carry_out(plan, inputs[name], campaign, options, screen)
    for name in configs if len(configs) > 1 else ():
        if not endings[name].passed:
            screen.alarm(f"{name} had failed runs or wrong answers; see above.")
    return [endings[name] for name in configs]


def _carry_out(
    plan: Plan, inputs: str | None, campaign: Campaign, options: Options, screen: Screen
) -> Ending:
    folder = options.out / plan.config.name
    findings = campaign.findings(plan)

    from noidle_lab.command import reporting  # late: no run should wait for matplotlib

    with turn_to_write(findings, options):
        runs = reporting.store(findings, folder, screen)
        if plan.config.timing_rounds and campaign.executor and not options.no_time:
            campaign.executor.close()
            reporting.time_in_rounds(findings, folder, screen)
        bulletin = reporting.analyse(findings, runs, folder)
        unchanged.remember(findings, inputs, bulletin, campaign.store, options)
    publish(bulletin, folder, screen)
    return Ending(folder, bulletin.passed, runs)
