"""From a figure's keys in the config to its PNG and PDF."""

import io
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from noidle_lab.analysis.figures.convergence import convergence_chart
from noidle_lab.analysis.figures.layout import Scene, laid_out
from noidle_lab.analysis.figures.mean_charts import depth_chart, lines_chart
from noidle_lab.analysis.figures.panels import arrange
from noidle_lab.analysis.figures.ratios import has_ratios, ratios_beside
from noidle_lab.analysis.figures.solved_charts import cactus_chart, profile_chart
from noidle_lab.analysis.figures.styles import algorithm_styles, ordered_styles
from noidle_lab.analysis.statistics.intervals import FEWEST_PAIRS
from noidle_lab.analysis.statistics.selection import variants_in
from noidle_lab.config.outputs import FigureSpec

_DOTS_PER_INCH = 200
_CHARTS = {
    "lines": lines_chart,
    "depth": depth_chart,
    "profile": profile_chart,
    "cactus": cactus_chart,
    "convergence": convergence_chart,
}
_MOST_PANELS = 24
_OF_RATIOS = (
    " On the right, the geometric mean of the ratios on the same instances, with its 95% interval "
    f"where there are at least {FEWEST_PAIRS}, which is wide if nearly all of them tie. The key "
    "gives the ratio over all instances."
)
_LOOK = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with matplotlib
    "mathtext.fontset": "stix",
    "figure.dpi": _DOTS_PER_INCH,
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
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
    "legend.title_fontsize": 9,
    "legend.borderaxespad": 0.2,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.2,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


@dataclass(frozen=True)
class Picture:
    file: str
    caption: str
    png: bytes
    pdf: bytes


def make_picture(spec: FigureSpec, runs: pd.DataFrame) -> Picture:
    pdf = io.BytesIO()
    with matplotlib.style.context(["default", _LOOK]):
        figure, caption = draw(spec, runs)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        png = _with_palette(np.asarray(canvas.buffer_rgba()))
        figure.set_layout_engine(None)  # laid out already; `savefig` would draw it twice
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Picture(spec.file, caption, png, pdf.getvalue())


def draw(spec: FigureSpec, runs: pd.DataFrame) -> tuple[Figure, str]:
    """The figure and its caption."""
    chart = _CHARTS[spec.kind](spec, runs)
    if chart.points.empty:
        figure = Figure(figsize=(5, 1))
        caption = f"No run has the values that this figure needs ({chart.measure})."
        figure.text(0.5, 0.5, caption, ha="center", va="center")
        return figure, caption
    variants = variants_in(runs)
    panels = arrange(chart.points, spec.by, chart.panels, variants)
    caption = chart.caption
    if panels[_MOST_PANELS:]:
        caption += (
            f" Only {_MOST_PANELS} of {len(panels)} panels are drawn; narrow it with `where`."
        )
    experiment = list(runs["algorithm"].unique())
    with_ratios = has_ratios(spec, chart, panels)
    scenes = [
        Scene(
            panel,
            algorithm_styles(panel.lines, experiment)
            if spec.by == "algorithm"
            else ordered_styles(chart.points[spec.by].unique()),
            ratios_beside(panel, spec, chart, runs, variants) if with_ratios else [],
        )
        for panel in panels[:_MOST_PANELS]
    ]
    if any(scene.ratios for scene in scenes):
        caption += _OF_RATIOS
    return laid_out(spec, chart, scenes), caption


def _with_palette(pixels: np.ndarray) -> bytes:
    """As a PNG of 256 colours: a third of the size, and no different to the eye."""
    smaller = io.BytesIO()
    image = Image.fromarray(pixels[..., :3]).quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(smaller, "png", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
    return smaller.getvalue()
