"""The job that writes a study's tables."""

from typing import Any

from dirspec.study.analysis.results import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.present.markup import write_tables


def make_tables(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    write_tables(all_tables(load_results(spec, inputs)), outputs)
