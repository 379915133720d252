"""The job that deletes the records of failed runs, so that the workflow makes them again."""

from pathlib import Path
from typing import Any

from dirspec.study.store.records import load


def forget_failed(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    failed = [
        path for path in Path("results").glob("*/runs/*/[!.]*.json") if load(path)["status"] != "ok"
    ]
    for path in failed:
        path.unlink()
    print(f"Forgot {len(failed)} failed runs.")
