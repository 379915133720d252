from pathlib import Path

from dirspec.study.analysis.results import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.present.captions import caption
from dirspec.study.present.grids import summary_grid
from dirspec.study.present.latex import as_latex
from dirspec.study.present.markup import as_csv, grid_as_markdown, markdown_text
from dirspec.support.files import write_text


def make_tables(*, plan: str, output: list[str]) -> None:
    """Write to each path the table that its stem names, in the form that its suffix names."""
    tables = all_tables(results := load_results(plan))
    for path in map(Path, output):
        if path.suffix == ".csv":
            write_text(path, as_csv(tables[path.stem]))
            continue
        grid = summary_grid(results, path.stem, tables[path.stem])
        title, text = caption(results, path.stem, tables["comparisons"])
        if path.suffix == ".md":
            write_text(path, f"{grid_as_markdown(grid)}\n{markdown_text(text)}\n")
        else:
            label = f"tab:{results.study.name}-{path.stem}".replace("_", "-")
            write_text(path, as_latex(grid, title, text, label))
