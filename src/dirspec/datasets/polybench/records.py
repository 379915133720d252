"""The best published cuts of the PolyBench instances. The README beside this has their source."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

IMBALANCE = 0.03  # that the published partitions keep


class Published(NamedTuple):
    vertices: int
    edges: int
    best_cut: int
    dagp_mean_cut: int
    dagp_best_cut: int


@cache
def published_records() -> dict[tuple[str, int], Published]:
    """What is published of each instance, by its kernel and its number of parts."""
    with Path(__file__).with_name("records.csv").open(encoding="utf-8", newline="") as file:
        return {
            (row["graph"], int(row["parts"])): Published(*(int(row[f]) for f in Published._fields))
            for row in csv.DictReader(file)
        }
