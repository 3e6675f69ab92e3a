"""Puts users' kernels into our cache, and loads kernels in a process on behalf of its forks.

A preloaded kernel is not attached to its function. The fork works out the kernel's key from its own
state, as it would for the disk, so a run that changes a global first never gets the old code.
"""

import itertools
import os
import pickle
import sys
import weakref
from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress
from typing import Any

from numba import _helperlib
from numba.core import caching, sigutils
from numba.core.bytecode import FunctionIdentity
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.types.abstract import _typecache  # type: ignore[attr-defined]
from numba.np.ufunc.ufuncbuilder import UFuncDispatcher

from noidle.runtime.numba_private import kernel_cache
from noidle.runtime.numba_private.frozen_values import FrozenValues, UnknownValueError
from noidle.runtime.numba_private.kernel_cache import KernelCache, Key

_SUFFIX = ".user"
_MOST_PRELOADED = 1000  # a function may make a new kernel for every instance
_SAFE_TO_IMPORT = {"numba", "llvmlite", "numpy", "scipy", *sys.stdlib_module_names}

_caches: "weakref.WeakValueDictionary[int, _UserCache]" = weakref.WeakValueDictionary()
_tried: set[str] = set()


class _UserCache(KernelCache):
    def __init__(self, dispatcher: Any, salt: Callable[[], str]) -> None:
        super().__init__(self.key, take_turns=False)
        self.dispatcher, self._salt = dispatcher, salt
        self.compiled_from: dict[Any, str | None] = {}  # signature: the hash of its frozen values
        self.names: dict[Any, str] = {}
        _caches[id(dispatcher)] = self

    def key(self, signature: Any) -> Key | None:
        arguments, result = sigutils.normalize_signature(signature)
        arguments = tuple(arguments)
        self.compiled_from[arguments] = None
        self.names.pop(arguments, None)
        try:
            code, kinds = FrozenValues(self.dispatcher), FrozenValues(arguments, result)
            callees = [*code.dispatchers[1:], *kinds.dispatchers]
            if any(map(_is_out_of_date, callees)):
                return None
        except (UnknownValueError, ValueError):  # the latter for a closure variable not yet set
            return None
        self.compiled_from[arguments] = code.digest
        recipe = None
        if code.has_addresses or kinds.has_addresses:
            recipe = (id(self.dispatcher), [_sendable(kind) for kind in arguments])
        # A callee that was given its signatures converts its arguments to them.
        given = [
            getattr(each, "_can_compile", True) or each.nopython_signatures for each in callees
        ]
        text = f"{self._salt()} {code.digest} {kinds.digest} {given}"
        key = Key(text, _SUFFIX, recipe, code.starts_threads or kinds.starts_threads)
        self.names[arguments] = kernel_cache.name_of(key, cpu_target.target_context)
        return key


def _is_out_of_date(callee: Any) -> bool:
    """Whether it was compiled from values that have changed since. Its callers get that code."""
    if not callee.overloads:
        return False
    if (cache := _caches.get(id(callee))) is None:
        return not callee.py_func.__module__.startswith("numba.")
    return set(cache.compiled_from.values()) != {FrozenValues(callee).digest}


def _sendable(kind: Any) -> str | bytes:
    """A type that stands for an object goes by its name, which holds the object's address."""
    return str(kind) if FrozenValues(kind).has_addresses else pickle.dumps(kind)


def install(salt: Callable[[], str]) -> None:
    """From here on, each new kernel that is not Numba's or noidle's uses our cache."""

    def adopt(kind: Any, attribute: str) -> None:
        create = kind.__init__

        def create_with_cache(self: Any, *arguments: Any, **keywords: Any) -> None:
            create(self, *arguments, **keywords)
            if not (self.py_func.__module__ or "").startswith(("numba.", "noidle.")):
                setattr(self, attribute, _UserCache(self, salt))

        kind.__init__, kind.enable_caching = create_with_cache, _do_nothing

    adopt(CPUDispatcher, "_cache")
    adopt(UFuncDispatcher, "cache")
    # What is left to Numba's cache, such as a `cfunc`, is compiled anew: it could be stale.
    caching.Cache.__init__ = caching.Cache.load_overload = caching.Cache.save_overload = _do_nothing
    _start_afresh()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_start_afresh)


def _do_nothing(*_: object, **__: object) -> None:
    pass


def _start_afresh() -> None:
    # Numba tells functions of one name apart by a counter. Two forks would count alike, and the
    # linker would then take the code of one's kernel for the other's.
    FunctionIdentity._unique_ids = itertools.count(int.from_bytes(os.urandom(7)))
    kernel_cache.used.clear()


def preload(kernels: Iterable[tuple[str, Any]]) -> None:
    cpu_target.target_context.refresh()  # imports the rest of Numba
    with global_compiler_lock:
        for name, recipe in kernels:
            if name not in _tried and len(_tried) < _MOST_PRELOADED:
                guard = _NoUserImports() if name.endswith(_SUFFIX) else nullcontext()
                with suppress(Exception), guard:  # if it fails, the forks see to it themselves
                    _preload(name, recipe)
    for cache in list(_caches.values()):  # fills the memos of `frozen_values` for the forks
        with suppress(UnknownValueError, ValueError):
            FrozenValues(cache.dispatcher)


def _preload(name: str, recipe: Any) -> None:
    _tried.add(name)
    if recipe is not None:
        _compile_detached(name, *recipe)
    elif compiled := kernel_cache.load(name, cpu_target.target_context):
        kernel_cache.preloaded[name] = compiled


def _compile_detached(name: str, address: int, sent: list[str | bytes]) -> None:
    """Compile a kernel that cannot be stored, and leave every function as it was."""
    cache = _caches[address]
    known = {str(kind): kind for reference in list(_typecache) if (kind := reference())}
    arguments = tuple(known[each] if isinstance(each, str) else pickle.loads(each) for each in sent)
    caches = [each for each in _caches.values() if isinstance(each.dispatcher, CPUDispatcher)]
    before = [(each, dict(each.dispatcher.overloads), dict(each.compiled_from)) for each in caches]
    try:
        cache.key(arguments)
        if cache.names.get(arguments) == name and not FrozenValues().has_extensions:
            cache.dispatcher.compile(arguments)
    finally:
        for each, overloads, compiled_from in before:
            each.compiled_from = compiled_from
            if added := each.dispatcher.overloads.keys() - overloads.keys():
                for kinds in added & each.names.keys():
                    as_if_loaded = each.dispatcher.overloads[kinds]._replace(metadata=None)
                    kernel_cache.preloaded[each.names[kinds]] = as_if_loaded
                each.dispatcher._reset_overloads()
                for compiled in overloads.values():
                    each.dispatcher.add_overload(compiled)


class _NoUserImports:
    """Loading a kernel imports its module, and importing a user's module would run it."""

    def __enter__(self) -> None:
        sys.meta_path.insert(0, self)

    def __exit__(self, *_: object) -> None:
        sys.meta_path.remove(self)

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name.partition(".")[0] not in _SAFE_TO_IMPORT:
            raise ModuleNotFoundError(name=name)


def seed(value: int) -> None:
    helpers: Any = _helperlib
    for state in (helpers.rnd_get_py_state_ptr(), helpers.rnd_get_np_state_ptr()):
        helpers.rnd_seed(state, value)
