from pathlib import Path

from dirspec.study import outputs
from dirspec.study.analysis.loading import load_results
from dirspec.study.present.provenance import effective_config
from dirspec.study.present.report import as_page, as_summary
from dirspec.study.records import Request, answered_request, load
from dirspec.study.study import COLLECTION, Study
from dirspec.study.verdicts.tables import tables_with_verdicts
from dirspec.support.files import write_text


def _remove_outdated(study: Study, scores: Path, figures: list[str]) -> None:
    """Remove the figures and the tables by graph that were made from scores that are gone.

    Only a file that names its request is ours.
    """
    folder = scores.parent
    wanted = {Path(figure) for figure in figures}
    wanted |= {folder / f"tables/by_graph/{name}.tex" for name in outputs.metric_tables_of(study)}
    for pattern, suffixes in (
        ("figures/**/*.png", [".pdf"]),
        ("tables/by_graph/*.tex", [".csv", ".md"]),
    ):
        for path in set(folder.glob(pattern)) - wanted:
            if path.stat().st_mtime < scores.stat().st_mtime and answered_request(path):
                for suffix in path.suffix, *suffixes:
                    path.with_suffix(suffix).unlink(missing_ok=True)


def write_report(
    request: Request,
    *,
    scores: str,
    figures: list[str],
    distributions: list[str],
    page: str,
    config: str,
    summary: str,
    published: list[str] | None = None,
    mirror: str = COLLECTION,
) -> None:
    """Write the page, the effective config and the summary.

    `published` is the comparison with the published rows, if the study has any.
    """
    compared = load(published[0]) if published else None
    results = load_results(scores)
    tables = tables_with_verdicts(results)
    text = effective_config(results, mirror)
    write_text(config, text)
    write_text(summary, as_summary(results, tables, compared))
    write_text(page, as_page(results, tables, figures, distributions, text, request.id, compared))
    _remove_outdated(results.study, Path(scores), [*figures, *distributions])
