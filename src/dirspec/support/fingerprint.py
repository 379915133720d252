"""Hashes of dirspec's own source, for whatever must notice an edit to an imported module."""

import ast
import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^ *from (dirspec[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@cache
def _imports(module: str) -> list[str]:
    found: list[str] = []
    for origin, names in _IMPORT.findall(_source(module)):
        in_package = [f"{origin}.{name}" for name in re.findall(r"\w+", names)]
        found += [origin] if _source(origin) else filter(_source, in_package)
    return found


def reachable(modules: tuple[str, ...], without: tuple[str, ...]) -> set[str]:
    """Collect these modules and all of dirspec that they import, but for those in `without`."""
    reached = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in reached and module not in without:
            reached.add(module)
            pending += _imports(module)
    return reached


def _hash_reachable(
    modules: tuple[str, ...], without: tuple[str, ...], content: Callable[[str], str]
) -> str:
    contents = map(content, sorted(reachable(modules, without)))
    return hashlib.sha256("\0".join(contents).encode()).hexdigest()[:16]


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _spell(node: ast.AST, words: list[str]) -> None:
    """Append a syntax tree's words. Unlike `ast.dump`, they are the same in each Python version."""
    words.append(f"({type(node).__name__}")
    for field in sorted(node._fields):
        value = getattr(node, field, None)
        if value is None:
            continue
        for member in value if isinstance(value, list) else [value]:
            if isinstance(node, ast.JoinedStr) and getattr(member, "value", None) == "":
                continue  # some versions pad the format of an f-string with an empty text
            if not isinstance(member, ast.AST):
                words += field, ascii(member)
            elif not _is_docstring(member):
                words.append(field)
                _spell(member, words)
    words.append(")")


@cache
def meaning(module: str) -> str:
    """A hash of what one module does: its syntax tree, without comments and docstrings."""
    words: list[str] = []
    _spell(ast.parse(_source(module)), words)
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]


def code_hash(*modules: str, without: tuple[str, ...] = ()) -> str:
    """Hash the `meaning` of the modules and of all of dirspec that they import.

    A module in `without` is left out, with what only it imports.
    """
    return _hash_reachable(modules, without, meaning)


def source_hash(*modules: str) -> str:
    """Hash the very text of the modules and their imports, which is quicker than parsing it."""
    return _hash_reachable(modules, (), _source)
