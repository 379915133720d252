from pathlib import Path
from typing import Any

from dirspec.study.analysis.loading import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.plan import contents, exhibits
from dirspec.study.present.captions import caption
from dirspec.study.present.grids import summary_grid
from dirspec.study.present.saving import save_table
from dirspec.study.store.records import load, save


def make_tables(*, name: str, settings: dict[str, Any], parts: list[str], output: str) -> None:
    """Gather the files `parts` of a study into `output`, and write every table beside it.

    A table that has no content in this study gets only its header, and so keeps no earlier rows.
    """
    folder = Path(output).parent
    gathered = {path: load(folder / path) for path in parts}
    save(output, {"name": name, "settings": settings, "parts": gathered})
    tables = all_tables(results := load_results(output))
    filled = contents.tables_of(results.study)
    for key in contents.TABLES:
        table, stem = tables[key] if key in filled else tables[key][:0], folder / "tables" / key
        if key in exhibits.SUMMARIES:
            words = caption(results, key, tables["comparisons"])
            save_table(stem, table, summary_grid(results, key, table), *words, study=name)
        else:
            save_table(stem, table)
