"""Draw the figure that a config asks for, whatever its kind, as a PNG and a PDF."""

import io
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from noidle_lab.analysis.figures import fonts
from noidle_lab.analysis.figures.boxes import box_plot
from noidle_lab.analysis.figures.convergence import convergence_chart
from noidle_lab.analysis.figures.heat_maps import heat_map
from noidle_lab.analysis.figures.layout import MOST_PANELS, finish
from noidle_lab.analysis.figures.lines import draw_lines
from noidle_lab.analysis.figures.mean_charts import depth_chart, lines_chart
from noidle_lab.analysis.figures.near_root_plots import near_root_plot
from noidle_lab.analysis.figures.solved_charts import cactus_chart, profile_chart
from noidle_lab.analysis.statistics.selection import with_quoted_marked
from noidle_lab.analysis.view import view_of
from noidle_lab.config.outputs import FigureSpec

_DOTS_PER_INCH = 200
# A kind is either a chart of lines, which `draw_lines` draws, or it draws itself.
_CHARTS = {
    "lines": lines_chart,
    "depth": depth_chart,
    "profile": profile_chart,
    "cactus": cactus_chart,
    "convergence": convergence_chart,
}
_OTHER_KINDS = {"box": box_plot, "heatmap": heat_map} | dict.fromkeys(
    ("discards", "savings"), near_root_plot
)
_LOOK = {
    "mathtext.fontset": "stix",
    "figure.dpi": _DOTS_PER_INCH,
    "axes.titlesize": "medium",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "legend.frameon": False,
    "legend.handlelength": 2.2,
    "legend.borderaxespad": 0.2,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.2,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


@dataclass(frozen=True)
class Picture:
    """A drawn figure. `missing` holds the characters that no installed font has."""

    file: str
    caption: str
    png: bytes
    pdf: bytes
    missing: str


def make_picture(spec: FigureSpec, runs: pd.DataFrame) -> Picture:
    pdf = io.BytesIO()
    size = 8 if spec.width else 10  # a figure that is made to measure is not scaled down later
    sizes = {"font.size": size, "figure.titlesize": size + 1, "font.family": fonts.FAMILIES}
    sizes |= dict.fromkeys(["legend.fontsize", "legend.title_fontsize"], 0.9 * size)
    with matplotlib.style.context(["default", _LOOK, sizes]), fonts.without_glyph_warnings():
        figure, caption = draw(spec, runs)
        families, missing = fonts.fonts_for(fonts.unusual_characters(figure))
        if families:  # first, since text beside a formula is set in the first font alone
            matplotlib.rcParams["font.family"] = [*families, *fonts.FAMILIES]
            matplotlib.rcParams["pdf.fonttype"] = 42 if all(map(fonts.is_truetype, families)) else 3
            figure, caption = draw(spec, runs)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        png = _with_palette(np.asarray(canvas.buffer_rgba()))
        figure.set_layout_engine(None)  # laid out already; `savefig` would draw it twice
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Picture(spec.file, caption, png, pdf.getvalue(), missing)


def draw(spec: FigureSpec, runs: pd.DataFrame) -> tuple[Figure, str]:
    """The figure and its caption."""
    view = view_of(spec, runs)
    spec, experiment = view.spec, list(with_quoted_marked(runs)["algorithm"].unique())
    if spec.kind in _CHARTS:
        drawing = draw_lines(_CHARTS[spec.kind](spec, view.runs), spec, view.runs, experiment)
    else:
        drawing = _OTHER_KINDS[spec.kind](spec, view.runs, experiment)
    if drawing is None:
        figure = Figure(figsize=(5, 1))
        caption = f"No run has the values that this figure needs ({spec.measure})."
        figure.text(0.5, 0.5, caption, ha="center", va="center")
        return figure, caption
    notes = view.notes
    if drawing.wanted > MOST_PANELS:
        notes.append(
            f"Only {MOST_PANELS} of {drawing.wanted} panels are drawn; narrow it with `where`."
        )
    finish(drawing, spec.title, notes)
    return drawing.figure, drawing.caption


def _with_palette(pixels: np.ndarray) -> bytes:
    """As a PNG of 256 colours: a third of the size, and no different to the eye."""
    smaller = io.BytesIO()
    image = Image.fromarray(pixels[..., :3]).quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(smaller, "png", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
    return smaller.getvalue()
