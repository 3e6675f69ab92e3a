"""The settings of one call of the runner that are not in a config, such as `--out` or `--jobs`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from noidle_lab.config.loading import Setting


@dataclass(frozen=True, kw_only=True)
class Options:
    """`measure_anew` reuses no stored run, and unlike `fresh` not even after an interruption.

    `scheduler` is an address, or Dask's own client or cluster.
    """

    out: Path
    jobs: int | None = None
    settings: Sequence["Setting"] = ()
    fresh: bool = False
    redo: Sequence[str] = ()
    measure_anew: bool = False
    plot_only: bool = False
    no_time: bool = False
    scheduler: Any = None
