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
            reached += [own for own in called if own not in reached]
    helpers = [own._final_module for own in reached if isinstance(own, HelperLibrary)]
    # Numba's own functions link only where they are already called, so they come last.
    others = [
        own._get_module_for_linking() for own in reached if not isinstance(own, HelperLibrary)
    ]
    for own in *helpers, *others:
        module.link_in(own, preserve=True)
    for function in (function for own in helpers for function in own.functions):
        if not function.is_declaration and function.linkage == llvm.Linkage.external:
            module.get_function(function.name).linkage = linkage


class HelperLibrary(JITCodeLibrary):
    codegen: Any = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        pass

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """For a caller that Numba compiles in its usual way."""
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
