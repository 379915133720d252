import lzma
import shutil
from pathlib import Path

import pandas as pd

from dirspec.study import outputs
from dirspec.study.analysis.loading import load_results
from dirspec.study.analysis.rankings import Panel
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import KWAY, experiments_of
from dirspec.study.present.captions import caption
from dirspec.study.present.markup import markdown_text
from dirspec.study.present.provenance import provenance
from dirspec.study.present.report import panels
from dirspec.study.published import compare_tables, folder_of, published_tables
from dirspec.study.records import load
from dirspec.study.study import slug
from dirspec.study.verdicts.paper import why_unjudged
from dirspec.study.verdicts.tables import tables_with_verdicts
from dirspec.study.verdicts.words import claims_in_words, theses_in_words
from dirspec.support.errors import InputError, counted
from dirspec.support.files import atomic, write_text

_INTRODUCTIONS = {
    "paper": "# The paper's experiments\n\nThese are the paper's own methods and baselines. "
    "[dirspec's methods](beyond/README.md), [the PolyBench instances](polybench/README.md) and "
    "[rivals that were measured elsewhere](rivals/README.md) have their own pages.",
    "beyond": "# Beyond the paper\n\nThese are dirspec's own methods on the graphs of "
    "[the paper's experiments](../README.md), with sweeps, even parts and proved optima.",
    "polybench": "# PolyBench\n\nThese are acyclic partitions of the field's standard instances. "
    "[The table](records.md) has each cut beside the published ones. `partitions/` has each "
    "partition that beats those, as `KERNEL.PARTS.txt.xz`, with a vertex's part on each line.",
}
_CREDIT = (
    "The matrices are from the SuiteSparse Matrix Collection (Davis and Hu 2011; Kolodziej et al. "
    "2019), CC BY 4.0."
)
_TOO_LARGE = "cache_misses.csv", "comparisons.md"


def _refuse_less(results: Results, built: Path, published: Path) -> None:
    """Refuse a study that lacks a published row, or in which a run that was ok has failed."""
    study = results.study
    here = [str(built / f"tables/{experiment.name}.csv") for experiment in experiments_of(study)]
    rows = compare_tables(published_tables(published, study.name), here)["rows"]
    lost = [
        row
        for row in rows
        if row["change"] == "missing" or (row["column"], row["published"]) == ("status", "ok")
    ]
    if lost:
        raise InputError(
            f"the study {study.name} lacks {counted(len(lost), 'published result')}, such as "
            "{method} on {graph} in {table}.csv, so nothing is published. ".format_map(lost[0])
            + "Build all of it; or, if those rows are meant to go, delete them first"
        )


def _files(results: Results, built: Path, tables: dict[str, pd.DataFrame]) -> dict[str, Path]:
    """Each file to publish, under its new name."""
    study = results.study
    filled = [name for name in outputs.tables_of(study) if len(tables[name])]
    names = [name for name in outputs.table_files(filled) if name not in _TOO_LARGE]
    files = {name: built / "tables" / name for name in names if not name.endswith(".tex")}
    pictures = outputs.figures_of(study)
    if study.claims and outputs.DISTRIBUTIONS.has_content(study):
        pictures += [f"distributions/{graph}" for graph in study.real]
    for name in pictures:
        if not outputs.is_blank(str(built / f"figures/{name}.png")):
            files[f"{name}.png"] = built / f"figures/{name}.png"
    return files


def _store_records(results: Results, built: Path, records: pd.DataFrame, folder: Path) -> None:
    """Store the best verified partition of each instance whose published cut is beaten."""
    runs = {(run.variant.name, run.parts, run.seed): run for run in KWAY.runs(results.study)}
    rows = results.runs(KWAY).merge(records[records["new_record"]][["graph", "parts", "method"]])
    best = rows.sort_values("cut", kind="stable").drop_duplicates(["graph", "parts"])
    stored = set()
    for row in best.itertuples():
        run = runs[row.method, row.parts, row.seed]
        part = load(built / "runs" / slug(row.graph) / f"{run.key}.json")["result"]
        path = folder / f"{slug(row.graph)}.{row.parts}.txt.xz"
        folder.mkdir(parents=True, exist_ok=True)
        with atomic(path) as draft:
            draft.write_bytes(lzma.compress("".join(f"{number}\n" for number in part).encode()))
        stored.add(path)
    for path in set(folder.glob("*.txt.xz")) - stored:
        path.unlink()


def _markdown(panel: Panel) -> str:
    header, *rows = ([markdown_text(text) for text in row] for row in (panel.header, *panel.rows))
    table = "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
    return "\n\n".join([table, *map(markdown_text, panel.caveats)])


def _coverage(results: Results) -> list[str]:
    said = [f"The study ran on {counted(len(results.facts), 'graph')}."]
    if planted := len(results.study.sources) - len(results.study.real):
        said.append(f"It also drew {planted} with a planted cut.")
    if results.study.exclude:
        said.append(f"The config's `exclude` left out {', '.join(results.study.exclude)}.")
    said += [
        f"{name} could not be had: {markdown_text(why)}." for name, why in results.unread.items()
    ]
    if results.reconstructed:
        said.append(
            f"The mirror had {', '.join(results.reconstructed)} only as patterns that were rebuilt "
            "from other sources. [The graphs](graphs.md) say how."
        )
    return said


def _page(results: Results, tables: dict[str, pd.DataFrame], files: list[str]) -> str:
    study = results.study
    blocks = [_INTRODUCTIONS[study.name], " ".join(_coverage(results))]
    blocks += ["Each ratio is a geometric mean over the graphs."]
    blocks += map(_markdown, panels(results, tables))
    if not why_unjudged(study):
        rows = [list(row) for row in theses_in_words(results, tables["theses"])]
        meaning = (
            '"Better" and "worse" mean p < 0.05, corrected within the thesis. "Weakly" means that '
            "this holds only before the correction."
        )
        blocks += [
            "## The theses",
            _markdown(Panel(["Thesis", "Verdict", "Measured"], rows, [meaning])),
        ]
        blocks += ["## The claims", *claims_in_words(results, tables)]
    links = ", ".join(f"[{name}]({name})" for name in files if not name.endswith(".png"))
    made = "`./run snakemake publish` wrote this with dirspec {dirspec}, on {machine}."
    downloads = any("suitesparse" in source.origin for source in study.sources.values())
    blocks += [
        "## Tables",
        links,
        made.format_map(provenance()) + (f" {_CREDIT}" if downloads else ""),
    ]
    for name in (name for name in outputs.FIGURES if f"{name}.png" in files):
        title, text = caption(results, name, tables["comparisons"])
        blocks += [f"## {title}", text, f"![{title}]({name}.png)"]
    if appendix := [name for name in files if name.startswith("distributions/")]:
        blocks += [f"## {outputs.DISTRIBUTIONS.title}", outputs.DISTRIBUTIONS.caption]
        blocks += [f"![{Path(name).stem}]({name})" for name in appendix]
    return "\n\n".join(blocks) + "\n"


def publish(*, scores: list[str], to: str) -> None:
    """Copy the tables and figures of these studies into the folder `to`, each with a page."""
    studies = {Path(path).parent: load_results(path) for path in scores}
    for built, results in studies.items():
        _refuse_less(results, built, Path(to))
    for built, results in studies.items():
        folder = folder_of(Path(to), results.study.name)
        tables = tables_with_verdicts(results)
        files = _files(results, built, tables)
        for name, source in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with atomic(folder / name) as draft:
                shutil.copyfile(source, draft)
        if len(tables["records"]):
            _store_records(results, built, tables["records"], folder / "partitions")
        write_text(folder / "README.md", _page(results, tables, list(files)))
