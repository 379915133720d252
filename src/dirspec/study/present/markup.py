"""Writing a table as CSV, Markdown and LaTeX, in each of which users' text stays text."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from dirspec.study.present.grids import Cell, Grid, cell
from dirspec.study.present.latex import as_latex
from dirspec.support.files import write_text

_MARKDOWN = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")


def _inert(value: Any) -> Any:
    """The value, with an apostrophe in front if a spreadsheet would run it as a formula."""
    formula = isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
    return f"'{value}" if formula else value


def _number(value: float) -> str:
    """A number for a CSV file, in which a count of bytes stays whole, however long."""
    return f"{value:.0f}" if value % 1 == 0 and abs(value) < 1e22 else f"{value:.12g}"


def as_csv(table: pd.DataFrame) -> str:
    return str(table.map(_inert).to_csv(index=False, float_format=_number, lineterminator="\n"))


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def _markdown_cell(shown: Cell) -> str:
    text = markdown_text(shown.text)
    if shown.best:
        text = f"**{text}**"
    return f"{text} ({shown.interval})" if shown.interval else text


def grid_as_markdown(grid: Grid) -> str:
    header, *body = [list(map(_markdown_cell, row)) for row in (grid.header, *grid.rows)]
    rule = ["--:" if column.number else "---" for column in grid.header]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])


def as_markdown(table: pd.DataFrame) -> str:
    """A data frame just as it is, with its own headers."""
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    header, *rows = (
        [Cell("", cell(value), number) for value, number in zip(row, numeric, strict=True)]
        for row in [table.columns, *table.to_numpy(object)]
    )
    return grid_as_markdown(Grid(header, rows))


def save_table(
    paths: list[str],
    table: pd.DataFrame,
    grid: Grid | None = None,
    title: str = "",
    caption: str = "",
    study: str = "",
    request: str = "",
) -> None:
    """Write a table in the form that each path's suffix names.

    Markdown and LaTeX show its `grid` for people. The LaTeX file names the `request`, and is last.
    """
    for path in sorted(map(Path, paths), key=lambda path: path.suffix):
        if grid is None or path.suffix == ".csv":
            write_text(path, as_csv(table))
        elif path.suffix == ".md":
            write_text(path, f"{grid_as_markdown(grid)}\n{markdown_text(caption)}\n")
        else:
            label = re.sub("[_.]", "-", f"tab:{study}-{path.stem}")
            comment = f"% {request}\n" if request else ""
            write_text(path, comment + as_latex(grid, title, caption, label))
