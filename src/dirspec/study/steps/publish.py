"""The job that copies the paper study's main results to where git keeps them."""

import shutil
from pathlib import Path
from typing import Any

from dirspec.study.plan.contents import FIGURES
from dirspec.study.present.provenance import provenance
from dirspec.support.files import atomic, write_text

_PAGE = """\
# Results of the paper's study

Written by `./run snakemake publish`, on {machine}.

```
{summary}```

{coverage}
[Claims and verdicts](claims.md), [the graphs](graphs.md), and summaries of the
[orders](orders_summary.md), [acyclic bi-partitions](acyclic_summary.md) and
[bi-partitions](bipartition_summary.md). The CSV files have a row for each run.

The matrices are from the SuiteSparse Matrix Collection (Davis and Hu 2011; Kolodziej et al. 2019),
CC BY 4.0.
"""
_PARTIAL = """\
The excluded matrices were not in the copy of the collection that this run could reach. A share
of fewer graphs can differ from the paper's for that reason alone, and so can a largest factor.
"""


def publish(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    """The first input is the summary, and the first output the page. The rest are copied."""
    for source, target in zip(inputs[1:], outputs[1:], strict=True):
        with atomic(target) as draft:
            shutil.copyfile(source, draft)
    summary, coverage = Path(inputs[0]).read_text("utf-8"), _PARTIAL if spec["exclude"] else ""
    page = _PAGE.format(machine=provenance()["machine"], summary=summary, coverage=coverage)
    for name, (title, caption, _) in FIGURES.items():
        page += f"\n## {title}\n\n{caption}\n\n![{title}]({name}.png)\n"
    write_text(outputs[0], page)
