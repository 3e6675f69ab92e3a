"""Turns an experiment's answers into its table of runs and its record of provenance."""

import json
import math
import re
import shlex
from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

import noidle
from noidle.for_runner import TAILLARD_CREDIT, Variant, permutations_suffice
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.campaigns.campaign import CheckedRuns
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.shipped import shipped_configs
from noidle_lab.planning.cases import Case
from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import Answer, Key, RunStatus, is_heuristic
from noidle_lab.storage.provenance import describe_machine
from noidle_lab.storage.runs_table import runs_from_rows
from noidle_lab.storage.store import Stored

_FOLDERS = re.compile(r"(?<![^\s='\"])/(?:[^\s/]+/)+")
_MOST_JOBS_LISTED = 100
_LARGEST_FACTORIAL = 170  # that a float holds


def tabulate(
    answers: Mapping[Run, Answer],
    stored: Mapping[Key, Stored],
    quotes: Mapping[Algorithm, Mapping[str, float]],
) -> pd.DataFrame:
    """A row for each run, and one for each published value."""
    rows, quoted = [], set()
    cpu_of = cache(lambda machine: json.loads(machine).get("cpu", ""))
    for case, runs in groupby(answers, lambda run: run.case):
        about_case = _case_columns(case)
        for run in runs:
            cpu = cpu_of(each.machine) if (each := stored.get(run.task.key)) else ""
            rows.append(about_case | _run_columns(run, answers[run]) | {"cpu": cpu})
        for algorithm, values in quotes.items() if case.digest not in quoted else ():
            if case.digest in values:
                quote = {"status": RunStatus.QUOTED.value, "quoted": values[case.digest]}
                rows.append(about_case | quote | {"algorithm": algorithm.name, "heuristic": True})
        quoted.add(case.digest)
    return runs_from_rows(rows)


def _case_columns(case: Case) -> dict[str, Any]:
    instance = case.instance
    columns = {
        "instance": case.id,
        "n": instance.n,
        "m": instance.m,
        "repeat": case.repeat,
        "no_idle": instance.no_idle,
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
    algorithm = run.task.algorithm
    return {
        "algorithm": algorithm.name,
        "entry": algorithm.entry,
        "parameters": algorithm.parameters,
        "heuristic": is_heuristic(algorithm, answer),
        "status": str(answer.status),
        "objective": answer.objective,
        "lower_bound": answer.lower_bound,
        "nodes": answer.nodes,
        "generated": answer.generated,
        "node_percent": _node_percent(run, answer.nodes),
        "seconds": _rounded(answer.seconds),
        "search_seconds": _rounded(answer.search_seconds),
        "cpu_seconds": answer.cpu_seconds,
        "late_objective": answer.late_objective,
        "method": answer.method or algorithm.method,
        "time_limit": run.task.time_limit,
        "message": answer.message,
        "seed": run.task.seed,
        "proof": answer.proof,
        "order": answer.order,
        "trace": answer.trace,
        **(answer.stats or {}),
    }


def _rounded(seconds: float | None) -> float | None:
    return None if seconds is None else float(f"{seconds:.6g}")


def _node_percent(run: Run, nodes: int | None) -> float | None:
    """Only for a search over orders: the nodes of a MIP are no share of n!."""
    algorithm, n = run.task.algorithm, run.case.instance.n
    if nodes is None or n > _LARGEST_FACTORIAL:
        return None
    searches_orders = not algorithm.method or Variant.parse(algorithm.method)
    return 100 * nodes / math.factorial(n) if searches_orders else None


def provenance_of(checked: CheckedRuns) -> dict[str, Any]:
    """The top level describes the machine that made most of the runs, which may not be this one."""
    plan, loaded = checked.plan, checked.plan.loaded
    usable = checked.stored
    stored = [(run, usable[run.task.key]) for run in checked.answers if run.task.key in usable]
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


def _without_folders(value: Any) -> Any:
    """Each absolute path in a config is cut to its last part, since results get published."""
    if isinstance(value, dict):
        return {key: _without_folders(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_without_folders(each) for each in value]
    if isinstance(value, str) and value.startswith("/") and "{" not in value:
        return Path(value).name
    return _FOLDERS.sub("", value) if isinstance(value, str) else value
