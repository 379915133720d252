from dirspec.compiling import compile_methods
from dirspec.methods import METHODS, Origin
from dirspec.study.records import Request, save


def compile_kernels(request: Request, *, methods: list[str], output: str) -> None:
    """Fill the cache of compiled code. A method that someone added could hang, and is left out."""
    known = [name for name in methods if METHODS[name].origin is not Origin.ADDED]
    compile_methods(known)
    save(output, {"methods": known}, request)
