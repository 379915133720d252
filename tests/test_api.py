import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import dirspec
from dirspec import InputError

from support import random_dag

GRAPH = random_dag(1, 20, connected=True, weighted=True)


@pytest.mark.parametrize("kind", [scipy.sparse.csr_array, scipy.sparse.csr_matrix])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
def test_any_sparse_format_is_read_and_left_alone(kind, layout):
    matrix = kind(GRAPH.to_scipy()).asformat(layout)
    order = dirspec.topological_order(matrix, "spectral-dir-top", weights=True)
    assert np.array_equal(order, dirspec.topological_order(GRAPH, "spectral-dir-top"))
    assert np.array_equal(matrix.toarray(), GRAPH.to_scipy().toarray())


def test_values_count_only_when_asked_for():
    matrix = np.array([[5, -3], [0, 0]])
    assert dirspec.order_metrics(matrix, [0, 1])["mla"] == 1
    assert dirspec.order_metrics(abs(matrix), [0, 1], weights=True)["mla"] == 3


def test_networkx_with_any_nodes_and_parallel_edges():
    nodes = [("a", 1), frozenset([2]), 3, "3"]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(nodes[::-1])
    nx.add_path(graph, nodes)
    graph.add_edge(nodes[1], nodes[2], weight=4)
    assert dirspec.topological_order(graph, start=nodes) == nodes
    parts = dirspec.partition(graph)
    assert parts == dict(zip(nodes, [0, 0, 1, 1], strict=True))
    assert dirspec.partition_metrics(graph, parts, weights=False)["cut"] == 2
    assert dirspec.partition_metrics(graph, parts)["cut"] == 5
    assert dirspec.order_metrics(graph, nodes)["bandwidth"] == 1


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (dirspec.topological_order, {"method": "gordre"}, "Did you mean 'gorder'"),
        (dirspec.topological_order, {"method": "metis"}, "makes a partition"),
        (dirspec.topological_order, {"objectiv": "mla"}, "Did you mean 'objective'"),
        (dirspec.topological_order, {"objective": "speed"}, "one of mla"),
        (dirspec.topological_order, {"gamma": 1.1}, "from 0 to 1"),
        (dirspec.topological_order, {"effort": float("nan")}, "effort"),
        (dirspec.topological_order, {"threads": 0}, "threads"),
        (dirspec.topological_order, {"seed": "a"}, "seed"),
        (dirspec.partition, {"k": 3}, "Did you mean 'parts'"),
        (dirspec.partition, {"nparts": 3}, "Did you mean 'parts'"),
        (dirspec.partition, {"weight": "w"}, "Did you mean 'weights'"),
        (dirspec.topological_order, {"weight": "w"}, "Did you mean 'weights'"),
        (dirspec.feedback_edges, {"weight": "w"}, "Did you mean 'weights'"),
        (dirspec.order_metrics, {"weight": "w"}, "Did you mean 'weights'"),
        (dirspec.lower_bound, {"objective": "mla", "weight": "w"}, "Did you mean 'weights'"),
        (dirspec.read_graph, {"column": "w"}, "Did you mean 'columns'"),
        (dirspec.partition, {"objective": "bottleneck", "imbalance": 0.1}, "leave imbalance"),
        (dirspec.partition, {"parts": 21}, "20 vertices"),
        (dirspec.partition, {"imbalance": -1}, "imbalance"),
        (dirspec.partition, {"sizes": [3, 4]}, "add up to 7"),
        (dirspec.partition, {"method": "spectral-dir-p", "p": 1}, "above 1"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(GRAPH, **arguments)


def test_a_path_is_no_graph():
    with pytest.raises(InputError, match="read_graph"):
        dirspec.topological_order("graph.mtx")


def test_a_missing_package_comes_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "kahip", None)
    with pytest.raises(dirspec.DirspecError, match="pip install kahip"):
        dirspec.partition(GRAPH, method="kahip")


def test_the_library_imports_nothing_of_the_study():
    program = "import sys, dirspec.cli.commands\nfor m in dirspec.METHODS.values(): m.load()\n"
    program += "print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {
        "dirspec.study",
        "snakemake",
        "pandas",
        "seaborn",
        "matplotlib",
        "networkx",
    }


@pytest.mark.parametrize("parts", [1, 2, 3, 5])
@pytest.mark.parametrize(
    "request_", [{"capacity": 3}, {"capacity": [3] * 4}, {"sizes": [3] * 4}], ids=str
)
def test_a_number_of_parts_that_is_asked_for_is_never_ignored(parts, request_):
    path = np.eye(12, k=1)
    with pytest.raises(dirspec.InputError, match=r"leave parts"):
        dirspec.partition(path, parts, **request_)
    for fitting in None, 4:
        assert dirspec.partition(path, fitting, **request_).tolist() == sorted([0, 1, 2, 3] * 3)
