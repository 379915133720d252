"""A table as CSV, Markdown and LaTeX, in each of which users' text stays text."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from dirspec.support.files import write_text

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "α": r"$\alpha$",
    "β": r"$\beta$",
    "–": "--",
}


def cell(value: Any) -> str:
    """A value for reading: whole numbers in full, others to three figures."""
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() or abs(value) >= 100 else f"{value:.3g}"
    return " ".join(str(value).split())


def _inert(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    formula = isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
    return f"'{value}" if formula else value


def _number(value: float) -> str:
    """Counts of bytes stay whole, however long."""
    return f"{value:.0f}" if value % 1 == 0 and abs(value) < 1e22 else f"{value:.12g}"


def as_csv(table: pd.DataFrame) -> str:
    return str(table.map(_inert).to_csv(index=False, float_format=_number, lineterminator="\n"))


def with_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """For reading: a value and the two ends of its interval in one cell."""
    table = table.copy()
    for name in [name for name in table if f"{name}_low" in table]:
        triples = zip(table[name], table.pop(f"{name}_low"), table.pop(f"{name}_high"), strict=True)
        table[name] = [
            cell(v) + f" ({cell(low)} to {cell(high)})" * (low < high) or None
            for v, low, high in triples
        ]
    return table


def _rows(table: pd.DataFrame) -> list[list[str]]:
    return [[cell(value) for value in row] for row in [table.columns, *table.to_numpy(object)]]


def _numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]


def as_markdown(table: pd.DataFrame) -> str:
    special = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
    header, *body = [[special.sub(r"\\\g<0>", text) for text in row] for row in _rows(table)]
    rule = ["--:" if numeric else "---" for numeric in _numeric(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])


def as_latex(table: pd.DataFrame) -> str:
    """A tabular for the package booktabs."""
    escapes = str.maketrans(_LATEX)
    header, *body = [" & ".join(t.translate(escapes) for t in row) + r" \\" for row in _rows(table)]
    columns = "".join("r" if numeric else "l" for numeric in _numeric(table))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", "\\end{tabular}\n"])


def write_tables(tables: dict[str, pd.DataFrame], paths: list[str]) -> None:
    """Write to each path the table that its stem names, in the form that its suffix names."""
    forms = {".csv": as_csv, ".md": as_markdown, ".tex": as_latex}
    for path in map(Path, paths):
        table = tables[path.stem]
        write_text(
            path, forms[path.suffix](table if path.suffix == ".csv" else with_intervals(table))
        )
