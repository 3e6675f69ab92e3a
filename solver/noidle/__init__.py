"""Flowshop scheduling for total completion time. `__all__` is the public interface."""

from noidle.certificate import lagrangian_bound
from noidle.constraints import Constraint, Violation, violations
from noidle.context import Progress
from noidle.errors import InputError
from noidle.files.reading import read
from noidle.instance import Instance
from noidle.result import Multipliers, Result, SearchStats, Status
from noidle.schedule import Schedule, evaluate
from noidle.search.variants import THESIS_VARIANTS
from noidle.solving import solve
from noidle.version import __version__

__all__ = [
    "THESIS_VARIANTS",
    "Constraint",
    "InputError",
    "Instance",
    "Multipliers",
    "Progress",
    "Result",
    "Schedule",
    "SearchStats",
    "Status",
    "Violation",
    "__version__",
    "evaluate",
    "lagrangian_bound",
    "read",
    "solve",
    "violations",
]
