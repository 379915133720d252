"""A study as one page, and as a few lines for the terminal."""

import base64
import textwrap
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dirspec.study.analysis.caveats import caveats
from dirspec.study.analysis.findings import findings
from dirspec.study.analysis.paper import why_unjudged
from dirspec.study.analysis.paper_findings import claims_in_words, theses_in_words
from dirspec.study.analysis.results import Results
from dirspec.study.plan import contents, exhibits
from dirspec.study.present.captions import caption, title_in
from dirspec.study.present.grids import as_grid, cell, summary_grid
from dirspec.study.present.provenance import provenance
from dirspec.support.errors import counted

_LISTED = 20  # failed runs, on the terminal


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _wrapped(opening: str, text: str) -> str:
    return textwrap.fill(opening + cell(text), 100, subsequent_indent="  ", break_on_hyphens=False)


def as_summary(results: Results, tables: dict[str, pd.DataFrame]) -> str:
    """What a build prints at its end."""
    study, failures = results.study, results.failures()
    synthetic = counted(len(study.sources) - len(study.real), "planted one")
    lines = [f"Study {study.name}: {counted(len(study.real), 'graph')} and {synthetic}."]
    lines += [f"Excluded: {', '.join(study.settings['exclude'])}"] * bool(study.settings["exclude"])
    if results.reconstructed:
        lines.append(f"Reconstructed, and no copies: {', '.join(results.reconstructed)}")
    theses = theses_in_words(results, tables["theses"])
    said = [f"“{thesis}” {verdict}. {measured}" for thesis, verdict, measured in theses]
    said += [] if why_unjudged(study) else claims_in_words(results, tables)
    lines += [_wrapped("- ", sentence) for sentence in (*said, *findings(results, tables))]
    lines += [_wrapped("WARNING: ", sentence) for sentence in caveats(results)]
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
    names = [*contents.tables_of(study), *contents.figures_of(study)]
    summaries = {name: tables[name] for name in names if name in exhibits.SUMMARIES}
    summaries |= {"claims": tables["claims"].drop(columns="note")} if "claims" in names else {}
    captioned = [*summaries, *contents.figures_of(study)]
    return environment.get_template("report.html").render(
        study=study,
        theses=list(theses_in_words(results, tables["theses"])),
        claims=[] if why_unjudged(study) else claims_in_words(results, tables),
        findings=findings(results, tables),
        caveats=list(caveats(results)),
        tables=tables,
        grids={name: summary_grid(results, name, table) for name, table in summaries.items()},
        runs={name: as_grid(tables[name], results.titles) for name in study.contenders},
        reconstructed=results.reconstructed,
        captions={name: caption(results, name, tables["comparisons"]) for name in captioned},
        appendix=exhibits.DISTRIBUTIONS._replace(
            title=title_in(study.settings, exhibits.DISTRIBUTIONS.title)
        ),
        figures={name: _embedded(pictures / f"{name}.png") for name in contents.figures_of(study)},
        distributions={
            source.name: _embedded(pictures / f"distributions/{key}.png")
            for key, source in results.sources.items()
            if f"distributions/{key}" in contents.distributions_of(study)
        },
        failures=as_grid(results.failures(), {}),
        unmeasured=as_grid(pd.DataFrame(results.unmeasured), {}),
        watched=dict(sorted(results.watched.items())),
        versions=sorted(results.versions),
        unread=results.unread,
        facts=results.facts,
        provenance=provenance(),
        config=config,
    )
