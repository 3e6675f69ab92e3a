"""Draw docs/workshop.png, the Gantt chart in the README."""

from pathlib import Path

import matplotlib.pyplot as plt

import noidle

ROOT = Path(__file__).parents[1]


def main() -> None:
    (shop,) = noidle.read(ROOT / "examples/instances/workshop.csv")
    ax = noidle.plot_gantt(noidle.solve(shop).schedule, ax=plt.subplots(figsize=(8, 1.9))[1])
    ax.figure.savefig(ROOT / "docs/workshop.png", dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
