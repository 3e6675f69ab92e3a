"""`many_machines`: the best permutation on any number of machines, proved in integers."""

from noidle.general.many_machines.method import (
    PARAMETERS,
    is_within_reach,
    misfit,
    run,
    run_briefly,
    warm_up,
)

__all__ = ["PARAMETERS", "is_within_reach", "misfit", "run", "run_briefly", "warm_up"]
