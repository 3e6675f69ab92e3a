"""The method `heuristic`: good orders without a proof, for any number of jobs and machines.

A beam search (`beam`) builds orders, and a local search (`local_search`) improves the best one.
`method` divides the budget between them. docs/heuristic.md describes both.
"""

from noidle.general.heuristic.method import (
    DEFAULT_SECONDS,
    PARAMETERS,
    improve,
    misfit,
    run,
    warm_up,
)

__all__ = ["DEFAULT_SECONDS", "PARAMETERS", "improve", "misfit", "run", "warm_up"]
