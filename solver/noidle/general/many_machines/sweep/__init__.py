"""The exact search: dynamic programming over sets of placed jobs.

A *label* is a way to place a set of jobs. The *ceiling* is the best known objective, and a *good*
completion of a label is one that costs less. The search keeps this true: if any order is below the
ceiling, some label that it holds, or has cut off and noted the bound of, has an optimal completion.

`forward` has the labels, bounds and rules with idle time, and `two_ended` those without. `layers`
holds labels, `extending` makes one layer from the last, `passes` goes through them all, and
`widening` says how many labels a pass may keep.
"""

from noidle.general.many_machines.sweep.passes import Sweep
from noidle.general.many_machines.sweep.shop import MOST_JOBS
from noidle.general.many_machines.sweep.widening import Widening

__all__ = ["MOST_JOBS", "Sweep", "Widening"]
