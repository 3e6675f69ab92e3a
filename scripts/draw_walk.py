"""Draw docs/walk.png: two optimal schedules as walks over levels.

Usage: scripts/in-venv python scripts/draw_walk.py
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import noidle
from thesis_instances import thesis_instance


def draw(axes, a: int) -> None:
    instance = thesis_instance(40, a)
    result = noidle.solve(instance, "levels")
    steps = instance.b[list(result.order)] - a
    levels = np.cumsum([result.schedule.start[1].min() - a, *steps])
    axes.axhspan(0, steps.max() - steps.min(), color="0.92")
    axes.axhline(0, color="0.3", linewidth=0.8)
    axes.plot(levels, "o-", color="#0072B2", markersize=3, linewidth=1.2)
    axes.text(20, steps.max() - steps.min(), "band", ha="center", va="top", color="0.3")
    rising = steps.sum() > 0
    place = (len(steps) - 3, levels[-3]) if rising else (3, levels[2])
    axes.text(*place, "climb" if rising else "descent", ha="right" if rising else "left")
    axes.set(xlabel="Position i", title=f"a = {a}, D = {steps.sum()}".replace("-", "−"))
    axes.spines[["top", "right"]].set_visible(False)


if __name__ == "__main__":
    figure = Figure(figsize=(8, 3), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    draw(left, 42)
    draw(right, 48)
    left.set_ylabel("Level $h_i$")
    figure.savefig(Path(__file__).parent.parent / "docs" / "walk.png", dpi=130)
