"""A lower bound from prices on jobs and on the waits between each pair of adjacent machines.

`costs` derives it, `tuning` looks for good prices in floating point, and `exact` proves the bound
that they give in integers. `by_sets` sharpens it for few jobs.
"""

from noidle.general.many_machines.priced.by_sets import over_sets
from noidle.general.many_machines.priced.exact import PricedBound
from noidle.general.many_machines.priced.tuning import could_be_priced, priced_bound

__all__ = ["PricedBound", "could_be_priced", "over_sets", "priced_bound"]
