from dirspec.study.store.records import load, save
from dirspec.support.errors import InputError, counted


def check_graphs(*, scores: list[str], report: str, output: str) -> None:
    """Fail if a graph could not be read, now that all else is built."""
    failed = sum("failure" in load(path).get("facts", {}) for path in scores)
    if failed:
        raise InputError(f"{counted(failed, 'graph')} could not be read; {report} has the rest")
    save(output, {})
