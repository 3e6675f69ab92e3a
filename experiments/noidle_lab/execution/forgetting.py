"""Puts a user's modules back as they were when imported, so that every call is a first call.

A function that remembers its answers would otherwise be timed at next to nothing. A new process
or a new import for each run would cost far more than a short run does. This module uses only the
standard library, since other versions of noidle are timed with it too.
"""

import copy
import functools
import operator
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from contextlib import suppress
from types import CellType, FunctionType, MethodType, ModuleType
from typing import Any

_SMALL = 1000  # a larger container is data: only its length is watched
_MOST_OBJECTS = 5000
_ATOMS = (int, float, complex, str, bytes, type(None), ModuleType)

Undo = Callable[[], bool]  # says whether there may have been anything to undo


class Forgetter:
    """Covers `functools` caches, and what globals, defaults, closures and attributes hold."""

    def __init__(self, modules: Iterable[ModuleType] = ()) -> None:
        self._own: set[str] = set()
        # The interpreter's own tables are not the user's, even if they import them by name.
        self._visited: dict[int, object] = {id(value): value for value in vars(sys).values()}
        self._undos: list[Undo] = []
        self.add(*modules)

    def add(self, *modules: ModuleType) -> None:
        """Take the present state of these modules as the one to return to."""
        self._own.update(module.__name__ for module in modules)
        self._undos += [_namespace_undo(module) for module in modules]
        pending = deque(value for module in modules for value in _attributes(module).values())
        most = len(self._visited) + _MOST_OBJECTS
        while pending and len(self._visited) < most:
            value = pending.popleft()
            if not isinstance(value, _ATOMS) and id(value) not in self._visited:
                self._visited[id(value)] = value
                with suppress(Exception):  # a proxy may do anything when it is looked at
                    pending.extend(self._watch(value))

    def forget(self) -> bool:
        """Whether anything may have been remembered."""
        return sum(undo() for undo in self._undos) > 0

    def _watch(self, value: Any) -> Iterator[object]:
        """Note how to undo changes to the value, and yield what it holds."""
        if isinstance(value, dict | list | set | deque | tuple):
            if not isinstance(value, tuple):
                self._undos.append(_container_undo(value))
            if len(value) <= _SMALL:
                yield from value.values() if isinstance(value, dict) else value
        elif isinstance(value, MutableMapping) and not value:
            self._undos.append(_cache_undo(value.clear))
        elif isinstance(value, CellType):
            self._undos.append(_cell_undo(value))
            yield value.cell_contents
        elif isinstance(value, MethodType):
            yield from (value.__func__, value.__self__)
        elif isinstance(value, staticmethod | classmethod):
            yield value.__func__
        elif isinstance(value, property):
            yield value.fget
        elif isinstance(value, functools.partial):
            yield from (value.func, value.args, value.keywords)
        elif isinstance(value, FunctionType) and value.__module__ in self._own:
            yield from (value.__defaults__, value.__kwdefaults__, value.__closure__)
        if not isinstance(value, type) and callable(getattr(value, "cache_clear", None)):
            self._undos.append(_cache_undo(value.cache_clear))
            yield getattr(value, "__wrapped__", None)
        kind = value if isinstance(value, type | FunctionType) else type(value)
        if kind.__module__ in self._own and hasattr(value, "__dict__"):
            self._undos.append(_namespace_undo(value))
            yield from _attributes(value).values()


def _attributes(owner: object) -> dict[str, Any]:
    """All but what Python itself keeps there, such as a submodule that was imported late."""
    return {
        name: value
        for name, value in vars(owner).items()
        if (callable(value) or not name.endswith("__")) and not isinstance(value, ModuleType)
    }


def _same(first: Any, second: Any) -> bool:
    return len(first) == len(second) and all(map(operator.is_, first, second))


def _namespace_undo(owner: object) -> Undo:
    before, namespace = _attributes(owner), vars(owner)
    values = list(namespace.values())
    editor: Any = type if isinstance(owner, type) else object  # past a frozen dataclass's guard

    def undo() -> bool:
        if _same(namespace.values(), values):
            return False
        now = _attributes(owner)
        for name in now.keys() - before.keys():
            editor.__delattr__(owner, name)
        for name, value in before.items():
            if name not in now or now[name] is not value:
                editor.__setattr__(owner, name, value)
        values[:] = namespace.values()
        return True

    return undo


def _container_undo(container: Any) -> Undo:
    before = copy.copy(container)
    is_dict = isinstance(container, dict)

    def undo() -> bool:
        if len(container) == len(before) and (
            len(before) > _SMALL
            or isinstance(container, set)
            or (_same(container.values(), before.values()) if is_dict else _same(container, before))
        ):
            return False
        container.clear()
        (container.extend if isinstance(container, list | deque) else container.update)(before)
        return True

    return undo


def _cell_undo(cell: CellType) -> Undo:
    before = cell.cell_contents

    def undo() -> bool:
        changed = cell.cell_contents is not before
        cell.cell_contents = before
        return changed

    return undo


def _cache_undo(clear: Callable[[], object]) -> Undo:
    def undo() -> bool:
        clear()
        return True

    return undo
