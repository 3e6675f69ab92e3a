"""What a figure shows, before it is drawn."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Chart:
    """`points` has the columns `x`, `y`, and those that name each point's line and panel.

    In a chart of means it also has the columns of `measures.means`. One that `counts_solved` has
    instead `solved` and `instances`, the totals of each point's line.
    """

    points: pd.DataFrame
    x_label: str
    y_label: str
    caption: str
    counts_solved: bool = False
    drawstyle: str = "default"
    stopped_is_lower_bound: bool = True
