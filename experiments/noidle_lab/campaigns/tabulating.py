"""From findings to the table of runs and the record of where they came from."""

import json
import math
import shlex
from collections import Counter
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

import noidle
from noidle.for_runner import TAILLARD_CREDIT, Variant, permutations_suffice
from noidle_lab.campaigns.campaign import Findings
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.shipped import shipped_configs
from noidle_lab.planning.cases import Case
from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import Answer
from noidle_lab.storage.provenance import describe_machine
from noidle_lab.storage.runs_table import runs_from_rows

_MOST_JOBS_LISTED = 100
_LARGEST_FACTORIAL = 170  # that a float holds


def tabulate(answers: Mapping[Run, Answer]) -> pd.DataFrame:
    rows = []
    for case, runs in groupby(answers, lambda run: run.case):
        about_case = _case_columns(case)
        rows += [about_case | _run_columns(run, answers[run]) for run in runs]
    return runs_from_rows(rows)


def _case_columns(case: Case) -> dict[str, Any]:
    instance = case.instance
    columns = {
        "instance": case.id,
        "n": instance.n,
        "m": instance.m,
        "repeat": case.repeat,
        "permutation_only": not permutations_suffice(instance),
        "digest": case.digest,
        "best_known": case.best_known,
    }
    if instance.is_equal_first:
        columns["a"] = instance.a
        if instance.n <= _MOST_JOBS_LISTED:
            columns["b"] = " ".join(map(str, instance.b.tolist()))
    return columns


def _run_columns(run: Run, answer: Answer) -> dict[str, Any]:
    return {
        "algorithm": run.task.algorithm.name,
        "status": str(answer.status),
        "objective": answer.objective,
        "lower_bound": answer.lower_bound,
        "nodes": answer.nodes,
        "generated": answer.generated,
        "node_percent": _node_percent(run, answer.nodes),
        "seconds": None if answer.seconds is None else float(f"{answer.seconds:.6g}"),
        "method": answer.method,
        "time_limit": run.task.time_limit,
        "message": answer.message,
        "seed": run.task.seed,
        "proof": answer.proof,
        "order": answer.order,
        "trace": answer.trace,
        **(answer.stats or {}),
    }


def _node_percent(run: Run, nodes: int | None) -> float | None:
    """Only for a search over orders: the nodes of a MIP are no share of n!."""
    algorithm, n = run.task.algorithm, run.case.instance.n
    if nodes is None or n > _LARGEST_FACTORIAL:
        return None
    searches_orders = algorithm.code or Variant.parse(algorithm.method_name)
    return 100 * nodes / math.factorial(n) if searches_orders else None


def provenance_of(findings: Findings) -> dict[str, Any]:
    """The top level describes the machine that made most of the runs, which may not be this one."""
    plan, loaded = findings.plan, findings.plan.loaded
    usable = findings.stored.usable
    stored = [(run, usable[run.task.key]) for run in findings.answers if run.task.key in usable]
    counts = Counter(each.machine for _, each in stored).most_common()
    versions: dict[str, list[str]] = {}  # several, if --plot-only shows runs of older code
    for name, version in dict.fromkeys(
        (run.task.algorithm.name, each.version) for run, each in stored
    ):
        versions.setdefault(name, []).append(version)
    is_taillard = any(case.best_known and noidle.best_known(case.instance) for case in plan.cases)
    measured_on = [json.loads(machine) | {"runs": runs} for machine, runs in counts]
    main = json.loads(counts[0][0]) if counts else describe_machine() | {"workers": 0}
    config = loaded.config.model_dump(mode="json", by_alias=True, exclude_none=True)
    return {
        "name": loaded.config.name,
        "command": _command(loaded),
        **main,
        "measured_on": measured_on,
        "algorithm_versions": versions,
        **({"credit": TAILLARD_CREDIT} if is_taillard else {}),
        "config": _without_folders(config),
    }


def _command(loaded: LoadedConfig) -> str:
    path = loaded.path
    if path is None:
        return "noidle_lab.run(config)"
    if path.resolve().parent == shipped_configs():
        name = path.stem
    else:
        name = path.name if path.is_absolute() else str(path)
    settings = [word for setting in loaded.settings for word in ("--set", setting)]
    return shlex.join(["run-experiment", name, *settings])


def _without_folders(config: dict[str, Any]) -> dict[str, Any]:
    def shortened(path: str) -> str:
        return Path(path).name if Path(path).is_absolute() else path

    for source in config["instances"]:
        if "files" in source:
            source["files"] = [shortened(file) for file in source["files"]]
    for entry in config["algorithms"]:
        if isinstance(entry, dict) and "function" in entry:
            entry["function"] = shortened(entry["function"])
    if "best_known" in config:
        config["best_known"] = shortened(config["best_known"])
    return config
