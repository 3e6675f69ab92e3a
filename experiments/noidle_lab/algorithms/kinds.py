"""Turns the `algorithms` section of a config into algorithms, each by the module of its kind."""

import glob
from collections.abc import Callable
from typing import NamedTuple

from noidle_lab.algorithms import function, method, program, published
from noidle_lab.algorithms.digests import digest_of_matches
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.config.algorithms import AlgorithmSpec, spelled_out
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.tree import Node

# By the config key that chooses the kind.
_KINDS: dict[str, Callable[[AlgorithmSpec, Node], Algorithm]] = {
    "method": method.from_config,
    "function": function.from_config,
    "command": program.from_config,
    "published": published.from_config,
}


class ConfiguredAlgorithm(NamedTuple):
    """An algorithm, its own time limit if it has one, and its place in the config."""

    algorithm: Algorithm
    time_limit: float | str | None
    node: Node


def configured_algorithms(loaded: LoadedConfig) -> list[ConfiguredAlgorithm]:
    found: dict[str, ConfiguredAlgorithm] = {}
    for index, entry in enumerate(loaded.config.algorithms):
        node = loaded.tree.at(["algorithms", index])
        for spec in spelled_out(entry):
            algorithm = _KINDS[spec.kind](spec, node)
            if not isinstance(entry, str):
                algorithm.entry = entry.name
            if spec.depends_on:
                _add_dependencies(algorithm, spec.depends_on, node.at(["depends_on"]))
            found[spec.name] = ConfiguredAlgorithm(algorithm, spec.time_limit, node)
    return list(found.values())


def _add_dependencies(algorithm: Algorithm, patterns: list[str], node: Node) -> None:
    folder = glob.escape(str(node.folder.resolve()))
    for pattern in patterns:
        absolute = pattern if pattern.startswith("/") else f"{folder}/{pattern}"
        if not digest_of_matches([absolute]):
            raise node.fault(f"depends_on: no file matches {node.folder / pattern}")
        algorithm.depends_on += (absolute,)
    algorithm.version["depends_on"] = digest_of_matches(algorithm.depends_on)
