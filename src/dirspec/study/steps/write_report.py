from pathlib import Path

from dirspec.study.analysis.results import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.plan import contents
from dirspec.study.plan.jobs import COLLECTION
from dirspec.study.plan.study import Study
from dirspec.study.present.effective_config import effective_config
from dirspec.study.present.report import as_page, as_summary
from dirspec.study.store.checksums import file_checksum
from dirspec.support.files import write_text


def _remove_outdated(study: Study, plan: Path) -> None:
    """Remove the tables and figures that an earlier form of the study had, and this one has not."""
    folder, ours = plan.parents[1], {*contents.TABLES, *contents.FIGURES}
    current = {*contents.tables_of(study), *contents.figures_of(study)}
    drawn = {Path(name).name for name in contents.distributions_of(study)}
    outdated = [p for p in folder.glob("figures/distributions/*") if p.stem not in drawn]
    for kind in "tables", "figures":
        outdated += [path for path in folder.glob(f"{kind}/*.*") if path.stem in ours - current]
    for path in outdated:
        if path.stat().st_mtime < plan.stat().st_mtime:  # or it was just asked for by name
            path.unlink(missing_ok=True)


def write_report(
    *, plan: str, page: str, config: str, summary: str, mirror: str = COLLECTION
) -> None:
    """Put everything on one page, and save beside it the effective config and a summary."""
    results = load_results(plan)
    # A file may have changed since a run in a part that only another function uses.
    results.watched = {path: file_checksum(path) for path in results.watched}
    tables, text = all_tables(results), effective_config(results, mirror)
    write_text(page, as_page(results, tables, Path(plan).parents[1] / "figures", text))
    write_text(config, text)
    write_text(summary, as_summary(results, tables))
    _remove_outdated(results.study, Path(plan))
