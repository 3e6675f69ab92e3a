"""A user's function, with the source of every module beside it that it imports.

Workers run this copy and not the files. So it reaches other machines, and an edit made during
a campaign is never stored under the old source's hash.
"""

import ast
import hashlib
import json
import re
import symtable
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib.util import decode_source
from pathlib import Path

from noidle import InputError
from noidle.for_runner import meaning_of
from noidle_lab.planning.arguments import Arguments, imported_arguments, written_arguments


@dataclass(frozen=True)
class Module:
    path: str
    source: str
    is_package: bool


@dataclass(frozen=True)
class OwnCode:
    main: str
    function: str
    modules: dict[str, Module]
    digest: str
    imports: tuple[str, ...]  # of what is not the user's, as `reach` takes them

    @property
    def arguments(self) -> tuple[str, ...]:
        """The keywords that the function takes after the instance."""
        return self._keywords.names

    def unknown_parameters(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if not (self._keywords.takes_any or name in self.arguments)]

    def missing_parameters(self, names: Iterable[str]) -> list[str]:
        """Arguments without a default that neither the config nor the runner gives."""
        written = written_arguments(self.modules[self.main].source, self.function)
        given = {*names, "time_limit", "seed", "report"}
        return [name for name in (written or Arguments()).required if name not in given]

    @cached_property
    def _keywords(self) -> Arguments:
        main = self.modules[self.main]
        written = written_arguments(main.source, self.function)
        return written or imported_arguments(main.path, self.function, self.digest)


def collect(file: Path, function: str) -> OwnCode:
    main = _module(file)
    defined = symtable.symtable(main.source, main.path, "exec").get_identifiers()
    if function not in defined and "import *" not in main.source:
        raise InputError(f"{file} defines no {function!r}")
    modules, pending = {file.stem: main}, [file.stem]
    while pending:
        importer = pending.pop()
        for name in _imports(importer, modules[importer]):
            if name not in modules and (found := _beside(file.parent, name)):
                modules[name] = found
                pending.append(name)
    meanings = {name: meaning_of(modules[name].source) for name in sorted(modules)}
    digests = json.dumps({name: meaning.digest for name, meaning in meanings.items()})
    own = {"", *(name.partition(".")[0] for name in modules)}
    targets = {target for meaning in meanings.values() for target in meaning.imports}
    imports = sorted(target for target in targets if re.split("[.:]", target)[0] not in own)
    digest = hashlib.sha256(digests.encode()).hexdigest()[:16]
    return OwnCode(file.stem, function, modules, digest, tuple(imports))


def _module(file: Path) -> Module:
    try:
        source = decode_source(file.read_bytes())
        compile(source, str(file), "exec", dont_inherit=True)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    except SyntaxError as error:
        raise InputError(f"{file}, line {error.lineno or 1}: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"{file}: not Python source: {error}") from None
    return Module(str(file.resolve()), source, file.name == "__init__.py")


def _beside(folder: Path, name: str) -> Module | None:
    path = folder.joinpath(*name.split("."))
    for file in (path / "__init__.py", path.with_suffix(".py")):
        if file.is_file():
            return _module(file)
    return None


def _imports(name: str, module: Module) -> Iterator[str]:
    """Every dotted name that the module's import statements may load, parents first."""
    package = name.split(".")[: None if module.is_package else -1]
    for node in ast.walk(ast.parse(module.source)):
        if isinstance(node, ast.Import):
            targets = [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            base += node.module.split(".") if node.module else []
            targets = [[*base, alias.name] for alias in node.names]
        else:
            continue
        for parts in targets:
            yield from (".".join(parts[:length]) for length in range(1, len(parts) + 1))
