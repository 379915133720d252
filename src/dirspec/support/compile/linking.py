"""Linking all the helpers of a kernel at once.

Numba optimises each function together with all that it calls, and makes machine code of the whole.
So the leaves of a deep call tree are compiled once for every level above them. Here they are only
translated, and left to the kernel.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


def _link(module: Any, libraries: list[Any], linkage: str) -> None:
    """Add the libraries and all that they call. The helpers' functions get this `linkage`."""
    reached = list(dict.fromkeys(libraries))
    for library in reached:  # which grows meanwhile
        if isinstance(library, HelperLibrary):
            called = dict.fromkeys(library._linking_libraries)
            reached += [callee for callee in called if callee not in reached]
    helpers = [callee._final_module for callee in reached if isinstance(callee, HelperLibrary)]
    # Numba's own functions link only where they are already called, so they come last.
    others = [
        callee._get_module_for_linking()
        for callee in reached
        if not isinstance(callee, HelperLibrary)
    ]
    for linked in *helpers, *others:
        module.link_in(linked, preserve=True)
    for function in (function for helper in helpers for function in helper.functions):
        if not function.is_declaration and function.linkage == llvm.Linkage.external:
            module.get_function(function.name).linkage = linkage


class HelperLibrary(JITCodeLibrary):
    codegen: Any = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        pass

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """The helper's code as a module, for a caller that Numba compiles in its usual way."""
        module = llvm.parse_assembly(str(self._codegen._create_empty_module(self.name)))
        _link(module, [self], "linkonce_odr")
        return module

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class KernelLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        pass

    def finalize(self) -> None:
        _link(self._final_module, self._linking_libraries, "internal")
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_interleaving = tuning.loop_vectorization = False  # slow, and no gain for us
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)
        self._final_module.verify()
        self._finalize_final_module()
