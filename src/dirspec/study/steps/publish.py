import shutil
from pathlib import Path

from dirspec.study.analysis.findings import findings
from dirspec.study.analysis.loading import load_results
from dirspec.study.analysis.paper_findings import claims_in_words, theses_in_words
from dirspec.study.analysis.results import Results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.plan.contents import PUBLISHED_FIGURES, PUBLISHED_TABLES
from dirspec.study.present.captions import caption
from dirspec.study.present.provenance import provenance
from dirspec.support.files import atomic, write_text

_PAGE = """\
# Which of the paper's theses hold

Each figure is the first method's value over the second's, in geometric mean over {graphs} of the
paper's graphs, or over the planted ones. "Better" and "worse" mean p < 0.05, corrected within the
thesis; "weakly" means that this holds only before the correction. [theses.md](theses.md) has the
intervals.

| Thesis | Verdict | Measured |
|---|---|---|
{theses}

## What is open

{claims} See [each claim](claims.md) and [each reading](readings.md).

{coverage}
## dirspec's own methods

{findings}

The summaries are those of the [orders](orders_summary.md),
[acyclic bi-partitions](acyclic_summary.md), [the same into even parts](tight_summary.md) and
[bi-partitions](bipartition_summary.md). The CSV files have a row for each run, and
[comparisons.csv](comparisons.csv) says which differences could be chance.
[Rivals that were measured elsewhere](rivals/README.md) have their own page.

`./run snakemake paper` wrote this with dirspec {dirspec}, on {machine}. The matrices are from the
SuiteSparse Matrix Collection (Davis and Hu 2011; Kolodziej et al. 2019), CC BY 4.0.
"""


def _coverage(results: Results) -> str:
    text = ""
    if excluded := results.study.settings["exclude"]:
        text += (
            f"Not in the copy of the collection that this run could reach: {', '.join(excluded)}.\n"
        )
    if results.reconstructed:
        text += (
            f"That copy had {', '.join(results.reconstructed)} only as patterns rebuilt from other "
            "sources. [The graphs](graphs.md) say how, and a claim's note says where its verdict "
            "turns on them.\n"
        )
    return text


def publish(*, scores: str, to: str) -> None:
    """Copy the tables and the main figures of a study, and write a page for them."""
    files = [f"tables/{name}" for name in PUBLISHED_TABLES]
    for file in [*files, *(f"figures/{name}.png" for name in PUBLISHED_FIGURES)]:
        with atomic(Path(to, Path(file).name)) as draft:
            shutil.copyfile(Path(scores).parent / file, draft)
    tables = all_tables(results := load_results(scores))
    theses = theses_in_words(results, tables["theses"])
    page = _PAGE.format(
        graphs=len(results.facts),
        theses="\n".join(
            f"| {says} | **{verdict}** | {found} |" for says, verdict, found in theses
        ),
        claims=" ".join(claims_in_words(results, tables)),
        coverage=_coverage(results),
        findings="\n".join(f"- {sentence}" for sentence in findings(results, tables)),
        **provenance(),
    )
    for name in PUBLISHED_FIGURES:
        title, text = caption(results, name, tables["comparisons"])
        page += f"\n## {title}\n\n{text}\n\n![{title}]({name}.png)\n"
    write_text(Path(to, "README.md"), page)
