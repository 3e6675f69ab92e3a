"""A shorter way through the compiler, for kernels that only ever end up inside their callers.

Numba optimises each function and turns it into machine code, then does both again in every
caller. For an inlined kernel only the last time counts.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler

_ENVIRONMENT = "_ZN08NumbaEnv"  # a global that Numba sets for each function


class InlinedOnly(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _UnoptimisedLibrary(self.state.targetctx.codegen(), "inlined")


class _UnoptimisedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Left to the caller."""

    def _finalize_final_module(self) -> None:
        """Keep the code for callers to link, and hand the machine only the globals."""
        self._finalize_dynamic_globals()
        self._finalized = True
        code = self._get_module_for_linking()
        shared = [each for each in code.global_variables if each.name.startswith(_ENVIRONMENT)]
        self._final_module = llvm.parse_assembly("\n".join(map(str, shared)))
        self._final_module.triple = code.triple
        super()._finalize_final_module()
