"""`heuristic`: a beam search and a local search, for any number of machines and jobs."""

from noidle.general.heuristic.method import (
    DEFAULT_SECONDS,
    PARAMETERS,
    improve,
    misfit,
    run,
    warm_up,
)

__all__ = ["DEFAULT_SECONDS", "PARAMETERS", "improve", "misfit", "run", "warm_up"]
