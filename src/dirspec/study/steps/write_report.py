from pathlib import Path

from dirspec.study.analysis.loading import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.plan import contents
from dirspec.study.plan.collection import COLLECTION
from dirspec.study.plan.study import Study
from dirspec.study.present.effective_config import effective_config
from dirspec.study.present.report import as_page, as_summary
from dirspec.study.store.notes import note_path
from dirspec.support.files import write_text


def _remove_outdated(study: Study, scores: Path) -> None:
    """Remove the figures and the tables by graph that we made from scores that are gone.

    Only a file with a note beside it is ours.
    """
    folder, current = scores.parent, set(contents.distributions_of(study))
    pictures = [p for p in folder.glob("figures/**/*.png") if note_path(p).is_file()]
    pictures = [p for p in pictures if f"distributions/{p.stem}" not in current]
    tables = [p for p in folder.glob("tables/by_graph/*.csv") if note_path(p).is_file()]
    wanted = {*contents.figures_of(study), *contents.metric_tables_of(study)}
    for path in (*pictures, *tables):
        if path.stem not in wanted and path.stat().st_mtime < scores.stat().st_mtime:
            for suffix in (".png", ".pdf") if path in pictures else (".csv", ".md", ".tex"):
                path.with_suffix(suffix).unlink(missing_ok=True)
            note_path(path).unlink()


def write_report(*, scores: str, output: list[str], mirror: str = COLLECTION) -> None:
    """Write the page, the effective config and the summary, to the three paths of `output`."""
    results, (page, config, summary) = load_results(scores), output
    tables, text = all_tables(results), effective_config(results, mirror)
    write_text(page, as_page(results, tables, Path(scores).parent / "figures", text))
    write_text(config, text)
    write_text(summary, as_summary(results, tables))
    _remove_outdated(results.study, Path(scores))
