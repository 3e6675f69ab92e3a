"""The thesis's problem as a walk over levels, the form in which all its methods work.

Job j is a step of d_j = b_j − a. The level after a job is how long the next one waits for
machine 2. Levels stay at 0 or above, the last one excepted, and ΣCj is `base_cost` plus the
sum of the levels after each job.
"""

from noidle.arrays import Ints
from noidle.instance import Instance


def steps_of(instance: Instance) -> Ints:
    return instance.b - instance.a


def base_cost(instance: Instance) -> int:
    return instance.a * instance.n * (instance.n + 3) // 2
