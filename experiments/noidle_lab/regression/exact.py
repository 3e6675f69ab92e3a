"""The part of a comparison that no noise can touch: optima, statuses and node counts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from noidle_lab.planning.tasks import FINISHED, RunStatus
from noidle_lab.regression.quality import with_chance

_Run = Mapping[Any, Any]
_KEYS = ["instance", "digest", "algorithm", "seed"]
_COMPARED = ["status", "objective", "lower_bound", "nodes", "seconds", "method", "time_limit"]

# Their searches follow prices or LPs in floating point, which another machine may round otherwise.
_STEERED_BY_FLOATS = ("mip", "two_machine", "many_machines")


@dataclass(frozen=True)
class Change:
    instance: str
    algorithm: str
    text: str
    is_regression: bool

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.instance}: {self.text}"


def common_runs(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """A row per run that both have; the earlier run's columns end in `_before`."""
    columns = _KEYS + _COMPARED
    after = after[after["status"] != RunStatus.QUOTED]
    pairs = after[[*columns, "repeat"]].merge(before[columns], on=_KEYS, suffixes=("", "_before"))
    return with_chance(pairs).assign(
        both_finished=pairs["status"].isin(FINISHED) & pairs["status_before"].isin(FINISHED),
        label=list(map(run_label, pairs["instance"], pairs["repeat"], pairs["seed"])),
    )


def run_label(instance: str, repeat: int, seed: int) -> str:
    """Tells apart the runs of one algorithm."""
    return instance if seed == repeat else f"{instance}, seed {seed}"


def exact_changes(pairs: pd.DataFrame, same_highs: bool) -> list[Change]:
    return [
        Change(run["label"], run["algorithm"], text, is_regression)
        for run in pairs.to_dict("records")
        for text, is_regression in _changes(run, same_highs)
    ]


def _changes(run: _Run, same_highs: bool) -> Iterator[tuple[str, bool]]:
    before, after = _rank(run["status_before"]), _rank(run["status"])
    statuses = f"{run['status_before']} → {run['status']}"
    objectives = f"{run['objective_before']} → {run['objective']}"
    if run["by_chance"] and (run["clocked"] or run["status_before"] == RunStatus.OPTIMAL):
        pass  # such a run ends just before its limit or just after it
    elif after < before:
        yield f"no longer solved: {statuses}", True
    elif run["clocked"] and run["objective"] is None and run["objective_before"] is not None:
        yield f"no longer gives a schedule: {statuses}", True
    elif after > before:
        yield f"now solved: {statuses}", False
    if _contradict(run):
        both_optimal = run["status"] == run["status_before"] == RunStatus.OPTIMAL
        what = "the optimum changed" if both_optimal else "an objective is below the other's bound"
        yield f"{what}: {objectives}", True
    elif run["by_chance"]:
        return
    elif run["both_finished"] and run["objective"] != run["objective_before"]:
        worse = run["objective"] > run["objective_before"]
        yield f"a {'worse' if worse else 'better'} objective: {objectives}", worse
    if run["both_finished"] and None not in (run["nodes"], run["nodes_before"]):
        yield from _node_changes(run, same_highs)


def _node_changes(run: _Run, same_highs: bool) -> Iterator[tuple[str, bool]]:
    counts = f"{run['nodes_before']:,} → {run['nodes']:,}"
    if run["nodes"] < run["nodes_before"]:
        yield f"fewer nodes: {counts}", False
    elif run["nodes"] > run["nodes_before"]:
        if run["method"] != run["method_before"] and run["algorithm"] == "auto":
            methods = f"{run['method_before']} → {run['method']}"
            yield f"more nodes, but in another method ({methods}): {counts}", False
        elif same_highs or run["method"] not in _STEERED_BY_FLOATS:
            yield f"more nodes: {counts}", True
        else:
            yield f"more nodes, but in another HiGHS or on another machine: {counts}", False


def _rank(status: str) -> int:
    return (status in FINISHED) + (status == RunStatus.OPTIMAL)


def _contradict(run: _Run) -> bool:
    """Whether a schedule of one run beats what the other proved."""
    if RunStatus.WRONG in (run["status"], run["status_before"]):
        return False
    objectives = [run[key] for key in ("objective", "objective_before") if run[key] is not None]
    bounds = [run[key] for key in ("lower_bound", "lower_bound_before") if run[key] is not None]
    return bool(objectives and bounds and min(objectives) < max(bounds))
