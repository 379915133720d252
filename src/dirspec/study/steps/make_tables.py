from pathlib import Path
from typing import Any

from dirspec.study import outputs
from dirspec.study.analysis.loading import load_results, read_results
from dirspec.study.analysis.means import pivot
from dirspec.study.experiments import BY_NAME
from dirspec.study.present.captions import by_graph_caption, caption
from dirspec.study.present.grids import by_graph_grid, summary_grid
from dirspec.study.present.markup import save_table
from dirspec.study.records import Request, load, save
from dirspec.study.verdicts.tables import tables_with_verdicts


def _by_graph(paths: list[str]) -> dict[str, Any]:
    return {content["name"]: content for content in map(load, paths)}


def make_tables(
    request: Request,
    *,
    study: dict[str, Any],
    scores: list[str],
    bounds: list[str],
    metrics: list[str],
    readings: list[str],
    tables: list[str],
    output: str,
) -> None:
    """Write every table, and gather all that was found of the graphs into `output`.

    A table that has no content in this study gets only its header, and so keeps no earlier rows.
    """
    gathered = {
        "study": study,
        "scores": _by_graph(scores),
        "bounds": _by_graph(bounds),
        "metrics": [load(path) for path in metrics],
        "readings": _by_graph(readings),
    }
    results = read_results(gathered)
    made = tables_with_verdicts(results)
    filled = outputs.tables_of(results.study)
    for name in outputs.TABLES:
        table = made[name] if name in filled else made[name][:0]
        paths = [path for path in tables if Path(path).stem == name]
        if name in outputs.SUMMARIES:
            title, text = caption(results, name, made["comparisons"])
            grid = summary_grid(results, name, table)
            save_table(paths, table, grid, title, text, results.study.name)
        else:
            save_table(paths, table)
    save(output, gathered, request)  # last, since it says that the tables answer the request


def tabulate_metric(
    request: Request, *, table: str, metric: str, scores: str, output: list[str]
) -> None:
    """Write one metric of one table of runs, with a row for each graph and a column per method."""
    results = load_results(scores)
    experiment = BY_NAME[table]
    marks = results.labels(experiment).marks
    values = pivot(results.case_runs(experiment), metric, results.answering(experiment))
    values = values.rename(columns=lambda name: name + marks(name))
    grid = by_graph_grid(results, experiment, metric)
    title, text = by_graph_caption(results, experiment, metric)
    frame = values.rename_axis("graph").reset_index()
    save_table(output, frame, grid, title, text, results.study.name, request.id)
