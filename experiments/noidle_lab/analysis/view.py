"""Work out what one figure or table shows: its measure, its runs, and the notes that go with it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

from noidle_lab.analysis.caveats import caveats
from noidle_lab.analysis.defaults import measure_for
from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.analysis.statistics.parameters import (
    along_parameters,
    has_the_axes,
    parameter_columns,
)
from noidle_lab.analysis.statistics.selection import shown_in, with_quoted_marked
from noidle_lab.config.outputs import FigureSpec, TableSpec

Spec = TypeVar("Spec", FigureSpec, TableSpec)


@dataclass(frozen=True)
class View(Generic[Spec]):
    """`spec` has its `y` filled in, and names algorithms and axes as `runs` does.

    `runs` also holds the algorithms that a figure divides by; `shown_in` leaves those out.
    """

    spec: Spec
    runs: pd.DataFrame
    notes: list[str]


def view_of(spec: Spec, runs: pd.DataFrame) -> View[Spec]:
    shown = shown_in(spec, runs)
    if spec.kind == "heatmap":  # where any other algorithm would be a panel of one colour
        shown = shown[has_the_axes(spec, shown)]
    measure, notes = measure_for(spec, shown), []
    if measures.is_effort(measure) or spec.kind == "convergence":  # published values have no times
        shown = shown[~endings.is_quoted(shown)]
    known = shown["best_known"].notna()
    if spec.y == "deviation" and not spec.all_instances and known.any() and not known.all():
        lacking, total = shown["digest"][~known].nunique(), shown["digest"].nunique()
        notes.append(
            f"Left out for lack of a best known value: {lacking:,} of {total:,} instances."
        )
        shown = shown[known]
    named = {key: getattr(spec, key, None) for key in ("relative_to", "ratio_to")}
    divisors = runs[runs["algorithm"].isin(named.values()) & runs["digest"].isin(shown["digest"])]
    involved = pd.concat([shown, divisors])
    notes += caveats(involved[~involved.index.duplicated()], measure)
    keys, shown, repeats = along_parameters(spec, with_quoted_marked(shown))
    algorithms = list(shown["algorithm"].unique())
    marked = with_quoted_marked(divisors)
    names = dict(zip(divisors["algorithm"], marked["algorithm"], strict=True))
    keys |= {key: names[name] for key, name in named.items() if name in names}
    if len(marked := marked[~marked["algorithm"].isin(algorithms)]):
        shown = pd.concat(
            [shown, marked.drop(columns=parameter_columns(marked))], ignore_index=True
        )
    spec = spec.model_copy(update={**keys, "y": measure, "algorithms": algorithms})
    return View(spec, shown, notes + repeats)
