from pathlib import Path

import yaml

from dirspec.study.analysis.results import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.present.report import as_page, as_summary
from dirspec.support.files import write_text


def write_report(*, plan: str, page: str, config: str, summary: str) -> None:
    """Put everything on one page, and save beside it the effective config and a summary."""
    results = load_results(plan)
    tables, study = all_tables(results), results.study
    settings = dict(study.settings)
    own = {"methods": entries} if (entries := settings.pop("own_methods", {})) else {}
    effective = {"version": 1, **own, "studies": {study.name: settings}}
    text = yaml.safe_dump(effective, sort_keys=False, default_flow_style=None, allow_unicode=True)
    write_text(page, as_page(results, tables, Path(plan).parents[1] / "figures", text))
    write_text(config, text)
    write_text(summary, as_summary(results, tables))
