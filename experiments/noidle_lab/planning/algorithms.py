"""The algorithms of a config, with their code found and their parameters checked."""

from typing import Any, NamedTuple

from noidle import InputError
from noidle.for_runner import checked_parameters
from noidle_lab.config.algorithms import AlgorithmSpec, spelled_out
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.messages import unknown
from noidle_lab.config.tree import Node
from noidle_lab.planning.arguments import written_arguments
from noidle_lab.planning.own_code import OwnCode, collect
from noidle_lab.planning.tasks import Algorithm


class Entrant(NamedTuple):
    """An algorithm, its own time limit if it has one, and its entry in the config."""

    algorithm: Algorithm
    time_limit: float | str | None
    node: Node


def make_entrants(loaded: LoadedConfig) -> list[Entrant]:
    entrants: dict[str, Entrant] = {}
    for index, entry in enumerate(loaded.config.algorithms):
        node = loaded.tree.at(["algorithms", index])
        specs = spelled_out(entry)
        code = _code(specs[0].function, node.at(["function"])) if specs[0].function else None
        for spec in specs:
            algorithm = _own(spec, code, node) if code else _built_in(spec, node)
            entrants[spec.name] = Entrant(algorithm, spec.time_limit, node)
    return list(entrants.values())


def needs_a_time_limit(algorithm: Algorithm) -> bool:
    """Whether it is a function that cannot be called without one."""
    if (code := algorithm.code) is None or "time_limit" in algorithm.parameters:
        return False
    written = written_arguments(code.modules[code.main].source, code.function)
    return written is not None and "time_limit" in written.required


def _built_in(spec: AlgorithmSpec, node: Node) -> Algorithm:
    method = spec.method or spec.name
    parameters: dict[str, Any] = {}
    for key, value in spec.parameters.items():
        try:
            parameters |= checked_parameters(method, {key: value})
        except InputError as error:
            raise _where_given(key, node).fault(error) from None
    return Algorithm(spec.name, parameters=parameters, method=method)


def _own(spec: AlgorithmSpec, code: OwnCode, node: Node) -> Algorithm:
    for key in code.unknown_parameters(spec.parameters):
        cause = unknown("parameter", key, code.arguments)
        raise _where_given(key, node).fault(f"{spec.function}: {cause}")
    for key in code.missing_parameters(spec.parameters):
        raise node.fault(f"{spec.function} needs {key!r}; give it under `parameters`, or a default")
    return Algorithm(spec.name, code, spec.parameters)


def _code(function: str, node: Node) -> OwnCode:
    file, _, name = function.rpartition(":")
    try:
        return collect(node.folder / file, name)
    except InputError as error:
        raise node.fault(error) from None


def _where_given(key: str, entry: Node) -> Node:
    in_grid = "grid" in entry.value and key in (entry.value["grid"].value or ())
    return entry.at(["grid" if in_grid else "parameters", key])
