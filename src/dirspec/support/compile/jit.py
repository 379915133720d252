"""How dirspec compiles its hot loops with Numba.

Numba is imported by the first call that needs it, and none of its settings stay changed. This
module uses its public interface alone, and turns the `hooks` off if they do not fit.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache, partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from dirspec.support.compile import hooks, interpreting
from dirspec.support.compile.cache import announce, discard, drop_damaged, folder_for, seal
from dirspec.support.forks import loading

Function = TypeVar("Function", bound=Callable[..., Any])
compilations = 0  # so far, with those that the cache answered
while_compiling: Callable[[], AbstractContextManager[Any]] = nullcontext  # a study stops its clock


def always_compile() -> None:
    """Make every later call of a kernel run compiled, even on a small graph."""
    interpreting.allowance = 0


@contextmanager
def _compiling() -> Iterator[None]:
    """Count a compilation, and pause the collector, which would search Numba's objects in vain."""
    global compilations
    with loading, while_compiling():
        compilations += 1
        collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if collecting:
                gc.enable()


@cache
def _numba() -> Any:
    """Import Numba, and register our helpers and vector instructions with it."""
    import numba
    from numba.extending import typeof_impl

    from dirspec.support.compile.lanes_llvm import define_lanes

    define_lanes()
    typeof_impl.register(_Helper)(lambda helper, _: numba.typeof(helper.callee()))
    return numba


class _Helper:
    """A function that becomes Numba's when compiled code names it. Python calls it as it is."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        update_wrapper(self, function)
        self.function = function
        self.allocates = allocates
        self.callees: dict[bool, Any] = {}  # with the hooks, and without

    def jit(self, from_python: bool = True, **options: Any) -> Any:
        options |= hooks.options(self.allocates, from_python)
        return _numba().njit(error_model="numpy", **options)(self.function)

    def callee(self) -> Any:
        if hooks.enabled not in self.callees:
            self.callees[hooks.enabled] = self.jit(from_python=False)
        return self.callees[hooks.enabled]

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class _Kernel(_Helper):
    """A function that Python calls, and that is compiled for each kind of arguments."""

    dispatcher: Any = None
    sealed = 0  # how many of its signatures have their checksums in the cache

    def _cached(self, folder: Path | None) -> Any:
        settings = _numba().config
        previous = settings.CACHE_DIR
        settings.CACHE_DIR = str(folder or "")
        try:
            dispatcher = self.jit(nogil=True, cache=folder is not None)
        finally:
            settings.CACHE_DIR = previous
        hooks.attach(dispatcher, folder, _compiling)
        return dispatcher

    def _compiled(self, signature: tuple[Any, ...], folder: Path | None) -> Any:
        sound = drop_damaged(folder, self.function.__name__)
        dispatcher = self._cached(folder)
        if {file.suffix for file in sound} != {".nbi", ".nbc"}:  # an index, and machine code
            announce()
            hooks.explain_slow_compiling()
        dispatcher.compile(signature)
        self.seal = partial(seal, folder, self.function.__name__, sound)
        self.seal()
        self.sealed = 1
        return dispatcher

    def _seal_new_signatures(self, dispatcher: Any) -> None:
        """Save the checksums of what Numba has compiled for further kinds of arguments."""
        count = len(getattr(dispatcher, "overloads", ()))
        if count > self.sealed:
            self.sealed = count
            self.seal()

    def _compile(self, arguments: tuple[Any, ...]) -> Any:
        """Compile with the hooks; failing that, without them; and then without the cache too."""
        numba = _numba()
        hooked = hooks.enabled
        module = self.function.__module__
        if numba.config.DISABLE_JIT:
            return self.function
        signature = tuple(map(numba.typeof, arguments))
        with suppress(Exception):
            return self._compiled(signature, folder_for(module, hooked))
        hooks.enabled = False
        try:
            dispatcher = self._compiled_plainly(signature)
        except Exception:  # so the fault lies in the function
            hooks.enabled = hooked
            raise
        if hooked:
            hooks.say_fallback()
        return dispatcher

    def _compiled_plainly(self, signature: tuple[Any, ...]) -> Any:
        with suppress(Exception):
            folder = folder_for(self.function.__module__, False)
            discard(folder, self.function.__name__)
            return self._compiled(signature, folder)
        return self._compiled(signature, None)

    def _has_compiled(self, arguments: tuple[Any, ...]) -> bool:
        known = getattr(self.dispatcher, "signatures", None)
        return known is None or tuple(map(_numba().typeof, arguments)) in known

    def __call__(self, *arguments: Any) -> Any:
        dispatcher = self.dispatcher
        if dispatcher is None:
            result = interpreting.interpret(self.function, arguments)
            if result is not interpreting.DECLINED:
                return result
        else:
            try:
                return dispatcher(*arguments)
            except Exception:
                if self._has_compiled(arguments):
                    raise
            finally:
                self._seal_new_signatures(dispatcher)
        with _compiling():
            if self.dispatcher is dispatcher:  # or another thread came first
                self.dispatcher = self._compile(arguments)
        return self.dispatcher(*arguments)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and may return only numbers."""
    return cast(Function, _Kernel(function, allocates=True))


def for_numbers(compiled: Function, numbers: Any) -> Function:
    """Choose a kernel, or its plain Python if the array holds integers too large for a word."""
    return cast(Function, cast(_Kernel, compiled).function) if numbers.dtype == object else compiled


def helper(function: Function) -> Function:
    """Compile a function for kernels to call, which neither makes nor returns arrays.

    Such a function needs no reference counts, whose atomic updates would cost more than its work.
    """
    return cast(Function, _Helper(function, allocates=False))


def allocator(function: Function) -> Function:
    """Compile a function for kernels to call, which makes arrays."""
    return cast(Function, _Helper(function, allocates=True))
