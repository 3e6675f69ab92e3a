"""`function:` is a user's Python function, from a file or from a notebook's cell."""

import copy
import inspect
import json
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from noidle_lab.algorithms.protocol import Algorithm, Call, Job, NotAvailable, Relocate, Reporter
from noidle_lab.algorithms.user_code import UserCode

if TYPE_CHECKING:
    from noidle_lab.config.algorithms import AlgorithmSpec
    from noidle_lab.config.tree import Node

_OFFERED = ("time_limit", "seed", "report")


@dataclass(eq=False, kw_only=True)
class Function(Algorithm):
    """It runs in the folder where the command was typed."""

    name: str
    parameters: dict[str, Any]
    code: UserCode
    needs_time_limit: bool
    working_folder: Path = field(default_factory=Path.cwd)

    def __post_init__(self) -> None:
        code, file = self.code, self.code.file
        self.entry = self.name
        module = file.stem if file else ""
        self.identity = json.dumps([module, code.name, self.parameters], sort_keys=True)
        self.version = {"function": code.digest}
        self.process = str(file or code.digest)
        self.files = (file,) if file else ()
        self.folder = file.parent if file else self.working_folder
        self.sources = dict(code.sources)

    def load(self) -> str:
        self._function = self.code.load()
        signature = inspect.signature(self._function)
        self._accepted = set(_OFFERED) & signature.parameters.keys()
        report = signature.parameters.get("report")
        if report and isinstance(report.default, int | float | str):
            self._accepted.remove("report")  # a setting of their own
        if not hasattr(self._function, "__wrapped__"):  # a wrapper may take keywords of its own
            try:
                signature.bind_partial(None, **self.parameters)
            except TypeError as error:
                raise NotAvailable(f"{self.code.name} {error}") from None
        return ""

    def prepared(self, job: Job, report: Reporter) -> AbstractContextManager[Call]:
        function, instance = self._function, copy.copy(job.instance)
        object.__setattr__(instance, "times", instance.times.copy())  # which it may write to
        offered = dict(zip(_OFFERED, (job.time_limit, job.seed, report), strict=True))
        arguments = {key: offered[key] for key in self._accepted if offered[key] is not None}
        arguments |= self.parameters

        def call() -> object:
            returned = function(instance, **arguments)
            return list(returned) if isinstance(returned, Iterator) else returned

        return nullcontext(call)

    def relocated(self, relocate: Relocate) -> "Function":
        code = self.code.relocated(relocate)
        return replace(self, code=code, working_folder=relocate(self.working_folder))


def from_config(spec: "AlgorithmSpec", node: "Node") -> Function:
    from noidle_lab.algorithms.arguments import arguments_of
    from noidle_lab.algorithms.packing import packed
    from noidle_lab.config.algorithms import place_of_parameter
    from noidle_lab.config.messages import unknown

    assert spec.function is not None
    code = packed(spec.function, node.at(["function"]))
    taken = arguments_of(spec.function, code, must_know=bool(spec.parameters))
    for key in spec.parameters:
        if not (taken.takes_any or key in taken.names):
            cause = unknown("parameter", key, taken.names)
            raise place_of_parameter(key, node).fault(f"{code.label}: {cause}")
    missing = [key for key in taken.required if key not in spec.parameters]
    for key in missing:
        if key not in _OFFERED:
            raise node.fault(
                f"{code.label} needs {key!r}; give it under `parameters`, or a default"
            )
    return Function(
        name=spec.name,
        parameters=spec.parameters,
        code=code,
        needs_time_limit="time_limit" in missing,
    )
