"""`command:` is a program in any language. It reads the instance from a file, and prints orders."""

import glob
import itertools
import json
import os
import re
import shlex
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from noidle import InputError, Instance
from noidle_lab.algorithms.digests import digest_of_matches
from noidle_lab.algorithms.protocol import (
    Algorithm,
    Call,
    Job,
    Relocate,
    Reporter,
    latest_arrival,
)

if TYPE_CHECKING:
    from noidle_lab.config.algorithms import AlgorithmSpec
    from noidle_lab.config.tree import Node

_LIMITS = {"time_limit", "time_limit_ms"}
_OFFERED = {"instance", "seed", "solution", *_LIMITS}
_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([A-Za-z_][\w-]*)\}")
_SHELL_WORDS = {"|", "||", "&&", ">", ">>", "<", "2>", "2>&1", ";", "&"}
# A program that was told the limit gets this share of the allowance, to end by itself.
_SHARE_OF_ALLOWANCE = 2 / 3


@dataclass(eq=False, kw_only=True)
class Program(Algorithm):
    """It runs in its config's folder. `words` are the command, with its placeholders."""

    name: str
    parameters: dict[str, Any]
    words: list[str]
    instance_format: str
    folder: Path

    def __post_init__(self) -> None:
        self.entry, self.working_folder, self.runs_outside = self.name, self.folder, True
        asked = [self.words, self.instance_format, self.parameters]
        self.identity = json.dumps(asked, sort_keys=True)
        self.version, self.sources, self.process = {}, {}, f"programs in {self.folder}"
        self.placeholders = {name for word in self.words for name in _PLACEHOLDER.findall(word)}
        self.needs_time_limit = bool(self.placeholders & _LIMITS - self.parameters.keys())
        words = self._filled(self.parameters)
        named = [self.folder / part for word in words for part in {word, word.partition("=")[2]}]
        named += [self.folder / f"{name.replace('.', '/')}.py" for name in _modules_run(words)]
        self.files = tuple(Path(os.path.normpath(path)) for path in named if os.path.isfile(path))  # noqa: PTH113 (it never raises)
        modules = [
            *_java_classes(words, self.folder),
            *_python_imports(words, self.files, self.folder),
        ]
        if digest := digest_of_matches(modules):
            self.version["modules"] = digest

    def load(self) -> str:
        from noidle_lab.algorithms.program_run import ProgramRun  # late: Windows cannot import it

        self._run_of = ProgramRun
        return ""

    @contextmanager
    def prepared(self, job: Job, report: Reporter) -> Iterator[Call]:
        with tempfile.TemporaryDirectory(dir=os.environ["NOIDLE_SCRATCH"]) as scratch:
            instance, solution = Path(scratch, "instance.txt"), Path(scratch, "solution.txt")
            instance.write_text(_as_text(job.instance, self.instance_format))
            values: dict[str, Any] = {"instance": instance, "solution": solution, "seed": job.seed}
            stop_at = job.time_limit
            if (limit := job.time_limit) is not None:
                values["time_limit"] = f"{limit:.6f}".rstrip("0").removesuffix(".")
                values["time_limit_ms"] = max(round(1000 * limit), 1)
                if self.needs_time_limit:
                    stop_at = limit + _SHARE_OF_ALLOWANCE * (latest_arrival(limit) - limit)
            words = self._filled(values | self.parameters)
            watched = solution if "solution" in self.placeholders else None
            run = self._run_of(words, job.instance.n, report, watched, stop_at)
            yield run.run
            run.finish()

    def relocated(self, relocate: Relocate) -> "Program":
        words = [str(relocate(Path(word))) if word[:1] == "/" else word for word in self.words]
        return replace(self, words=words, folder=relocate(self.folder))

    def _filled(self, values: dict[str, Any]) -> list[str]:
        def text(found: re.Match[str]) -> str:
            value = values.get(found[1], found[0]) if found[1] else found[0][0]
            return str(value) if isinstance(value, str | Path) else json.dumps(value)

        return [_PLACEHOLDER.sub(text, word) for word in self.words]


def _java_classes(words: list[str], folder: Path) -> Iterator[str]:
    """Patterns for Java's code, which its command names only by a class path, if at all."""
    if "java" in (Path(word).name for word in words) and "-jar" not in words:
        flags = ("-cp", "-classpath", "--class-path")
        given = [value for flag, value in itertools.pairwise(words) if flag in flags]
        for entry in (given or [os.environ.get("CLASSPATH", ".")])[-1].split(os.pathsep):
            start = str(glob.escape(str(folder)) / Path(entry))
            yield start if entry.endswith(("*", ".jar")) else f"{start}/**/*.class"


def _modules_run(words: list[str]) -> list[str]:
    """Those that `python -m NAME` may run."""
    names = [name for flag, name in itertools.pairwise(words) if flag == "-m"][:1]
    is_python = any(Path(word).name.startswith(("python", "pypy")) for word in words)
    return [name + end for name in names for end in ("", ".__main__")] if is_python else []


def _python_imports(words: list[str], files: tuple[Path, ...], folder: Path) -> Iterator[str]:
    """Patterns for the modules beside a Python script, or in the folder, that it imports."""
    from noidle_lab.algorithms.packing import with_its_imports  # late: no worker needs it

    scripts: list[tuple[Path, bytes | None]] = [(file, None) for file in sorted(files)]
    scripts += [(folder / "-m.py", f"import {name}".encode()) for name in _modules_run(words)]
    for file, text in scripts:
        with suppress(InputError, OSError, SyntaxError):  # it may be meant for another Python
            sources = with_its_imports(file, text) if _is_python(file) else {}
            helpers = (each for name, each in sources.items() if name != file.stem and each.text)
            yield from (glob.escape(each.path) for each in helpers)


def _is_python(file: Path) -> bool:
    if file.suffix == ".py":
        return True
    with file.open("rb") as opened:
        return bool(re.match(rb"#!.*(python|pypy)", opened.read(200)))


def _as_text(instance: Instance, layout: str) -> str:
    rows: list[Any] = (instance.times if layout == "machines" else instance.times.T).tolist()
    if layout == "vrf":
        rows = [[f"{machine} {time}" for machine, time in enumerate(row)] for row in rows]
    return "".join(" ".join(map(str, row)) + "\n" for row in [(instance.n, instance.m), *rows])


def from_config(spec: "AlgorithmSpec", node: "Node") -> Program:
    from noidle_lab.config.algorithms import place_of_parameter
    from noidle_lab.config.messages import unknown

    place = node.at(["command"])
    try:
        words = shlex.split(spec.command) if isinstance(spec.command, str) else spec.command
    except ValueError as error:
        raise place.fault(f"command: {str(error).lower()}") from None
    if not words or any("\0" in word for word in words):
        raise place.fault("command: expected a program and its arguments, as in ./ig {instance}")
    if isinstance(spec.command, str) and (
        signs := _SHELL_WORDS & set(spec.command.split()) & {*words}
    ):
        raise place.fault(
            f"command: no shell runs it, so {min(signs)!r} would be an argument. Put the line in "
            "a script, or write the command as a list if the program expects that sign."
        )
    program = Program(
        name=spec.name,
        parameters=spec.parameters,
        words=words,
        instance_format=spec.instance_format or "machines",
        folder=place.folder.resolve(),
    )
    known = [*sorted(_OFFERED), *spec.parameters]
    for name in sorted(program.placeholders - {"", *known}):
        cause = unknown("placeholder", name, known)
        raise place.fault(f"command: {cause} For a brace itself, write it twice.")
    for key in sorted(spec.parameters.keys() - program.placeholders):
        raise place_of_parameter(key, node).fault(f"the command has no {{{key}}} to put it in")
    return program
