"""`method:` is one of noidle's own, perhaps with a user's bound or rule among its parameters."""

import inspect
import json
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import noidle
from noidle_lab.algorithms.protocol import (
    Algorithm,
    Call,
    DoesNotFit,
    Job,
    NotAvailable,
    Relocate,
    Reporter,
    Source,
)
from noidle_lab.algorithms.user_code import UserCode

if TYPE_CHECKING:
    from noidle_lab.config.algorithms import AlgorithmSpec
    from noidle_lab.config.tree import Node


@dataclass(eq=False, kw_only=True)
class Method(Algorithm):
    """`code` has the parameters that are functions. `parameters` has their names instead."""

    name: str
    entry: str
    parameters: dict[str, Any]
    identity: str
    version: dict[str, str]
    method: str
    libraries: tuple[str, ...]
    is_timed: bool
    code: Mapping[str, UserCode]
    working_folder: Path = field(default_factory=Path.cwd)

    def __post_init__(self) -> None:
        self.is_built_in = not self.code
        self.files = tuple(each.file for each in self.code.values() if each.file)
        self.folder = self.files[0].parent if self.files else self.working_folder
        self.sources: dict[str, Source] = {}
        for each in self.code.values():
            self.sources |= each.sources
        self.process = repr([(each.file, each.digest) for each in self.code.values()])

    def load(self) -> str:
        settings = self.parameters | {key: each.load() for key, each in self.code.items()}
        self._options: dict[str, Any] = {"parameters": settings} if settings else {}
        try:
            from noidle import for_runner
        except ImportError:  # the first release, on the old side of --against-commit
            if settings and "parameters" not in inspect.signature(noidle.solve).parameters:
                raise NotAvailable("methods take no parameters") from None
            return ""
        try:
            checked = for_runner.checked_parameters(
                for_runner.canonical_name(self.method), settings
            )
        except noidle.InputError as error:
            raise NotAvailable(str(error).partition(". ")[0]) from None
        for_runner.misfit(self.method, noidle.Instance([[1]]))  # imports the method
        if self.code:  # so that no fork has to compile
            self._warm_up = partial(for_runner.warm_up, [(self.method, checked)])
            self._warm_up()
        return for_runner.method_reach(self.method, checked).fingerprint()

    def prepared(self, job: Job, report: Reporter) -> AbstractContextManager[Call]:
        if self.code:  # a new fork is slow at first, which the variants beside it are spared
            self._warm_up()
        return nullcontext(partial(self._solve, job))

    def _solve(self, job: Job) -> noidle.Result:
        options: dict[str, Any] = {
            "memory_limit": job.memory_limit,
            "seed": job.seed,
        } | self._options
        try:
            return noidle.solve(job.instance, self.method, job.time_limit, **options)
        except noidle.InputError as error:
            if str(error).startswith(f"method {self.method} does not fit"):
                cause = str(error).removeprefix("method ").partition(". These do")[0]
                raise DoesNotFit(cause) from None
            raise

    def relocated(self, relocate: Relocate) -> "Method":
        code = {key: each.relocated(relocate) for key, each in self.code.items()}
        return replace(self, code=code, working_folder=relocate(self.working_folder))


def built_in(
    method: str,
    parameters: Mapping[str, Any] | None = None,
    *,
    name: str = "",
    is_timed: bool = True,
    code: Mapping[str, UserCode] | None = None,
) -> Method:
    """The method with this canonical name, and with parameters that have been checked."""
    from noidle.for_runner import method_reach

    code, settings = code or {}, dict(parameters or {})
    reached = method_reach(method, settings)
    settings |= {key: each.label for key, each in code.items()}
    identity = f"{method} {json.dumps(settings, sort_keys=True)}" if settings else method
    return Method(
        name=name or method,
        entry=name or method,
        parameters=settings,
        identity=("" if is_timed else "untimed ") + identity,
        version={"solver": reached.fingerprint()} | {k: each.digest for k, each in code.items()},
        method=method,
        libraries=tuple(sorted(reached.libraries)),
        is_timed=is_timed,
        code=code,
    )


def from_config(spec: "AlgorithmSpec", node: "Node") -> Method:
    from noidle.for_runner import checked_parameters
    from noidle_lab.algorithms.packing import packed
    from noidle_lab.config.algorithms import names_a_function, place_of_parameter

    method, code = spec.method or spec.name, {}
    parameters: dict[str, Any] = {}
    for key, value in spec.parameters.items():
        place = place_of_parameter(key, node)
        if names_a_function(value):
            code[key] = packed(value, place)
        try:  # the function itself is loaded only by a worker
            parameters |= checked_parameters(method, {key: _stand_in if key in code else value})
        except noidle.InputError as error:
            raise place.fault(str(error).replace(repr(_stand_in), repr(value))) from None
    return built_in(method, parameters, name=spec.name, code=code)


def _stand_in(*_: object) -> None:
    """Takes the place of a user's function while the parameters are checked."""
