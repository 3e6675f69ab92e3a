"""What a reader must know before trusting the numbers: the one list that every output prints."""

import pandas as pd

from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.config.outputs import TIMES
from noidle_lab.wording import counted

# A run used a second core if its CPU time exceeds its time by this factor plus these seconds.
# The seconds allow for coarse CPU clocks, and for the work around a tiny run.
_CORES_FACTOR, _CORES_SECONDS = 1.25, 0.05
_LATE_FACTOR, _LATE_SECONDS = 1.1, 0.02
_MOST_OF_THE_LIMIT = 0.9  # a function that watches the clock returns a little early
_MOST_NAMED = 5


def caveats(runs: pd.DataFrame, measure: str = "") -> list[str]:
    """A sentence for each thing that makes a comparison of these runs less than fair.

    Given a `measure`, those that cannot bear on it are left out.
    """
    is_effort = bool(measure) and measures.is_effort(measure)
    if is_effort and measure not in TIMES and not runs["status"].isin(endings.STOPPED).any():
        return []  # the counts of finished runs do not depend on speed
    found = []
    instances = runs["digest"].nunique()
    for name, rows in runs[endings.is_quoted(runs)].groupby("algorithm", sort=False):
        text = f"{name}: published values, not run here"
        if (covered := rows["digest"][rows["quoted"].notna()].nunique()) < instances:
            text += (
                f". They cover {covered:,} of the {instances:,} instances, so their mean compares "
                "only with means over the same ones"
            )
        found.append(text + ".")
    if (empty := endings.empty_handed(runs)).any() and not is_effort:
        found.append(
            "A run with no schedule at its limit counts as no better than the worst answer on "
            f"its instance: {_who(runs, empty)}."
        )
    if (late := runs["late_objective"].notna()).any():
        found.append(f"Late answers, past the time limit, do not count: {_who(runs, late)}.")
    # Runs from before CPU time was recorded kept their last answer, however late it came.
    old = runs[runs["cpu_seconds"].isna() & ~late & endings.used_budget(runs)]
    overdue = endings.found_at(old) > _LATE_FACTOR * old["time_limit"] + _LATE_SECONDS
    if overdue.any():
        who = _who(runs, overdue.reindex(runs.index, fill_value=False))
        found.append(f"Late answers were counted in these older runs, to their advantage: {who}.")
    parallel = runs["cpu_seconds"] > _CORES_FACTOR * runs["seconds"] + _CORES_SECONDS
    if parallel.any():
        cores = (runs["cpu_seconds"] / runs["seconds"].clip(lower=_CORES_SECONDS))[parallel].max()
        found.append(
            f"More than one core was used (up to {cores:.1f} s of CPU time a second), which is an "
            f"advantage: {_who(runs, parallel)}."
        )
    if len(cpus := _cpus(runs)) > 1:
        places = [
            f"{cpu} ran {_some(list(runs['algorithm'][runs['cpu'] == cpu].unique()))}"
            for cpu in cpus
        ]
        found.append(
            "Times come from different CPUs, so verdicts that depend on speed are withheld:"
            f" {_some(places, '; ')}."
        )
    return found


def withheld(runs: pd.DataFrame, measure: str) -> str:
    """Why these runs allow no verdict on this measure; empty if they do allow one.

    Quality depends on the CPU too, for runs that go on until their time is up.
    """
    if measure in TIMES and (count := len(_cpus(runs))) > 1:
        return f"the times come from {count} different CPUs"
    timed = runs[(runs["seconds"] > _MOST_OF_THE_LIMIT * runs["time_limit"]) & (runs["cpu"] != "")]
    places = {frozenset(cpus) for _, cpus in timed.groupby("algorithm")["cpu"]}
    if len(places) > 1 and not measures.is_effort(measure):
        return "the algorithms spent their time limits on different CPUs"
    return ""


def _cpus(runs: pd.DataFrame) -> list[str]:
    return [cpu for cpu in runs["cpu"][runs["seconds"].notna()].unique() if cpu]


def _who(runs: pd.DataFrame, chosen: "pd.Series[bool]") -> str:
    counts = chosen.groupby(runs["algorithm"], sort=False).agg(["sum", "size"])
    return _some(
        [f"{name} in {k:,} of {counted(of, 'run')}" for name, k, of in counts.itertuples() if k]
    )


def _some(items: list[str], comma: str = ", ") -> str:
    rest = f" and {len(items) - _MOST_NAMED:,} more" if len(items) > _MOST_NAMED else ""
    return comma.join(items[:_MOST_NAMED]) + rest
