"""`--against`: compare an experiment's output folder with an earlier one."""

from pathlib import Path

import pandas as pd

from noidle import InputError
from noidle_lab.regression.comparison import Comparison, has_results, worth_timing
from noidle_lab.regression.exact import common_runs, exact_changes
from noidle_lab.regression.measurement import Measurement, load_measurement
from noidle_lab.regression.quality import MARGIN, MARGIN_ON_ANOTHER_CPU, quality_changes
from noidle_lab.regression.speed import SpeedChange, speed_change


def compare(baseline: Measurement, folder: Path, judge_time: bool) -> Comparison:
    current = load_measurement(folder)
    pairs = common_runs(baseline.runs, current.runs)
    if not has_results(pairs):
        raise InputError(
            f"{baseline.folder} has no finished runs in common with {folder}, so nothing was "
            "checked; a baseline needs the same instances and algorithms"
        )
    notes = [
        f"Runs that only {name} has, and are not compared: {len(side.runs) - len(pairs):,}."
        for name, side in (("the baseline", baseline), ("this experiment", current))
        if len(side.runs) > len(pairs)
    ]
    same_cpu = len(baseline.cpus | current.cpus) == 1
    qualities = quality_changes(pairs, MARGIN if same_cpu else MARGIN_ON_ANOTHER_CPU)
    timeable = worth_timing(pairs)
    speeds = _speeds(baseline, current, timeable) if judge_time else None
    if speeds == {} and len(timeable):
        notes.append("Time is not judged: both sides need `timing_rounds`, with one calibration.")
    if judge_time and not same_cpu:
        before, after = (" and ".join(sorted(side.cpus)) for side in (baseline, current))
        notes.append(
            f"The CPUs differ ({before} → {after}): times are only indicative, and "
            "verdicts on them are withheld."
        )
    if qualities and not same_cpu:
        notes.append(f"On another CPU, quality must differ by {MARGIN_ON_ANOTHER_CPU:g}% to count.")
    limits = pairs.loc[pairs["by_chance"], ["time_limit_before", "time_limit"]].fillna(0)
    if other_limits := int((limits["time_limit_before"] != limits["time_limit"]).sum()):
        notes.append(f"Runs whose quality is compared under two time limits: {other_limits:,}.")
    return Comparison(
        baseline=str(baseline.folder),
        pairs=pairs,
        changes=exact_changes(pairs, baseline.highs_setup == current.highs_setup),
        qualities=qualities,
        speeds=speeds,
        same_cpu=same_cpu,
        notes=notes,
    )


def _speeds(
    baseline: Measurement, current: Measurement, pairs: pd.DataFrame
) -> dict[str, SpeedChange]:
    before, after = baseline.timings, current.timings
    if not (before and after and before.calibration_version == after.calibration_version):
        return {}
    return {
        str(algorithm): change
        for algorithm, runs in pairs.groupby("algorithm", sort=False)
        if (change := speed_change(before, after, str(algorithm), list(runs["label"])))
    }
