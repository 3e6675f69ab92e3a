"""The code and the libraries that a method's results depend on."""

from collections.abc import Mapping

from noidle.runtime.fingerprint import Reach, reach
from noidle.solving.methods import module_of


def method_reach(name: str, parameters: Mapping[str, object]) -> Reach:
    # `solve` can name every method, but runs only this one.
    shared = reach(["noidle:solve"], by_name_too=False)
    return shared.joined(reach([f"{module_of(name, parameters)}:*"]))
