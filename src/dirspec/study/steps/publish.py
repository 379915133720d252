import shutil
from pathlib import Path

from dirspec.study.plan.contents import FIGURES, PUBLISHED_FIGURES, PUBLISHED_TABLES
from dirspec.study.present.provenance import provenance
from dirspec.support.files import atomic, write_text

_PAGE = """\
# Results of the paper's study

Written by `./run snakemake publish`, on {machine}.

```
{summary}```

{coverage}
[Claims and verdicts](claims.md), [the graphs](graphs.md), and summaries of the
[orders](orders_summary.md), [acyclic bi-partitions](acyclic_summary.md),
[the same into even parts](tight_summary.md) and [bi-partitions](bipartition_summary.md).
The CSV files have a row for each run, and
[comparisons.csv](comparisons.csv) says which differences could be chance.
[Rivals that were measured elsewhere](rivals/README.md) have their own page.

The matrices are from the SuiteSparse Matrix Collection (Davis and Hu 2011; Kolodziej et al. 2019),
CC BY 4.0.
"""
_PARTIAL = """\
The excluded matrices were not in the copy of the collection that this run could reach. Each claim
has the range that its value could take with them.
"""
_RECONSTRUCTED = """\
That copy had some matrices only as patterns that were rebuilt from other sources.
[The graphs](graphs.md) say how, and a claim's note says where its verdict turns on them.
"""


def publish(*, study: str, to: str) -> None:
    """Copy the tables and the main figures from a study's folder, and write a page for them."""
    files = [f"tables/{name}" for name in PUBLISHED_TABLES]
    for file in [*files, *(f"figures/{name}.png" for name in PUBLISHED_FIGURES)]:
        with atomic(Path(to, Path(file).name)) as draft:
            shutil.copyfile(Path(study, file), draft)
    summary = Path(study, "summary.txt").read_text("utf-8")
    coverage = _PARTIAL if "\nExcluded: " in summary else ""
    coverage += _RECONSTRUCTED if "\nReconstructed" in summary else ""
    page = _PAGE.format(machine=provenance()["machine"], summary=summary, coverage=coverage)
    for name in PUBLISHED_FIGURES:
        title, caption, _ = FIGURES[name]
        page += f"\n## {title}\n\n{caption}\n\n![{title}]({name}.png)\n"
    write_text(Path(to, "README.md"), page)
