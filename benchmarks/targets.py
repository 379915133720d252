"""The ratios that the maintainers aim at: `./run python -m benchmarks.targets`, after `speed`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.commands import IMPORT
from benchmarks.subjects import (
    FEEDBACK,
    KWAY_SIZE,
    METIS_PARTS,
    SHAPE_SIZE,
    THREADS_SIZE,
    YARDSTICK,
)
from dirspec.options import OBJECTIVES

Target = tuple[str, float, float]  # what, its measured value, and the most that it should be
_NOISE = 1.25  # a ratio within this factor of its target counts as met
_SHAPES = {
    "nested-skips": "refined-top",
    **dict.fromkeys(["diamonds", "chain-of-values"], "refined-top objective=peak_memory"),
}
_MILLION = "mesh-1000000"
_TEN_MILLION = "mesh-10000000"


class _Runs:
    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs = runs[runs["status"] == "ok"]

    def value(self, graph: str, subject: str, column: str = "seconds") -> float:
        own = self.runs[(self.runs["graph"] == graph) & (self.runs["subject"] == subject)]
        return float(own[column].mean())

    def ratio(self, graph: str, subject: str, peer: str = YARDSTICK) -> float:
        return self.value(graph, subject) / self.value(graph, peer)

    def mean(self, graphs: pd.Series, subject: str) -> float:
        return float(
            np.exp(
                np.log(
                    pd.Series([self.ratio(g, subject) for g in graphs.unique()], dtype=float)
                ).mean()
            )
        )


def _methods(of: _Runs) -> Iterator[Target]:
    runs = of.runs[of.runs["kind"] == "yardstick"]
    real = runs["graph"][runs["size"].isna()]
    traces = runs["graph"][runs["group"].str.startswith("trace-")]
    for subject, most in ("spectral-dir-top", 1.5), ("refined-top", 20), ("refined-acyc", 6):
        yield f"{subject} on the studies' graphs, in yardsticks", of.mean(real, subject), most
    for subject in "refined-acyc", "refined-acyc parts=16":
        yield f"{subject} on loop traces, in yardsticks", of.mean(traces, subject), 6
    for subject in "refined-top", *(f"refined-top objective={name}" for name in OBJECTIVES[1:]):
        yield f"{subject} on a mesh of 10⁶, in yardsticks", of.ratio(_MILLION, subject), 10
    for parts, most in (32, 25), (1000, 15):
        ratio = of.ratio(
            f"mesh-{KWAY_SIZE}", f"refined-acyc parts={parts}", f"{METIS_PARTS} parts={parts}"
        )
        yield f"{parts} parts of a mesh of 50,000, over METIS's", ratio, most
    mesh = f"mesh-{THREADS_SIZE}"
    for family in "path", "pairs", "fork-join":
        ratio = of.value(f"{family}-{THREADS_SIZE}", "refined-top") / of.value(mesh, YARDSTICK)
        yield f"refined-top on {family} of 10⁵, in yardsticks of a mesh", ratio, 0.5
    for family, subject in _SHAPES.items():
        ratio = of.value(f"{family}-{SHAPE_SIZE}", subject) / of.value(
            f"mesh-{SHAPE_SIZE}", subject
        )
        yield f"{subject} on {family} of 200,000, over a mesh", ratio, 1
    for subject in "refined-top", "refined-acyc parts=8":
        yield (
            f"{subject} on a mesh of 10⁵, two threads over one",
            of.ratio(mesh, f"{subject} threads=2", subject),
            0.65,
        )
    yield "feedback on 10⁶ edges, in yardsticks", of.ratio("tangle-200000", FEEDBACK), 10
    growth = of.value("tangle-200000", FEEDBACK) / of.value("tangle-20000", FEEDBACK)
    yield "feedback on 10⁶ edges, over 10⁵", growth, 15


def _commands(of: _Runs) -> Iterator[Target]:
    for subject, most in ("info tiny", 2), ("order tiny", 4), ("order large", 30):
        yield (
            f"first run of {subject}, in imports of SciPy",
            of.ratio("first run", subject, IMPORT),
            most,
        )
    growth = of.value(_TEN_MILLION, "dirspec order") / of.value(_MILLION, "dirspec order")
    yield "dirspec order on a mesh of 10⁷, over 10⁶", growth, 13
    yield (
        "dirspec order on a mesh of 10⁷, in GB",
        of.value(_TEN_MILLION, "dirspec order", "peak_mb") * 2**20 / 1e9,
        6,
    )


def target_table(runs: pd.DataFrame) -> pd.DataFrame:
    """What the run did not measure is left out."""
    of = _Runs(runs)
    table = pd.DataFrame([*_methods(of), *_commands(of)], columns=["what", "measured", "at most"])
    return table.dropna().assign(
        met=lambda own: np.where(own["measured"] <= _NOISE * own["at most"], "yes", "no")
    )


if __name__ == "__main__":
    print(target_table(pd.read_csv("results/speed/speed.csv")).to_string(index=False))
