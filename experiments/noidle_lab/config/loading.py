"""Loads a config: finds its file, follows `extends`, applies `--set`, and checks the result."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from noidle import InputError
from noidle_lab.config.algorithms import AlgorithmSpec, spelled_out
from noidle_lab.config.messages import explained, unknown
from noidle_lab.config.outputs import Exhibit
from noidle_lab.config.reading import FREE_SECTIONS, MAX_DEPTH, parse_tree, read_tree, tree_of
from noidle_lab.config.schema import Config
from noidle_lab.config.shipped import shipped_configs
from noidle_lab.config.sources import KINDS_OF_SOURCE, unsuited_keys
from noidle_lab.config.tree import Node, merged, replaced

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]
Setting = str | tuple[str, Any]  # `KEY=VALUE` as typed after --set, or a key and a Python value


@dataclass(frozen=True)
class LoadedConfig:
    """A valid config, the tree that tells where each value came from, and its file."""

    config: Config
    tree: Node
    path: Path | None
    settings: tuple[str, ...]


def load_config(source: ConfigSource, settings: Sequence[Setting] = ()) -> LoadedConfig:
    """`source` is a file, a shipped config's name or a mapping. Settings apply in turn."""
    if isinstance(source, Mapping):
        path, tree = None, tree_of(source, "config")
    else:
        path = _find(os.fspath(source), Path())
        tree = read_tree(path)
    tree = _extended(tree, ())
    if "name" not in tree.value:
        name = tree.holding(path.stem if path else "experiment")
        tree = tree.holding(tree.value | {"name": name})
    for setting in settings:
        tree = _with_setting(tree, setting)
    try:
        config = Config.model_validate(tree.plain())
    except ValidationError as error:
        raise explained(error, tree) from None
    config = _with_grids_spelled_out(config)
    _check_algorithm_names(config, tree)
    _check_file_names(config, tree)
    return LoadedConfig(config, tree, path, tuple(map(_as_text, settings)))


def as_yaml(value: Any) -> str:
    """A Python value as it would be typed after `--set`. A function is shown by its name."""

    def name(function: object) -> str:
        return f"<{getattr(function, '__qualname__', type(function).__name__)}>"

    return json.dumps(tree_of(value, "config").plain(), default=name, ensure_ascii=False)


def _as_text(setting: Setting) -> str:
    return setting if isinstance(setting, str) else f"{setting[0]}={as_yaml(setting[1])}"


def _find(name: str, folder: Path) -> Path:
    path = folder / name
    shipped = {file.stem: file for file in sorted(shipped_configs().glob("*.yaml"))}
    if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112 (these never raise)
        return path
    if name.removesuffix(".yaml") in shipped:
        return shipped[name.removesuffix(".yaml")]
    raise InputError(f"{path}: no such file, and {unknown('shipped config', name, shipped)}")


def _extended(tree: Node, descendants: tuple[Path, ...]) -> Node:
    if tree.value is None:
        raise tree.fault("the config is empty; it needs at least `instances` and `algorithms`")
    if not isinstance(tree.value, dict):
        raise tree.fault("a config consists of `key: value` lines, such as `algorithms: [I22]`")
    own = dict(tree.value)
    if (extends := own.pop("extends", None)) is None:
        return tree
    if not isinstance(extends.value, str):
        raise extends.fault("extends: expected the path of one config")
    try:
        path = _find(extends.value, extends.folder)
    except InputError as error:
        raise extends.fault(f"extends: {error}") from None
    if path.resolve() in descendants or len(descendants) >= MAX_DEPTH:
        raise extends.fault(f"extends: the chain is a circle, or over {MAX_DEPTH} files long")
    base = _extended(read_tree(path), (*descendants, path.resolve()))
    # With the base's name, this experiment would write over the base's results.
    inherited = {key: node for key, node in base.value.items() if key != "name"}
    return _with_sources_switched(base, merged(base.holding(inherited), tree.holding(own)))


def _with_setting(tree: Node, setting: Setting) -> Node:
    place = f"--set {_as_text(setting)}"
    path, equals, text = _as_text(setting).partition("=")
    keys = path.strip().split(".")
    if not (equals and all(keys) and text.strip() and len(keys) < MAX_DEPTH):
        raise InputError(f"{place}: expected KEY=VALUE, such as instances.n=9-11")
    if keys[0] == "extends":
        raise InputError(f"{place}: `extends` can only be given in a file")
    if isinstance(setting, str):
        key = "" if FREE_SECTIONS.intersection(keys) else keys[-1]
        value = parse_tree(text, lambda _: place, Path(), key)
    else:
        value = tree_of(setting[1], place, tuple(keys))
    return _with_sources_switched(tree, replaced(tree, keys, value) or tree)


def _with_sources_switched(before: Node, after: Node) -> Node:
    """Where a change names another kind of source, drop the keys that only suited the old one."""

    def switched(old: Node, new: Node) -> Node:
        if isinstance(old.value, list) and isinstance(new.value, list):
            is_same_list = len(old.value) == len(new.value)
            return new.holding(list(map(switched, old.value, new.value))) if is_same_list else new
        if not (isinstance(old.value, dict) and isinstance(new.value, dict)):
            return new
        inherited = {key for key, node in new.value.items() if node is old.value.get(key)}
        own = {key: node.plain() for key, node in new.value.items() if key not in inherited}
        stale = unsuited_keys(inherited, own) if own.keys() & KINDS_OF_SOURCE else set()
        return new.holding({key: node for key, node in new.value.items() if key not in stale})

    if "instances" not in before.value.keys() & after.value.keys():
        return after
    sources = switched(before.value["instances"], after.value["instances"])
    return after.holding(after.value | {"instances": sources})


def _with_grids_spelled_out(config: Config) -> Config:
    """In a figure's or table's `algorithms`, the name of a grid stands for all its members."""
    members: dict[str, list[str]] = {}
    for entry in config.algorithms:
        if not isinstance(entry, str) and entry.grid and entry.name not in config.algorithms:
            members.setdefault(entry.name, []).extend(each.name for each in spelled_out(entry))

    def spelled(spec: Exhibit) -> Exhibit:
        names = (member for name in spec.algorithms for member in members.get(name, [name]))
        return spec.model_copy(update={"algorithms": list(dict.fromkeys(names))})

    exhibits = {key: list(map(spelled, getattr(config, key))) for key in ("figures", "tables")}
    return config.model_copy(update=exhibits)


def _check_algorithm_names(config: Config, tree: Node) -> None:
    names: dict[str, AlgorithmSpec] = {}
    for index, entry in enumerate(config.algorithms):
        for each in spelled_out(entry):
            first = names.setdefault(each.name, each)
            if first is not each and (each.function or first != each):  # `[I22, thesis]` is fine
                cause = f"two algorithms are named {each.name!r}; give each a `name` of its own"
                raise tree.at(["algorithms", index]).fault(cause)
    for key in ("figures", "tables", "claims"):
        for index, spec in enumerate(getattr(config, key)):
            if absent := sorted(spec.algorithms_used() - set(names)):
                cause = unknown("algorithm", absent[0], names)
                raise tree.at([key, index]).fault(f"{key}: not among `algorithms`: {cause}")
    grids = [entry.name for entry in config.algorithms if not isinstance(entry, str) and entry.grid]
    for index, claim in enumerate(config.claims):
        if absent := sorted(claim.grids_used() - set(grids)):
            cause = (
                f"`of` must name an algorithm with a `grid`: {unknown('grid', absent[0], grids)}"
            )
            raise tree.at(["claims", index]).fault(f"claims: {cause}")


def _check_file_names(config: Config, tree: Node) -> None:
    for key in ("figures", "tables"):
        files = [spec.file.casefold() for spec in getattr(config, key)]
        for index, file in enumerate(files):
            if file in files[:index]:
                raise tree.at([key, index]).fault(f"two {key} would be written to {file!r}")
