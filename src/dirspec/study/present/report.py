"""A study as one page, and as a few lines for the terminal. Both open with the same tables."""

import base64
import textwrap
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dirspec.study import outputs
from dirspec.study.analysis.caveats import caveats
from dirspec.study.analysis.names import Names
from dirspec.study.analysis.rankings import (
    Panel,
    against_records,
    methods,
    ranked_experiments,
    rankings,
)
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import EXPERIMENTS, ORDERS, experiments_of, runs_of
from dirspec.study.present.captions import caption, title_in
from dirspec.study.present.grids import as_grid, cell, summary_grid
from dirspec.study.present.provenance import provenance
from dirspec.study.verdicts.paper import why_unjudged
from dirspec.study.verdicts.words import claims_in_words, theses_in_words, theses_panel
from dirspec.support.errors import counted

_LISTED = 20  # failed runs, on the terminal
_WIDTH = 100
Tables = dict[str, pd.DataFrame]


def panels(results: Results, tables: Tables) -> list[Panel]:
    """The paper's method against its baselines first, and then the ranking of all methods."""
    theses = theses_panel(results)
    if theses.rows and not why_unjudged(results.study) and not results.study.focus:
        others = [methods(results, ORDERS)] if ORDERS in ranked_experiments(results) else []
    else:
        others = rankings(results, tables["comparisons"])
    records = against_records(results, tables["records"])
    return [panel for panel in (theses, records, *others) if panel.rows]


def _validity(results: Results) -> str:
    runs = sum(len(runs_of(results.study, source.planted)) for source in results.sources.values())
    absent = {
        (row.graph, row.method)
        for experiment in EXPERIMENTS
        for row in results.runs(experiment).query("status == 'absent'").itertuples()
    }
    runs -= len(absent)
    if results.failed_runs:
        labels = ", ".join(map(Names(results.study).label, sorted(results.failed)))
        return f"{len(results.failed_runs)} of {counted(runs, 'run')} failed, of: {labels}."
    return f"Every run is ok: {runs:,} in all." if runs else ""


def opening(results: Results, published: dict[str, Any] | None) -> list[str]:
    """Sentences on what was run, and on how it compares with the published rows."""
    study = results.study
    size = counted(len(study.real), "graph")
    if planted := len(study.sources) - len(study.real):
        size += f" and {counted(planted, 'planted one')}"
    lines = [f"Study {study.name}: {size}. {_validity(results)}".strip()]
    if published:
        counts = (
            "{equal:,} are equal, {differ:,} differ, {new:,} are new and {missing:,} are missing"
        )
        lines.append(f"Against the published rows, times aside: {counts.format_map(published)}.")
        if published["differ"] or published["new"] or published["missing"]:
            lines[-1] += " tables/differences.csv lists them."
    doubts = []
    if study.exclude:
        doubts.append(f"The config excludes {counted(len(study.exclude), 'graph')}.")
    if results.reconstructed:
        doubts.append(f"Reconstructed, and no copies: {', '.join(results.reconstructed)}.")
    return [*lines, " ".join(doubts)] if doubts else lines


def _wrapped(text: str) -> str:
    return textwrap.fill(cell(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _aligned(panel: Panel) -> list[str]:
    rows = [[cell(text) for text in row] for row in (panel.header, *panel.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def as_summary(results: Results, tables: Tables, published: dict[str, Any] | None = None) -> str:
    """What a build prints at its end."""
    lines = [_wrapped(sentence) for sentence in opening(results, published)]
    for panel in panels(results, tables):
        lines += ["", *_aligned(panel)]
        if panel.caveats:
            lines.append(_wrapped(" ".join(panel.caveats)))
    lines += [_wrapped(f"WARNING: {sentence}") for sentence in caveats(results)]
    if results.unread:
        lines += [f"FAILED GRAPHS: {len(results.unread)}"]
        lines += [f"  {cell(name)}: {cell(cause)[:600]}" for name, cause in results.unread.items()]
        lines += ["Mend them and repeat this command; the other graphs do not run again."]
    if results.failed_runs:
        lines += [f"FAILED RUNS: {len(results.failed_runs)}"]
        for run in results.failures().head(_LISTED).itertuples():
            lines += [
                f"  {cell(run.graph)}, {run.method}: {run.status} ({cell(run.message)[:400]})"
            ]
        lines += ["To try them again, build the target forget_failed and repeat this command."]
    return "\n".join(lines) + "\n"


def _embedded(paths: list[str]) -> dict[str, str]:
    """Each figure that has content, by its name, as an address that holds it."""
    return {
        Path(path).stem: "data:image/png;base64,"
        + base64.b64encode(Path(path).read_bytes()).decode()
        for path in paths
        if not outputs.is_blank(path)
    }


def as_page(
    results: Results,
    tables: Tables,
    figures: list[str],
    distributions: list[str],
    config: str,
    request: str = "",
    published: dict[str, Any] | None = None,
) -> str:
    study = results.study
    templates = FileSystemLoader(Path(__file__).parent)
    environment = Environment(loader=templates, autoescape=True, undefined=StrictUndefined)
    summaries = {
        name: tables[name].drop(columns="note", errors="ignore")
        for name in outputs.tables_of(study)
        if name in outputs.SUMMARIES and len(tables[name])
    }
    pictures = _embedded(figures)
    appendix = outputs.DISTRIBUTIONS._replace(title=title_in(study, outputs.DISTRIBUTIONS.title))
    ran = [experiment.name for experiment in experiments_of(study) if len(tables[experiment.name])]
    return environment.get_template("report.html").render(
        request=request,
        study=study,
        opening=opening(results, published),
        panels=panels(results, tables),
        differences=as_grid(pd.DataFrame(published["rows"] if published else []), {}),
        theses=list(theses_in_words(results, tables["theses"])),
        claims=[] if why_unjudged(study) else claims_in_words(results, tables),
        caveats=list(caveats(results)),
        tables=tables,
        grids={name: summary_grid(results, name, table) for name, table in summaries.items()},
        runs={name: as_grid(tables[name], results.titles) for name in ran},
        captions={n: caption(results, n, tables["comparisons"]) for n in (*summaries, *pictures)},
        appendix=appendix,
        figures=pictures,
        distributions={study.sources[g].name: data for g, data in _embedded(distributions).items()},
        failures=as_grid(results.failures(), {}),
        unmeasured=as_grid(pd.DataFrame(results.unmeasured), {}),
        watched=dict(sorted(results.watched.items())),
        versions=sorted(results.versions),
        unread=results.unread,
        facts=results.facts,
        provenance=provenance(),
        config=config,
    )
