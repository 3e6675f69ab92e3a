"""Carries out `--against-commit`: checks its flags, runs the comparison, prints the verdict."""

from argparse import Namespace
from pathlib import Path

from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen
from noidle_lab.command.setting_up import load_configs
from noidle_lab.planning.plan import make_plan
from noidle_lab.regression.commit.check import check_commit
from noidle_lab.regression.commit.sides import find_commit
from noidle_lab.storage.folders import RUNS_FILE, make_out_folder, writing_to
from noidle_lab.storage.runs_table import write_runs
from noidle_lab.wording import counted


def passes_against_commit(flags: Namespace, screen: Screen) -> bool:
    """Only `--out` makes it write anything, since results/ would be in the user's working tree."""
    options = Options(out=flags.out or Path(), settings=flags.settings)
    (loaded,) = load_configs(flags.configs, options).values()
    plan, revision = make_plan(loaded), flags.against_commit
    if flags.dry_run:
        repository, commit = find_commit(revision, plan.algorithms)
        runs = counted(len(plan.runs), "run")
        screen.show(f"Would compare {repository.root} with its commit {commit[:7]}, on {runs}.")
        return True
    budget = None if flags.no_time else flags.timing_budget
    check = check_commit(plan, revision, screen, jobs=flags.jobs, budget=budget)
    check.comparison.show(screen.results)
    for side, table in {"before": check.before, "after": check.after}.items() if flags.out else ():
        folder = flags.out / plan.config.name / side
        with writing_to(folder):
            make_out_folder(flags.out)
            folder.mkdir(parents=True, exist_ok=True)
            write_runs(folder, table)
        screen.say(f"Wrote {folder / RUNS_FILE}")
    return not check.comparison.failed
