"""Checking the bound of a `levels` result without trusting the solve that made it."""

from noidle.errors import InputError
from noidle.instance import Instance
from noidle.result import Multipliers


def lagrangian_bound(instance: Instance, multipliers: Multipliers) -> int:
    """The lower bound on ΣCj that these multipliers prove, by shortest paths in integers.

    Any multipliers give a valid bound. Those of a result give its `lower_bound`, or a few units
    less where a MIP closed the rest.
    """
    from noidle.equal_first.levels.multipliers import bound_from  # loads Numba

    if not isinstance(multipliers, Multipliers):
        raise InputError("there are no multipliers: only the method `levels` returns them")
    return bound_from(instance, multipliers)
