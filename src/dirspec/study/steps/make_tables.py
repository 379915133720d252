from dirspec.study.analysis.results import load_results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.present.markup import write_tables


def make_tables(*, plan: str, output: list[str]) -> None:
    """Write a row for each run, the summaries, and the verdicts on the paper's claims."""
    write_tables(all_tables(load_results(plan)), output)
