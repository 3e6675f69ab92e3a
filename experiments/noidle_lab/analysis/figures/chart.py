"""The points and labels of a figure that is made of lines, before it is drawn."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from noidle_lab.config.outputs import Scale


@dataclass(frozen=True, kw_only=True)
class Chart:
    """`points` has the columns `x`, `y`, and those that name each point's line and panel.

    A chart of `means` also has the columns of `measures.means`. The others have `tally`, which is
    added to the name of each point's line. The scales are those to take unless the config says.
    """

    points: pd.DataFrame
    measure: str
    x_label: str
    y_label: str
    caption: str
    shape: Literal["means", "steps", "line"] = "means"
    x_scale: Scale = "auto"
    y_scale: Scale = "auto"
    x_names: tuple[str, ...] = ()  # of the places 0, 1, …, where x is no number
    panels: str | None = None
