"""The exact search of `many_machines`: dynamic programming over sets of placed jobs.

A *label* is a way to place a set of jobs, and a *layer* has the labels of one size. A *good*
completion of a label costs less than the upper bound, the best objective known. The search keeps
this true: if any order is below the upper bound, some label that it holds, or has cut off and noted
the bound of, has an optimal completion.

`forward` has the labels, bounds and rules with idle time, and `two_ended` those without. `layers`
holds labels, `extending` makes one layer from the last, `passes` goes through them all, and
`widening` says how many labels a pass may keep.
"""

from noidle.general.many_machines.sweep.passes import Sweep
from noidle.general.many_machines.sweep.shop import MOST_JOBS
from noidle.general.many_machines.sweep.widening import Widening

__all__ = ["MOST_JOBS", "Sweep", "Widening"]
