"""All of noidle that rests on Numba's private modules, and the test of whether it still can.

The modules of this folder cache kernels and shorten compiling. Ask `is_usable()` before importing
one. If a new Numba has moved something that they need, callers fall back to its public behaviour:
the answers are the same, but every process compiles its kernels anew.
"""

import threading
from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name
from typing import Any

from noidle.runtime.announcing import say

# Every private name that this folder uses, by what holds it.
_NEEDED = {
    "numba._helperlib": "rnd_seed rnd_get_py_state_ptr rnd_get_np_state_ptr",
    "numba.core.bytecode:FunctionIdentity": "_unique_ids",
    "numba.core.caching": "NullCache Cache.load_overload Cache.save_overload",
    "numba.core.codegen:JITCodeLibrary": "_optimize_functions _optimize_final_module "
    "_finalize_final_module _finalize_dynamic_globals _get_module_for_linking has_dynamic_globals",
    "numba.core.codegen:JITCPUCodegen": "magic_tuple",
    "numba.core.compiler": "Compiler CompileResult._reduce CompileResult._rebuild",
    "numba.core.compiler_lock": "global_compiler_lock",
    "numba.core.event": "Listener register",
    "numba.core.registry": "cpu_target.target_context",
    "numba.core.registry:CPUDispatcher": "compile enable_caching add_overload _reset_overloads "
    "_numba_type_",
    "numba.core.serialize": "dumps",
    "numba.core.sigutils": "normalize_signature",
    "numba.core.types.abstract": "_typecache",
    "numba.core.typing.templates": "builtin_registry.functions builtin_registry.attributes",
    "numba.extending": "_Intrinsic",
    "numba.np.ufunc.ufuncbuilder": "UFuncDispatcher.enable_caching",
}


@cache
def is_usable() -> bool:
    """Whether this Numba has all that the folder needs. If not, the user is told once."""
    for holder, names in _NEEDED.items():
        for name in names.split():
            full_name = f"{holder}{'.' if ':' in holder else ':'}{name}"
            if _find(full_name) is None:
                say(
                    f"this version of Numba has no {full_name}, so kernels are compiled anew in "
                    "every process, and may run slower. A newer noidle or an older Numba avoids it."
                )
                return False
    return True


def watch_compiling(on_start: Callable[[], None], on_end: Callable[[], None]) -> None:
    """Call these, on the thread concerned, before and after Numba compiles or loads any kernel."""
    state = threading.local()  # compiling a kernel compiles its callees: count the depth

    def enter(_: Any) -> None:
        state.depth = getattr(state, "depth", 0) + 1
        if state.depth == 1:
            on_start()

    def leave(_: Any) -> None:
        if depth := getattr(state, "depth", 0):  # 0 if the watching began in mid-compile
            state.depth = depth - 1
            if depth == 1:
                on_end()

    # Numba holds this lock both to compile a kernel and to load one from a cache.
    if not listen("numba:compiler_lock", enter, leave):
        say("this version of Numba does not tell when it compiles, so that counts as solve time")


def listen(event: str, on_start: Callable[[Any], None], on_end: Callable[[Any], None]) -> bool:
    """Subscribe to one of Numba's events. False if it has none."""
    base, register = _find("numba.core.event:Listener"), _find("numba.core.event:register")
    if base is None or register is None:
        return False
    methods = {"on_start": staticmethod(on_start), "on_end": staticmethod(on_end)}
    register(event, type("Listener", (base,), methods)())
    return True


def _find(name: str) -> Any:
    try:
        return resolve_name(name)
    except (ImportError, AttributeError):
        return None
