from pathlib import Path

from dirspec.study.analysis.loading import load_results
from dirspec.study.analysis.means import pivot
from dirspec.study.present.captions import by_graph_caption
from dirspec.study.present.grids import by_graph_grid, case_runs
from dirspec.study.present.saving import save_table
from dirspec.study.store.notes import add_to_note
from dirspec.support.errors import unknown


def tabulate_metric(*, scores: str, table: str, metric: str, output: list[str]) -> None:
    """Write one metric of one table of runs, with a row for each graph and a column per method."""
    results = load_results(scores)
    if table not in results.study.contenders:
        raise unknown("table", table, results.study.contenders)
    runs = case_runs(results, table)
    if metric not in (numeric := runs.infer_objects().select_dtypes("number").columns.drop("seed")):
        raise unknown("metric", metric, numeric)
    names, marks = results.answering(table), results.labels(table).marks
    values = pivot(runs, metric, names).rename(columns=lambda name: name + marks(name))
    grid, words = by_graph_grid(results, table, metric), by_graph_caption(results, table, metric)
    stem = Path(output[0]).with_suffix("")
    add_to_note(output[0])  # which tells it from a file of the user's
    save_table(stem, values.rename_axis("graph").reset_index(), grid, *words, results.study.name)
