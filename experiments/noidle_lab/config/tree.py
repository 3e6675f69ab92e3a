"""A config as a tree whose values know their file and line, and the ways to merge or change it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from noidle import InputError

Location = Iterable[str | int]


@dataclass(frozen=True)
class Node:
    """A scalar, a list of nodes or a dict of nodes. Paths in it are relative to `folder`."""

    value: Any
    place: str
    folder: Path

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: child.plain() for key, child in self.value.items()}
        if isinstance(self.value, list):
            return [child.plain() for child in self.value]
        return self.value

    def at(self, location: Location) -> "Node":
        """The node nearest the location; steps that lead nowhere are passed over."""
        node = self
        for step in location:
            if isinstance(node.value, dict):
                node = node.value.get(step, node)
            elif isinstance(node.value, list) and step in range(len(node.value)):
                node = node.value[int(step)]
        return node

    def holding(self, value: Any) -> "Node":
        return Node(value, self.place, self.folder)

    def fault(self, cause: object) -> InputError:
        return InputError(f"{self.place}: {cause}")


def merged(base: Node | None, over: Node) -> Node:
    """Mappings merge key by key, and `null` removes a key. Anything else replaces."""
    if not isinstance(over.value, dict):
        return over
    children = dict(base.value) if base and isinstance(base.value, dict) else {}
    for key, child in over.value.items():
        if child.value is None and key in children:
            del children[key]
        else:
            children[key] = merged(children.get(key), child)
    return over.holding(children)


def replaced(node: Node | None, keys: list[str], new: Node) -> Node | None:
    """The tree with another value under a path of keys and list positions; `null` removes it."""
    if not keys:
        return None if new.value is None else new
    key, rest = keys[0], keys[1:]
    if node and isinstance(node.value, list):
        positions = [str(position) for position in range(len(node.value))]
        if not key.isdecimal() and all(isinstance(item.value, dict) for item in node.value):
            return node.holding([replaced(item, keys, new) for item in node.value])
        if key not in positions:
            raise new.fault(f"{key!r} is no position in that list; they are {', '.join(positions)}")
        items = list(node.value)
        items[int(key)] = replaced(items[int(key)], rest, new)
        return node.holding([item for item in items if item])
    children = dict(node.value) if node and isinstance(node.value, dict) else {}
    children[key] = replaced(children.get(key), rest, new)
    return (node or new).holding({name: child for name, child in children.items() if child})
