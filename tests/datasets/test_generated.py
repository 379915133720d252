import numpy as np
import pytest
import yaml

from dirspec.datasets.computation import computation_graph
from dirspec.datasets.generated import GENERATORS, generate
from dirspec.datasets.planted import planted_graph
from dirspec.graph.toposort import is_acyclic
from dirspec.study.graph_files import read_entry

from support import ROOT, edges, real_graph


@pytest.mark.parametrize("kind", GENERATORS)
def test_generators_are_seeded_and_near_the_size_asked_for(kind):
    graph = generate(kind, 2000)
    assert 1400 <= graph.n <= 2600
    assert is_acyclic(graph) == (kind not in ("eddy", "tangle"))
    assert edges(graph) == edges(generate(kind, 2000))


@pytest.mark.parametrize(("family", "count"), [("er", 99_900), ("ws", 25_000), ("sbm", 112_375)])
def test_planted_graphs_have_their_density_and_direction(family, count):
    graph = planted_graph(family, 0.1)
    crossing = (graph.tail < 500) != (graph.head < 500)
    assert graph.m == pytest.approx(count, rel=0.02)
    assert (graph.head < 500)[crossing].mean() == pytest.approx(0.1, abs=0.015)
    assert (graph.tail < graph.head)[~crossing].mean() == pytest.approx(0.5, abs=0.015)


def test_spmv_of_one_row():
    graph = computation_graph("spmv", 2, np.array([0, 0]), np.array([0, 1]))
    assert {(u, v) for u, v, _ in edges(graph)} == {(0, 3), (2, 3), (1, 5), (4, 5), (3, 6), (5, 6)}


def test_the_scheduling_graphs_equal_the_generators_own(shared):
    graphs = yaml.safe_load((ROOT / "config.yaml").read_text())["studies"]["paper"]["graphs"]
    computed = {name: spec for name, spec in graphs.items() if "computation" in spec}
    assert len(computed) == 4
    for name, spec in computed.items():
        archive = shared / f"suitesparse/MM/{spec['matrix']['suitesparse']}.tar.gz"
        assert edges(read_entry(spec | {"path": archive})) == edges(real_graph(name))
