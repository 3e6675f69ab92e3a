"""Work out what one figure or table shows: its measure, its runs, and the notes that go with it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

from noidle_lab.analysis.caveats import caveats
from noidle_lab.analysis.defaults import measure_for
from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.analysis.statistics.parameters import along_parameters, parameter_columns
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
    divisors = runs[
        runs["algorithm"].isin(spec.algorithms_used() - set(spec.algorithms))
        & runs["digest"].isin(shown["digest"])
    ]
    involved = pd.concat([shown, divisors])
    notes += caveats(involved[~involved.index.duplicated()], measure)
    keys, shown, repeats = along_parameters(spec, with_quoted_marked(shown))
    algorithms = list(shown["algorithm"].unique())
    marked = with_quoted_marked(divisors)
    names = dict(zip(divisors["algorithm"], marked["algorithm"], strict=True))
    for key in ("relative_to", "ratio_to"):
        if name := names.get(getattr(spec, key, None)):
            keys[key] = name
    if len(marked := marked[~marked["algorithm"].isin(algorithms)]):
        shown = pd.concat(
            [shown, marked.drop(columns=parameter_columns(marked))], ignore_index=True
        )
    spec = spec.model_copy(update={**keys, "y": measure, "algorithms": algorithms})
    return View(spec, shown, notes + repeats)
