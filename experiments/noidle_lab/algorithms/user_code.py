"""A user's Python function, in a form that a worker can load: from its file, or from a pickle."""

import functools
import importlib.util
import pickle
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from noidle import InputError
from noidle_lab.algorithms.protocol import NotAvailable, Relocate, Source


@dataclass(frozen=True)
class UserCode:
    """The function `name` of `file`, or else the one in `pickled`, as from a notebook's cell.

    `digest` stands for the path as the config gives it, or for all that was pickled.
    """

    name: str
    digest: str
    file: Path | None = None
    sources: Mapping[str, Source] = field(default_factory=dict)
    pickled: bytes = b""

    @property
    def label(self) -> str:
        return f"{self.file.name}:{self.name}" if self.file else self.name

    def load(self) -> Callable[..., Any]:
        if self.file is None:
            function, from_cells = pickle.loads(self.pickled)
            vars(sys.modules["__main__"]).update(from_cells)  # a process pool finds them there
        elif not (self.sources or self.file.is_file()):
            raise NotAvailable(f"there is no {self.file.name}")
        else:
            function = getattr(_imported(self.file), self.name, None)
        if function is None:
            raise NotAvailable(f"{self.label.rpartition(':')[0]} defines no {self.name!r}")
        return cast(Callable[..., Any], function)

    def relocated(self, relocate: Relocate) -> "UserCode":
        """Packed as today's is, so that both sides find the modules beside them alike."""
        from noidle_lab.algorithms.packing import from_file  # late: no worker needs it

        if self.file is None:
            return self
        try:
            return from_file(relocate(self.file), self.name, self.digest)
        except InputError:  # `load` will say why
            return UserCode(self.name, self.digest, relocate(self.file))


def with_empty_cache(function: Callable[..., Any], settings: dict[str, Any]) -> object:
    """Unpickles a function that `functools.cache` had wrapped."""
    return functools.lru_cache(**settings)(function)


def _imported(file: Path) -> object:
    name = file.stem
    while name in sys.modules or name in sys.stdlib_module_names or "." in name:
        if getattr(sys.modules.get(name), "__file__", None) == str(file):
            return sys.modules[name]
        name = "user_" + name.replace(".", "_")
    sys.path.append(str(file.parent))
    spec: Any = importlib.util.spec_from_file_location(name, file)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
