"""A lower bound from prices on jobs and on the waits between each pair of adjacent machines.

`costs` derives it, `tuning` looks for good prices in floating point, and `exact` proves the bound
that they give in integers.
"""

from noidle.general.many_machines.priced.exact import PricedBound
from noidle.general.many_machines.priced.tuning import could_be_priced, priced_bound

__all__ = ["PricedBound", "could_be_priced", "priced_bound"]
