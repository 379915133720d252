"""Writing a table in each of its forms."""

import re
from pathlib import Path

import pandas as pd

from dirspec.study.present.grids import Grid
from dirspec.study.present.latex import as_latex
from dirspec.study.present.markup import as_csv, grid_as_markdown, markdown_text
from dirspec.support.files import write_text


def save_table(
    stem: Path,
    table: pd.DataFrame,
    grid: Grid | None = None,
    title: str = "",
    caption: str = "",
    study: str = "",
) -> None:
    """Write a table as CSV; and its grid for people, if it has one, as Markdown and LaTeX."""
    write_text(f"{stem}.csv", as_csv(table))
    if grid:
        label = re.sub("[_.]", "-", f"tab:{study}-{stem.name}")
        write_text(f"{stem}.md", f"{grid_as_markdown(grid)}\n{markdown_text(caption)}\n")
        write_text(f"{stem}.tex", as_latex(grid, title, caption, label))
