"""A study's tables without times and memory. As a script, it compares those of two folders."""

import csv
import sys
from pathlib import Path

COSTS = "seconds", "megabytes"


def untimed(study):
    return {
        path.stem: [
            {name: value for name, value in row.items() if not name.endswith(COSTS)}
            for row in csv.DictReader(path.read_text("utf-8").splitlines())
        ]
        for path in Path(study, "tables").glob("*.csv")
    }


if __name__ == "__main__":
    first, second = map(untimed, sys.argv[1:])
    assert first["orders"]
    assert {row["status"] for row in first["orders"] + first["acyclic"]} == {"ok"}
    assert first == second
