"""The PolyBench graphs against their published counts, and the stored records against them."""

import lzma

import numpy as np
import pytest

from dirspec.datasets.polybench.kernels import KERNELS, kernel_graph
from dirspec.datasets.polybench.records import published_records
from dirspec.datasets.polybench.tracing import Array, Trace, Value

from support import ROOT

PUBLISHED = ROOT / "results/published/polybench"


def test_there_is_a_record_for_each_kernel_and_number_of_parts():
    assert len(KERNELS) == 23
    assert set(published_records()) == {(name, k) for name in KERNELS for k in (2, 4, 8, 16, 32)}


def test_a_trace_has_inputs_and_operations_but_no_constants():
    trace = Trace()
    x = Array(trace)
    x[0] = x[0] * x[0] + Value(trace, None) * x[1]
    graph = trace.graph()
    assert graph.n == 5
    assert sorted(zip(graph.tail, graph.head, strict=True)) == [(0, 2), (1, 3), (2, 4), (3, 4)]


@pytest.mark.parametrize("name", KERNELS)
def test_a_kernel_has_its_published_counts_and_its_new_records_hold(name):
    graph = kernel_graph(name)
    assert (graph.n, graph.m) == published_records()[name, 2][:2]
    assert (graph.tail < graph.head).all()

    rows = [line.split(",") for line in (PUBLISHED / "records.csv").read_text().splitlines()]
    records = [(int(row[1]), int(row[3])) for row in rows if row[0] == name and row[-1] == "True"]
    claimed = dict(sorted(records, reverse=True))  # the least cut for each number of parts
    assert len(list(PUBLISHED.glob(f"partitions/{name}.*"))) == len(claimed)
    for parts, cut in claimed.items():
        text = lzma.decompress((PUBLISHED / f"partitions/{name}.{parts}.txt.xz").read_bytes())
        part = np.array(text.split(), int)
        sizes = np.bincount(part)
        assert len(part) == graph.n and len(sizes) == parts
        assert sizes.min() > 0 and sizes.max() <= 1.03 * graph.n / parts
        assert (part[graph.tail] <= part[graph.head]).all()
        assert (part[graph.tail] != part[graph.head]).sum() == cut
        assert cut < published_records()[name, parts].best_cut
