from pathlib import Path

from dirspec.study.runner.retrying import download_failure, forget_attempts
from dirspec.study.store.records import load


def forget_failed(*, results: str = "results") -> None:
    """Delete the records of failed runs, so that their studies try them again."""
    records = Path(results).glob("*/runs/*/[!.]*.json")
    failed = [path for path in records if load(path)["status"] != "ok"]
    for path in failed:
        forget_attempts(path)
        path.unlink()
    for path in Path(results).glob("*/metrics/*/[!.]*.json"):
        if load(path)["failures"]:
            path.unlink()
    for note in Path(results).glob("downloads/*/.*.failed"):
        output = note.with_name(note.name[1:].removesuffix(".failed"))
        if download_failure(output):
            output.unlink()
    print(f"Forgot {len(failed)} failed runs.")
