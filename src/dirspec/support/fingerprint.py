"""Hashes of source code, for caches that must notice an edit to an imported module."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^ *from (dirspec[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def _path(module: str) -> Path:
    return _ROOT.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _source(module: str) -> str:
    return _path(module).read_text(encoding="utf-8") if _path(module).is_file() else ""


@cache
def _imports(module: str) -> list[str]:
    found: list[str] = []
    for origin, names in _IMPORT.findall(_source(module)):
        in_package = [f"{origin}.{name}" for name in re.findall(r"\w+", names)]
        found += [origin] if _source(origin) else filter(_source, in_package)
    return found


def source_hash(*modules: str, without: tuple[str, ...] = ()) -> str:
    """Hash `modules` and all of dirspec that they import, except by way of `without`."""
    reached, pending = set(without), list(modules)
    while pending:
        module = pending.pop()
        if module not in reached:
            reached.add(module)
            pending += _imports(module)
    text = "\0".join(_source(module) for module in sorted(reached - set(without)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]
