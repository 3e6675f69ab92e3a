"""When a bound from HiGHS may be believed.

HiGHS takes a value for whole, and a constraint for met, if it is within a tolerance. It also
presolves, cuts and prunes on that basis. Our objectives are whole numbers, so this is harmless
while an error of one tolerance moves the objective by far less than 1. Once it can move it by a
whole unit, HiGHS does call wrong answers optimal.

HiGHS also takes numbers below 1e-9 for zero, whatever the tolerance. When it combines two rows with
whole coefficients up to c, it compares ratios that can differ by as little as 1 / c². So c² must
stay well below 1e9, above all in its presolve, which drops rows and variables on such evidence.
"""

import math

MARGIN = 100  # an error of one tolerance may move the objective by 1 / MARGIN

# From HiGHS's default down. It takes numbers below 1e-9 for zero, so we stay ten times above that.
TOLERANCES = (1e-6, 1e-7, 1e-8)

LARGEST_COEFFICIENT = 10_000  # 1 / c² is 10 times HiGHS's zero
LARGEST_TO_PRESOLVE = 1_000  # 1 / c² is 1,000 times HiGHS's zero

_BOUND_SLACK = 0.05  # above 1 / MARGIN; with HiGHS's absolute gap of 0.9, still less than one unit


def safe_tolerance(sensitivity: float, largest_coefficient: float = 1) -> float | None:
    """The `mip_feasibility_tolerance` under which HiGHS's bound for a model can be trusted.

    Parameters
    ----------
    sensitivity
        The most by which the objective can move when one integer variable moves by 1, directly or
        through the constraints. It must be no less than the model's largest coefficient.
    largest_coefficient
        The largest absolute value in the constraint matrix. Above `LARGEST_TO_PRESOLVE`, the
        caller must also turn presolve off.

    Returns
    -------
    float or None
        The loosest tolerance that keeps the margin, or None if there is none. The model's solutions
        can then still be used, once evaluated in integers, but its bound cannot.

    Examples
    --------
    >>> safe_tolerance(400), safe_tolerance(500_000), safe_tolerance(7_000_000)
    (1e-06, 1e-08, None)
    >>> print(safe_tolerance(500_000, largest_coefficient=125_000))
    None
    """
    if largest_coefficient > LARGEST_COEFFICIENT:
        return None
    return next((each for each in TOLERANCES if each * sensitivity * MARGIN <= 1), None)


def whole_bound(bound: float) -> int:
    """A trusted, finite bound from HiGHS, rounded up to a whole number unless it barely is one."""
    return math.ceil(bound - _BOUND_SLACK)
