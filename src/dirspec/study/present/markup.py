"""A table as CSV and as Markdown, in each of which users' text stays text."""

import re
from typing import Any

import pandas as pd

from dirspec.study.present.grids import Cell, Grid, cell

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
    return (f"**{text}**" if shown.best else text) + f" ({shown.interval})" * bool(shown.interval)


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
