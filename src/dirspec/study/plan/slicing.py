"""What one function depends on in a file that also holds other functions of the config.

A method and a metric often share a file, and an edit to the metric must not run the method again.
So the other entries' functions are left out of the file's hash, with all that only they use.
"""

import ast
import hashlib
from collections.abc import Iterable
from pathlib import Path

from dirspec.study.plan.functions import statements_of

_REACH_ANYTHING = {"globals", "vars", "eval", "exec", "modules", "*"}


def _defined(statement: ast.stmt) -> set[str]:
    """The names that a statement defines, if that is plainly all that it does."""
    if isinstance(statement, ast.FunctionDef) and not statement.decorator_list:
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name.partition(".")[0] for alias in statement.names}
    calls = any(isinstance(node, ast.Call) for node in ast.walk(statement))
    if isinstance(statement, ast.Assign) and not calls:
        names = {target.id for target in statement.targets if isinstance(target, ast.Name)}
        return names if len(names) == len(statement.targets) else set()
    return set()


def _mentioned(statements: Iterable[ast.stmt]) -> set[str]:
    """Every word by which the statements could use a name."""
    nodes = (node for statement in statements for node in ast.walk(statement))
    return {
        word
        for node in nodes
        for field in ("id", "attr", "value", *["name"] * isinstance(node, ast.alias))
        if isinstance(word := getattr(node, field, None), str)
    }


def _of_others_alone(body: list[ast.stmt], others: set[str], needed: set[str]) -> list[ast.stmt]:
    removed: list[ast.stmt] = []
    while True:
        kept = [statement for statement in body if statement not in removed]
        theirs = (others | _mentioned(removed)) - needed
        more = [
            statement
            for statement in kept
            if (names := _defined(statement)) and names <= theirs
            if not names & _mentioned(other for other in kept if other is not statement)
        ]
        if not more:
            return [] if _REACH_ANYTHING & _mentioned(kept) else removed
        removed += more


def hash_without(path: str, others: set[str], function: str, siblings: Iterable[str]) -> str:
    """Hash a Python file without the functions `others`, unless they are used.

    `function` is the one in hand, and `siblings` are the other Python files that it depends on.
    """
    body, lines = statements_of(path), Path(path).read_bytes().splitlines()
    needed = {function} | _mentioned(s for sibling in siblings for s in statements_of(sibling))
    removed = _of_others_alone(body, others, needed)

    def numbers(statements: Iterable[ast.stmt]) -> set[int]:
        return {n for s in statements for n in range(s.lineno, (s.end_lineno or 0) + 1)}

    kept, gone = numbers(s for s in body if s not in removed), numbers(removed)
    counted = [
        line for n, line in enumerate(lines, 1) if n in kept or (line.strip() and n not in gone)
    ]
    return hashlib.sha256(b"\n".join(counted)).hexdigest()
