"""The job that writes a study's report, its effective config, and the summary for the terminal."""

import base64
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dirspec.study.analysis.paper import is_in_paper, why_unjudged
from dirspec.study.analysis.results import Results, load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.plan.contents import DISTRIBUTIONS, FIGURES, RUN_TABLES, SUMMARIES
from dirspec.study.present.markup import cell
from dirspec.study.present.provenance import provenance
from dirspec.support.files import write_text


def _embedded(path: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()


def _verdicts(results: Results, claims: pd.DataFrame) -> str:
    if reason := why_unjudged(results.study):
        return f"No verdicts on the paper's claims: this is {reason}."
    count, covered = (
        claims["verdict"].value_counts(),
        sum(map(is_in_paper, results.study.sources.values())),
    )
    return (
        f"Of the paper's {len(claims)} claims, {count.get('reproduced', 0)} are reproduced, "
        f"{count.get('differs', 0)} differ and {count.get('not run', 0)} were not run, "
        f"on {covered} of its 40 graphs."
    )


def _summary(results: Results, tables: dict[str, pd.DataFrame]) -> str:
    study, failures = results.study, results.failures()
    synthetic = len(study.sources) - len(study.real)
    lines = [f"Study {study.name}: {len(study.real)} graphs, and {synthetic} synthetic ones."]
    if study.settings["exclude"]:
        lines.append(f"Excluded: {', '.join(study.settings['exclude'])}")
    if len(tables["orders"]):
        shown = tables["orders_summary"][["method", "mla", "bandwidth", "cut_width", "total_reuse"]]
        lines.append("Orders, in geometric mean against the best of the paper's methods:")
        lines.append(shown.to_string(index=False, float_format="%.2f", na_rep="-"))
    lines.append(_verdicts(results, tables["claims"]))
    lines.append(f"FAILED RUNS: {len(failures)}" if len(failures) else "Every run is ok.")
    lines += [
        f"  {r.graph}, {r.method}: {r.status} ({cell(r.message)[:200]})"
        for r in failures.head(20).itertuples()
    ]
    if len(failures):
        lines.append("To try them again, build the target forget_failed and repeat this command.")
    return "\n".join(lines) + "\n"


def make_report(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    """After the scores, `inputs` has the figures, then each real graph's distributions."""
    results = load_results(spec, inputs)
    tables, pictures = all_tables(results), map(_embedded, inputs[len(results.study.sources) :])
    config = {"version": 1, "studies": {results.study.name: results.study.settings}}
    config_text = yaml.safe_dump(
        config, sort_keys=False, default_flow_style=None, allow_unicode=True
    )
    templates = FileSystemLoader(Path(__file__).parent)
    environment = Environment(loader=templates, autoescape=True, undefined=StrictUndefined)
    environment.filters["cell"] = cell
    page = environment.get_template("report.html").render(
        study=results.study,
        verdicts=_verdicts(results, tables["claims"]),
        judged=not why_unjudged(results.study),
        tables=tables,
        exhibits={**FIGURES, **SUMMARIES, "distributions": DISTRIBUTIONS},
        run_tables=RUN_TABLES,
        figures=dict(zip(FIGURES, pictures, strict=False)),
        distributions=dict(zip(results.facts, pictures, strict=True)),
        failures=results.failures(),
        provenance=provenance(),
        checksums={
            graph: facts["sha256"] for graph, facts in results.facts.items() if facts["sha256"]
        },
        config=config_text,
    )
    for path, text in zip(outputs, [page, config_text, _summary(results, tables)], strict=True):
        write_text(path, text)
