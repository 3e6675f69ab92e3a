"""The list of methods: find one by its name, check its parameters, and load it.

Each method is a module, which is imported only when it is used.
"""

from __future__ import annotations

import difflib
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol, cast

from noidle.equal_first.search.variants import THESIS_VARIANTS, Variant
from noidle.errors import InputError
from noidle.runtime.clock import import_off_the_clock

if TYPE_CHECKING:  # `--help` lists the methods, and must not load NumPy
    from noidle.context import Context
    from noidle.instance import Instance
    from noidle.outcome import Outcome

_MODULES = {
    "auto": "noidle.solving.auto",
    "closed_form": "noidle.general.closed_form",
    "dominance": "noidle.general.dominance",
    "heuristic": "noidle.general.heuristic",
    "iterated_greedy": "noidle.general.baselines.iterated_greedy",
    "levels": "noidle.equal_first.levels.method",
    "lr": "noidle.general.baselines.lr",
    "many_machines": "noidle.general.many_machines",
    "mip": "noidle.general.mip",
    "neh": "noidle.general.baselines.neh",
    "subsets": "noidle.equal_first.subsets",
    "two_machine": "noidle.general.two_machine",
}
METHODS = tuple(_MODULES)
# These seek no proof, so reaching the time limit with a schedule is no failure.
HEURISTICS = ("heuristic", "iterated_greedy", "lr", "neh")


class Method(Protocol):
    """What a method's module must provide.

    A method with settings also has `PARAMETERS`, from each name to its `Parameter`. A method with
    compiled code also has `warm_up()`, which runs a tiny case that reaches all of that code.
    """

    def misfit(self, instance: Instance) -> str | None:
        """Why the method cannot take this instance, or None if it can."""

    def run(self, instance: Instance, context: Context) -> Outcome:
        """The best order and bound that the context leaves room for."""


def canonical_name(name: str) -> str:
    """The standard spelling of a method's name: `A^I_22` and `i22` are `I22`."""
    typed = str(name).strip()
    if typed.lower() in _MODULES:
        return typed.lower()
    if variant := Variant.parse(typed):
        return variant.name
    known = {method.lower(): method for method in (*METHODS, *THESIS_VARIANTS)}
    nearest = difflib.get_close_matches(typed.lower(), known, n=1, cutoff=0.5)
    hint = f" Did you mean {known[nearest[0]]!r}?" if nearest else ""
    raise InputError(
        f"unknown method {typed!r}.{hint} The methods are {', '.join(METHODS)}, "
        "and the thesis's variants such as B, I22 and L43."
    )


def checked_parameters(name: str, given: object) -> dict[str, Any]:
    """The parameters as the method with this canonical name gets them."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"parameters must be a mapping from names to values, not {given!r}")
    checked = {}
    for key, value in (given or {}).items():
        known = getattr(load(name), "PARAMETERS", {})
        if key not in known:
            offer = f"it has {', '.join(known)}" if known else "it has none"
            raise InputError(f"method {name} has no parameter {key!r}; {offer}")
        try:
            checked[key] = known[key].read(value)
        except ValueError as wanted:
            raise InputError(f"parameter {key} of {name} must be {wanted}, not {value!r}") from None
    return checked


def misfit(name: str, instance: Instance) -> str | None:
    return load(name).misfit(instance)


def module_of(name: str, parameters: Mapping[str, object]) -> str:
    if name in _MODULES:
        return _MODULES[name]
    if parameters.get("lp") == "highs":
        return "noidle.equal_first.search.with_highs"
    return "noidle.equal_first.search.method"


def load(name: str, parameters: Mapping[str, object] | None = None) -> Method:
    """The method with this canonical name."""
    return _loaded(name, module_of(name, parameters or {}))


@cache
def _loaded(name: str, module: str) -> Method:
    imported, variant = import_off_the_clock(module), Variant.parse(name)
    return cast(Method, imported.Search(variant) if variant else imported)
