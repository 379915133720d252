"""The table of outputs: all that is made from the runs, from each graph's scores to the report."""

from dirspec.methods import METHODS, Origin, Task
from dirspec.study.plan import contents, exhibits
from dirspec.study.plan.graph_rows import downloads, source_entry
from dirspec.study.plan.rows import LIBRARY, Row, Table
from dirspec.study.plan.study import Study
from dirspec.study.plan.watched import watched_files

_LOOKS = "own_methods", "labels", "focus", "figures", "claims"  # the settings that figures follow
_MOST_SPIED = 5  # orders in figure 1.1


def _scores(study: Study, graph: str) -> Row:
    runs = study.runs(graph)
    roles = {
        key: {
            "name": run.variant.name,
            "task": run.method.task,
            "tables": study.tables_of(run, graph),
            "before_fix": study.fixes(run) and run.before_fix().key,
        }
        for key, run in runs.items()
    }
    records = [study.record(graph, key) for key in runs]
    return Row("score_graph", {"records": records, "roles": roles}, records)


def _own_metrics(study: Study) -> Table:
    rows = {}
    for name, entry in study.settings["own_metrics"].items():
        metric = {"function": entry["function"], "options": entry.get("options", {})}
        request = {"metric": metric, "watched": watched_files(entry, metric["options"])}
        for graph in study.sources:
            if records := [study.record(graph, key) for key in study.measured_runs(graph, name)]:
                row = Row("measure_graph", request | {"records": records}, records, LIBRARY)
                rows[f"metrics/{graph}/{name}.json"] = row
    return rows


def _for_each_graph(study: Study) -> Table:
    """The jobs whose outputs the tables are made of."""
    rows = {f"scores/{graph}.json": _scores(study, graph) for graph in study.sources}
    for graph in study.real if study.bounded else []:
        rows[f"bounds/{graph}.json"] = Row("bound_graph", {"imbalances": study.bounded})
    for graph, source in ((graph, study.sources[graph]) for graph in study.reread):
        request = {"entry": source_entry(source)}
        rows[f"readings/{graph}.json"] = Row("reread_graph", request, downloads(source))
    return rows | _own_metrics(study)


def _spied(study: Study) -> list[str]:
    """The files that figure 1.1 draws: its graph, the paper's two orders, and the config's."""
    if not study.spied:
        return []
    plain = {
        study.record(study.spied, key): run.method
        for key, run in study.runs(study.spied).items()
        if run.method.task is Task.ORDER and run.seed == study.settings["seeds"][0]
        if not (
            run.extra or (run.variant.swept and run.variant.method in study.contenders["orders"])
        )
    }
    shown = [
        record
        for record, method in plain.items()
        if method.name in ("spectral-dir-top", "gorder") or method.origin is Origin.ADDED
    ]
    return [f"results/{study.name}/graphs/{study.spied}.npz", *(shown or [*plain])[:_MOST_SPIED]]


def _figures(study: Study) -> Table:
    rows, looks = {}, {key: study.settings[key] for key in _LOOKS if key in study.settings}
    for name, figure in exhibits.FIGURES.items():
        module = f"dirspec.study.present.figures.{figure.function.partition(':')[0]}"
        shown = _spied(study) if name == "fig1_1_spy" else []
        rows[f"figures/{name}.png"] = Row("plot_figure", {"shown": shown}, shown, [module])
    for graph in study.real:
        request = {"name": study.sources[graph].name, "looks": looks}
        rows[f"figures/distributions/{graph}.png"] = Row("plot_distributions", request)
    return rows


def _kernels(study: Study) -> Row:
    used = (run.method for graph in study.sources for run in study.runs(graph).values())
    names = sorted({method.name for method in used if not method.entry})
    return Row("compile_kernels", {"methods": names}, modules=[METHODS[n].module for n in names])


def output_rows(study: Study) -> Table:
    folder, rows = f"results/{study.name}", _for_each_graph(study)
    plan = {"name": study.name, "settings": study.settings, "parts": list(rows)}
    rows["scores.json"] = Row("make_tables", plan, [f"{folder}/{path}" for path in rows])
    pictures = [*contents.figures_of(study), *contents.distributions_of(study)]
    rows["report.html"] = Row("write_report", {}, [f"{folder}/figures/{p}.png" for p in pictures])
    rows |= _figures(study) | {"kernels.json": _kernels(study)}
    return {f"{folder}/{path}": row for path, row in rows.items()}


def final_outputs(study: Study) -> list[str]:
    """What a study's target asks for."""
    files = [f"tables/{name}" for name in contents.table_files(contents.tables_of(study))]
    files += [f"tables/by_graph/{name}.tex" for name in contents.metric_tables_of(study)]
    files += [f"figures/{name}.pdf" for name in contents.figures_of(study)]
    return [f"results/{study.name}/{file}" for file in (*files, "report.html", "complete.json")]
