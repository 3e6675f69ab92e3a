"""The method `many_machines`: proves the best order that all machines share, in integers.

`sweep` is the search, and `lagrangian` a lower bound that also serves where no proof is in reach.
docs/many-machines.md gives an overview.
"""

from noidle.general.many_machines.method import (
    PARAMETERS,
    is_within_reach,
    misfit,
    run,
    run_briefly,
    warm_up,
)

__all__ = ["PARAMETERS", "is_within_reach", "misfit", "run", "run_briefly", "warm_up"]
