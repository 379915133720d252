"""A study as one page, and as a few lines for the terminal."""

import base64
import textwrap
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dirspec.study.analysis.findings import findings
from dirspec.study.analysis.paper import why_unjudged
from dirspec.study.analysis.results import Results
from dirspec.study.plan.contents import DISTRIBUTIONS, FIGURES, RUN_TABLES, SUMMARIES
from dirspec.study.present.grids import as_grid
from dirspec.study.present.markup import cell
from dirspec.study.present.provenance import provenance
from dirspec.support.errors import counted

_LISTED = 20  # failed runs, on the terminal


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _changed(results: Results) -> list[str]:
    """The graphs whose experiments rest on an arbitrary triangle."""
    notes = {name: " ".join(facts.get("notes", [])) for name, facts in results.facts.items()}
    return [name for name, said in notes.items() if "triangle is arbitrary" in said]


def as_summary(results: Results, tables: dict[str, pd.DataFrame]) -> str:
    study, failures = results.study, results.failures()
    synthetic = counted(len(study.sources) - len(study.real), "planted one")
    lines = [f"Study {study.name}: {counted(len(study.real), 'graph')} and {synthetic}."]
    lines += [f"Excluded: {', '.join(study.settings['exclude'])}"] * bool(study.settings["exclude"])
    if results.reconstructed:
        lines.append(f"Reconstructed, and no copies: {', '.join(results.reconstructed)}")
    contradicted = tables["claims"].query("verdict == 'contradicted'").itertuples()
    said = findings(results, tables) + [
        f"Contradicted: {row.claim}. The paper has {row.paper}, and we have {row.measured}."
        for row in contradicted
    ]
    lines += [
        textwrap.fill(f"- {own}", 100, subsequent_indent="  ", break_on_hyphens=False)
        for own in said
    ]
    if changed := _changed(results):
        lines.append(
            f"WARNING: only an arbitrary triangle was ordered of {cell(', '.join(changed))}."
        )
        lines.append("For a graph with cycles, set dag: feedback or dag: components.")
    if results.unread:
        lines += [f"FAILED GRAPHS: {len(results.unread)}"]
        lines += [f"  {cell(name)}: {cell(cause)[:600]}" for name, cause in results.unread.items()]
        lines += ["Mend them and repeat this command; the other graphs do not run again."]
    if len(failures):
        listed = failures.head(_LISTED).itertuples()
        lines += [f"FAILED RUNS: {len(failures)}"]
        lines += [
            f"  {cell(r.graph)}, {r.method}: {r.status} ({cell(r.message)[:400]})" for r in listed
        ]
        lines += ["To try them again, build the target forget_failed and repeat this command."]
    return "\n".join(lines) + "\n"


def as_page(results: Results, tables: dict[str, pd.DataFrame], pictures: Path, config: str) -> str:
    templates, study = FileSystemLoader(Path(__file__).parent), results.study
    environment = Environment(loader=templates, autoescape=True, undefined=StrictUndefined)
    environment.filters |= {"cell": cell, "as_grid": as_grid}
    return environment.get_template("report.html").render(
        study=study,
        findings=findings(results, tables),
        unjudged=why_unjudged(study),
        changed=_changed(results),
        tables=tables,
        reconstructed=results.reconstructed,
        exhibits={**FIGURES, **SUMMARIES, "distributions": DISTRIBUTIONS},
        run_tables=RUN_TABLES,
        figures={name: _embedded(pictures / f"{name}.png") for name in FIGURES},
        distributions={
            study.sources[key].name: _embedded(pictures / f"distributions/{key}.png")
            for key in study.real
            if key in results.sources
        },
        failures=results.failures(),
        unread=results.unread,
        facts=results.facts,
        provenance=provenance(),
        config=config,
    )
