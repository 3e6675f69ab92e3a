"""Where the configs that come with noidle are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
CHECKOUT = PACKAGE.parent.parent  # if the package runs from one


def shipped_configs() -> Path:
    in_wheel = PACKAGE / "shipped_configs"
    return in_wheel if in_wheel.is_dir() else CHECKOUT / "configs"
