"""How dirspec compiles its hot loops with Numba.

Numba is imported by the first call that needs it, and none of its settings stay changed.
"""

import gc
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial, update_wrapper
from typing import Any, TypeVar, cast

from dirspec.support import interpreting
from dirspec.support.code_cache import cache_folder, keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])
_preparing = threading.RLock()
while_compiling: Callable[[], AbstractContextManager[Any]] = nullcontext  # a study stops its clock


def always_compile() -> None:
    """From now on, not even a small graph is left to Python."""
    interpreting.allowance = 0


def _compile(compile: Callable[..., Any], *arguments: Any) -> Any:
    """The collector pauses, as it would search Numba's many objects in vain."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        with while_compiling():
            return compile(*arguments)
    finally:
        if collecting:
            gc.enable()


class _Helper:
    """A function that becomes Numba's when compiled code names it. Python calls it as it is."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        update_wrapper(self, function)
        self.function, self.allocates = function, allocates
        self.dispatcher: Any = None

    def jit(self, **options: Any) -> Any:
        import numba

        from dirspec.support.lowering import COMPILER

        njit: Any = numba.njit  # its declared type lacks our options
        options |= {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": self.allocates}
        return njit(pipeline_class=COMPILER, **options)(self.function)

    def dispatch(self) -> Any:
        return self.jit(no_cpython_wrapper=True)

    def prepare(self) -> Any:
        with _preparing, while_compiling():
            self.dispatcher = self.dispatcher or self.dispatch()
        return self.dispatcher

    @property
    def _numba_type_(self) -> Any:
        return self.prepare()._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class _Kernel(_Helper):
    def dispatch(self) -> Any:
        dispatcher = self.jit(nogil=True)
        if dispatcher is not self.function:  # which it is under NUMBA_DISABLE_JIT
            dispatcher._compile_for_args = partial(_compile, dispatcher._compile_for_args)
            if folder := cache_folder():
                keep_on_disk(dispatcher, folder)
        return dispatcher

    def __call__(self, *arguments: Any) -> Any:
        if self.dispatcher is None:
            result = interpreting.interpret(self.function, arguments)
            if result is not interpreting.DECLINED:
                return result
        return (self.dispatcher or self.prepare())(*arguments)


class _Replaced:
    def __init__(self, make: Callable[[], Any], function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.make, self.function = make, function

    @property
    def _numba_type_(self) -> Any:
        from numba.core.registry import cpu_target

        intrinsic = self.make()
        cpu_target.target_context.refresh()  # it may have brought new operators
        return cpu_target.typing_context.resolve_value_type(intrinsic)

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


def replaced_by(make: Callable[[], Any], function: Function) -> Function:
    """Python calls `function`, and compiled code the intrinsic that `make` returns."""
    return cast(Function, _Replaced(make, function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may allocate, and it releases the GIL."""
    return cast(Function, _Kernel(function, allocates=True))


def helper(function: Function) -> Function:
    """Compile a function for kernels to call, which neither makes nor returns arrays.

    Such a function needs no reference counts, whose atomic updates would cost more than its work.
    """
    return cast(Function, _Helper(function, allocates=False))


def allocator(function: Function) -> Function:
    """Compile a function for kernels to call, which makes arrays."""
    return cast(Function, _Helper(function, allocates=True))
