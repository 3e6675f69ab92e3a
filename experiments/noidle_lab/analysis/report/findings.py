"""Say in sentences what was studied and what was found, for the report and the terminal."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from noidle.for_runner import Variant
from noidle_lab.analysis.caveats import withheld
from noidle_lab.analysis.notation import mean_cell, number
from noidle_lab.analysis.report.tables import problem_of
from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.analysis.statistics.comparison import Comparison
from noidle_lab.analysis.statistics.selection import distinct, variants_in, with_quoted_marked
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.storage.runs_table import has_schedule
from noidle_lab.wording import counted

_MOST_NAMED = 8
_MOST_RECORDS, _MOST_JOBS_SHOWN = 5, 100
_BOUNDS = {"B": "the simple bound", "I": "the improved bound", "L": "the LP bound"}
_ENDINGS = {
    RunStatus.OPTIMAL: "ended with a proved optimum",
    RunStatus.FEASIBLE: "gave a schedule without a proof",
    RunStatus.TIME_LIMIT: "hit the time limit unfinished",
    RunStatus.MEMORY_LIMIT: "ran out of memory",
    RunStatus.ERROR: "failed",
    RunStatus.WRONG: "gave a wrong answer",
    RunStatus.SKIPPED: "did not take place",
}


def studied(runs: pd.DataFrame) -> list[str]:
    if runs.empty:
        return ["There are no runs."]
    names, instances = list(runs["algorithm"].unique()), runs["digest"].nunique()
    who = _listed(names) if len(names) <= 2 * _MOST_NAMED else counted(len(names), "algorithm")
    machines = "machine" if runs["m"].max() == 1 else "machines"
    text = (
        f"{who} ran on {counted(instances, 'flowshop instance')} with {_span(runs['n'])} jobs and "
        f"{_span(runs['m'])} {machines}."
    )
    text = " ".join([text, *(problem_of(runs) or ["The objective is the total completion time."])])
    if runs["a"].notna().all():
        text += f" On the first machine all jobs take the same time a, here {_span(runs['a'])}."
    if (each := runs.groupby(["algorithm", "digest"]).size()).max() > 1:
        text += f" Each algorithm ran {_span(each)} times on each instance."
    if runs["time_limit"].notna().any():
        text += f" The time limit was {_span(runs['time_limit'], '{:,.4g}'.format)} s a run."
    return [text, *_notation(variants_in(runs))]


def how_runs_ended(runs: pd.DataFrame) -> str:
    statuses = runs["status"].mask(endings.used_budget(runs), RunStatus.FEASIBLE).value_counts()
    if len(statuses) < 2:
        subject = "The run" if len(runs) == 1 else f"All {len(runs):,} runs"
        text = "".join(f"{subject} {_ENDINGS[status]}." for status in statuses.index)
    else:
        parts = [f"{statuses[key]:,} {text}" for key, text in _ENDINGS.items() if key in statuses]
        text = f"Of {len(runs):,} runs, {_listed(parts)}."
    optimal = runs[runs["status"] == RunStatus.OPTIMAL]
    if count := optimal["permutation_only"].sum():
        text += f" For {counted(count, 'run')}, “optimal” holds only among permutation schedules."
    if count := (optimal["proof"] == "unchecked").sum():
        text += f" For {counted(count, 'run')}, the proof rests on your own code, unchecked."
    return text


def ranking(runs: pd.DataFrame, measure: str) -> str:
    """The algorithms' overall means, the best first. Those that lack runs come last."""
    if reason := withheld(runs, measure):
        return f"The algorithms are not ranked: {reason}."
    seen = measures.measurable(measures.observe(with_quoted_marked(runs), measure))
    means = measures.means(seen, ["algorithm"], measure).dropna(subset="mean")
    means = means.assign(lacking=means["runs"] - means["finished"]).sort_values(["lacking", "mean"])
    if means.empty:
        return ""
    shown = means.head(_MOST_NAMED)
    parts = [
        f"{mean_cell(row, measure)} for {row['algorithm']}" for row in shown.to_dict("records")
    ]
    text = f"The {measures.name_of_mean(measure)} of the {measures.label(measure, runs)}: "
    text += "; ".join(parts) + (
        "; the others are in the summary." if len(means) > len(shown) else "."
    )
    if shown["lacking"].any():
        text += " A mean with brackets rests on only that many, and compares with no other."
    return text


def tested(comparison: Comparison, file: str) -> list[str]:
    """The first pairs are those of the best ranked algorithm. Few are told if none differs."""
    differ = any(pair.significant for pair in comparison.pairs)
    lines = [pair.sentence for pair in comparison.pairs[: _MOST_NAMED if differ else 3]]
    if rest := len(comparison.pairs) - len(lines):
        lines.append(f"{file}.md has {counted(rest, 'more pair')}.")
    return [*lines, f"{comparison.method} {comparison.warning}".strip()]


def record_lines(runs: pd.DataFrame) -> list[str]:
    """For the terminal, which has no room for a long order."""
    better = records(runs)
    lines = [
        f"BETTER THAN THE BEST KNOWN: {run['algorithm']} on {run['instance']}, seed {run['seed']}: "
        f"{run['objective']} against {run['best_known']}; order "
        + (run["order"] if 0 < run["order"].count(" ") < _MOST_JOBS_SHOWN else "in report.html")
        for run in better[:_MOST_RECORDS]
    ]
    if rest := len(better) - len(lines):
        lines.append(f"BETTER THAN THE BEST KNOWN: {counted(rest, 'more run')}; see report.html")
    return lines


def records(runs: pd.DataFrame) -> list[dict[Any, Any]]:
    """The runs that beat a best known value: each instance's best, then the next, and so on."""
    beats = runs["objective"].astype(float) < runs["best_known"].astype(float)
    better = runs[beats & has_schedule(runs)].sort_values("objective", kind="stable")
    places = better.assign(place=better.groupby("digest").cumcount())
    return places.sort_values(["place", "n", "m", "instance"]).to_dict("records")


def _notation(variants: dict[str, Variant]) -> list[str]:
    if not variants:
        return []
    example = max(variants.values(), key=lambda variant: variant.max_block > 0)
    used = {variant.bound for variant in variants.values()}
    bounds = _listed([f"{letter} {text}" for letter, text in _BOUNDS.items() if letter in used])
    text = (
        f"A name such as {example.name} stands for a variant of the branch and bound in Okada's "
        f"thesis. The letter is its lower bound: {bounds}."
    )
    if example.max_block:
        text += (
            " The digits say how far its dominance rules reach: the longest block of jobs, β, "
            "and the widest gap, γ. Without digits it has no rules."
        )
    return [text + " Figures and tables write it as an A, with the letter as a superscript."]


def _span(column: "pd.Series[Any]", written: Callable[[Any], str] = number) -> str:
    values = distinct(column)
    return " to ".join(dict.fromkeys(map(written, (values[0], values[-1]))))


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
