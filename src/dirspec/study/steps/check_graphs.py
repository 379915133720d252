from dirspec.study.store.records import load, save
from dirspec.support.errors import InputError, counted


def check_graphs(*, scores: str, report: str, output: str) -> None:
    """Fail if a graph could not be read, now that all else is built."""
    parts = load(scores)["parts"].items()
    causes = [
        f"\n  {path.removeprefix('scores/').removesuffix('.json')}: {part['facts']['failure']}"
        for path, part in parts
        if "failure" in part.get("facts", {})
    ]
    if causes:
        lost = counted(len(causes), "graph")
        raise InputError(f"{lost} could not be read; {report} has the rest.{''.join(causes)}")
    save(output, {})
