from pathlib import Path

from dirspec.study.store.forgetting import forget_runs
from dirspec.study.store.records import load
from dirspec.support.errors import counted


def forget_failed() -> None:
    """Delete the records of failed runs and metrics, so that their studies try them again."""
    count = forget_runs("*", "*", lambda record: record["status"] not in ("ok", "absent"))
    for path in Path("results").glob("*/metrics/*/[!.]*.json"):
        if load(path)["failures"]:
            path.unlink()
    print(f"Forgot {counted(count, 'failed run')}.")
