"""A compiler for functions that only compiled code calls.

Numba optimises each function together with all that it calls, and makes machine code of the whole.
So the leaves of a deep call tree are compiled once for every level above them. Here they are only
translated, and left to the kernel that links them, which halves the time of the first run.
"""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_TESTED_UP_TO = 0, 68  # this overrides Numba's internals; later versions compile in the usual way


class _Unfinished(JITCodeLibrary):
    codegen: Any = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _ForLinking(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


HELPER_COMPILER = _ForLinking if numba.version_info.short <= _TESTED_UP_TO else Compiler
