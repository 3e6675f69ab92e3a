"""Flowshop scheduling for total completion time. `__all__` is the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from noidle.constraints import Constraint, Violation, violations
    from noidle.context import Progress
    from noidle.equal_first.certificate import lagrangian_bound
    from noidle.equal_first.search.variants import THESIS_VARIANTS
    from noidle.errors import InputError
    from noidle.files.reading import read
    from noidle.instance import Instance
    from noidle.result import Multipliers, Result, SearchStats, Status
    from noidle.schedule import Schedule, evaluate
    from noidle.solving.solve import solve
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

# Names load on first use, so that `--help` need not wait for NumPy.
_MODULE_OF = {
    "lagrangian_bound": "equal_first.certificate",
    "Constraint": "constraints",
    "Violation": "constraints",
    "violations": "constraints",
    "Progress": "context",
    "InputError": "errors",
    "read": "files.reading",
    "Instance": "instance",
    "Multipliers": "result",
    "Result": "result",
    "SearchStats": "result",
    "Status": "result",
    "Schedule": "schedule",
    "evaluate": "schedule",
    "THESIS_VARIANTS": "equal_first.search.variants",
    "solve": "solving.solve",
    "__version__": "version",
}

if not TYPE_CHECKING:  # or type checkers would accept any name

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'noidle' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"noidle.{_MODULE_OF[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
