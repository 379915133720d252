"""A study's tables without their timings. As a script, it compares those of two folders."""

import csv
import sys
from pathlib import Path


def untimed(study):
    return {
        path.stem: [
            {name: value for name, value in row.items() if "seconds" not in name}
            for row in csv.DictReader(path.read_text("utf-8").splitlines())
        ]
        for path in Path(study, "tables").glob("*.csv")
    }


if __name__ == "__main__":
    first, second = map(untimed, sys.argv[1:])
    assert first["orders"]
    assert {row["status"] for row in first["orders"] + first["acyclic"]} == {"ok"}
    assert first == second
