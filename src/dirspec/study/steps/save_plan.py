import json
import sys

from dirspec.study.store.records import save


def save_plan(*, output: str) -> None:
    """Store the study that is on standard input as JSON; it can be too long for an argument."""
    save(output, json.load(sys.stdin))
