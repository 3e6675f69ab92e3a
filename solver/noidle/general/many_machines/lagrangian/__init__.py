"""A Lagrangian lower bound for any number of machines, which sees how neighbouring jobs fit.

It has two kinds of multiplier: *wait multipliers* on the waits of jobs between adjacent machines,
and a *price* on each job. `costs` derives the bound, `tuning` looks for good multipliers in
floating point, and `exact` proves the bound that they give in integers. `by_sets` sharpens it for
few jobs.
"""

from noidle.general.many_machines.lagrangian.by_sets import over_sets
from noidle.general.many_machines.lagrangian.exact import LagrangianBound
from noidle.general.many_machines.lagrangian.tuning import has_lagrangian_bound, tuned_bound

__all__ = ["LagrangianBound", "has_lagrangian_bound", "over_sets", "tuned_bound"]
