"""Numba's compiler, with less to do: its time follows the amount of LLVM code that it writes.

This overrides internals, so `hooks` uses it only on the version that it was tested with.
"""

from collections import Counter
from functools import partial
from typing import Any

from numba.core import cgutils, ir, types
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NopythonRewrites

from dirspec.support.compile.linking import HelperLibrary, KernelLibrary


def _assigned(block: Any) -> list[str]:
    return [statement.target.name for statement in block.find_insts(ir.Assign)]


def _is_entry(array: Any, index: Any) -> bool:
    """Whether an index of this type picks one entry of a contiguous array of that type."""
    axes = getattr(index, "types", [index])
    whole = all(isinstance(axis, types.Integer) for axis in axes)
    if type(array) is not types.Array or not isinstance(array.dtype, types.Number | types.Boolean):
        return False
    return whole and array.layout == "C" and array.aligned and array.ndim == len(axes)


class _Lower(Lower):
    def _find_singly_assigned_variable(self) -> None:
        """Find the variables that only the first block assigns, which need no place in memory."""
        super()._find_singly_assigned_variable()
        if not self.context.enable_nrt:
            count = Counter(name for block in self.blocks.values() for name in _assigned(block))
            first = _assigned(self.blocks[min(self.blocks)])
            self._singly_assigned_vars |= {name for name in first if count[name] == 1}

    def delvar(self, name: str) -> None:
        if self.context.enable_nrt:
            super().delvar(name)

    def _is_plain(self, array: Any, index: Any) -> bool:
        plain = _is_entry(self.typeof(array.name), self.typeof(index.name))
        return plain and not self.context.enable_boundscheck

    def _address(self, array: Any, index: Any) -> Any:
        builder = self.builder
        model = self.context.data_model_manager[self.typeof(array.name)]
        field = partial(model.get, builder, self.loadvar(array.name))
        kind = self.typeof(index.name)
        value = self.loadvar(index.name)
        several = isinstance(kind, types.BaseTuple)
        kinds, values = (
            (kind, cgutils.unpack_tuple(builder, value)) if several else ([kind], [value])
        )
        offset = None
        for i, (axis, given) in enumerate(zip(kinds, values, strict=True)):
            at = self.context.cast(builder, given, axis, types.intp)
            length = builder.extract_value(field("shape"), i)
            if axis.signed:
                at = builder.select(cgutils.is_neg_int(builder, at), builder.add(at, length), at)
            offset = builder.add(builder.mul(offset, length), at) if i else at
        return builder.gep(field("data"), [offset])

    def lower_getitem(self, kind: Any, source: Any, array: Any, index: Any, signature: Any) -> Any:
        if not self._is_plain(array, index):
            return super().lower_getitem(kind, source, array, index, signature)
        context = self.context
        entry = signature.return_type
        value = context.unpack_value(self.builder, entry, self._address(array, index))
        return context.cast(self.builder, value, entry, kind)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_plain(array, index):
            return super().lower_setitem(array, index, value, signature)
        context = self.context
        entry = signature.args[0].dtype
        converted = context.cast(
            self.builder, self.loadvar(value.name), self.typeof(value.name), entry
        )
        return context.pack_value(self.builder, entry, converted, self._address(array, index))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "dirspec_lowering"
    lowering_class = _Lower


class LeanCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        kind = HelperLibrary if self.state.flags.no_cpython_wrapper else KernelLibrary
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_Lowering if step is NativeLowering else step, about)
            for step, about in pipeline.passes
            if step is not NopythonRewrites  # which fuses array expressions; kernels have none
        ]
        pipeline.finalize()
        return [pipeline]
