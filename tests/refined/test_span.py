"""The objective span, against NetworkX, brute force and the reference values."""

import csv
import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dirspec
from dirspec import Graph, InputError
from dirspec.cli.main import main
from dirspec.datasets.generated import generate

from support import ROOT, geometric_mean, random_dag


def weighted(seed, n):
    plain, rng = random_dag(seed, n), np.random.default_rng(seed)
    work, sizes = rng.integers(1, 10, (2, n))
    return Graph.from_edges(n, plain.tail, plain.head, vertex_weights=work, vertex_sizes=sizes)


def literal(graph, part, cost=0):
    """The span, the number of parts and the volume; or None for a cycle of parts."""
    time, jobs = dict.fromkeys(part, 0), nx.DiGraph()
    sent = {(u, part[v]) for u, v in zip(graph.tail, graph.head, strict=True) if part[u] != part[v]}
    jobs.add_nodes_from(part)
    jobs.add_edges_from((part[u], receiver) for u, receiver in sent)
    if not nx.is_directed_acyclic_graph(jobs):
        return None
    for v, p in enumerate(part):
        time[p] += graph.vertex_weight[v] + cost * graph.size[v] * any(u == v for u, _ in sent)
    for u, receiver in sent:
        time[receiver] += cost * graph.size[u]
    for p in nx.topological_sort(jobs):
        time[p] += max((time[q] for q in jobs.pred[p]), default=0)
    return max(time.values()), len(time), sum(graph.size[u] for u, _ in sent)


@given(st.integers(0, 999), st.lists(st.integers(0, 3), min_size=2, max_size=9), st.integers(0, 2))
def test_the_metric_is_the_longest_path_of_parts(seed, part, cost):
    graph = weighted(seed, len(part))
    found = dirspec.partition_metrics(graph, part, transfer_cost=cost).get("span")
    assert found == (literal(graph, part, cost) or [None])[0]


@pytest.mark.slow
def test_against_brute_force():
    optimal = without_loss_in_ties = 0
    for seed in range(100):
        graph, parts, cost = weighted(seed, 6 + seed % 2), 2 + seed % 3, seed % 4 // 3 / 4
        rising = (p for p in product(range(parts), repeat=graph.n) if p[0] == 0)
        best = min(filter(None, (literal(graph, part, cost) for part in rising)))
        request = {"parts": parts, "transfer_cost": cost}
        part = dirspec.partition(graph, objective="span", effort=0.2, **request)
        assert part.max() < parts and (part[graph.tail] <= part[graph.head]).all()
        assert dirspec.lower_bound(graph, "span", **request) <= best[0]
        optimal += (found := literal(graph, part.tolist(), cost))[0] == best[0]
        without_loss_in_ties += found == best
    assert (optimal >= 95, without_loss_in_ties >= 90) == (True, True)


def test_of_equal_spans_the_fewest_parts_and_then_the_least_volume_win():
    work = [6, 2, 2, 2, 3, 3]
    graph = Graph.from_edges(6, [1, 2, 4], [2, 3, 5], vertex_weights=work)
    assert literal(graph, dirspec.partition(graph, 6, objective="span").tolist()) == (6, 3, 0)


def test_groups_stay_together_and_what_cannot_be_kept_is_refused():
    graph = Graph.from_edges(4, [], [], vertex_weights=[3, 3, 1, 1])
    part = dirspec.partition(graph, 9, objective="span", groups=[[0, 1]])
    assert literal(graph, part.tolist()) == (6, 2, 0)
    assert dirspec.lower_bound(graph, "span", parts=9, groups=[[0, 1]]) == 6
    for option in {"pins": {0: 1}}, {"imbalance": 0.1}, {"capacity": 5}, {"method": "refined-dir"}:
        with pytest.raises(InputError, match="span"):
            dirspec.partition(graph, 2, objective="span", **option)


@pytest.mark.parametrize("work", [[], [5], [0, 0, 0], [1e-9, 1e12, 1e12]])
def test_odd_graphs(work):
    graph = Graph.from_edges(len(work), [], [], vertex_weights=work)
    part = dirspec.partition(graph, 2, objective="span")
    assert dirspec.partition_metrics(graph, part)["span"] == max(work, default=0)


def test_a_grid_is_cut_for_a_wave():
    graph = generate("stencil-2d", 900)
    part = dirspec.partition(graph, 16, objective="span", effort=0)
    assert graph.n / dirspec.partition_metrics(graph, part)["span"] > 2


def test_level_by_level():
    graph = Graph.from_edges(5, [0] * 4, [1, 2, 3, 4], vertex_weights=[1, 4, 3, 2, 1])
    assert dirspec.partition(graph, 3, "by-level").tolist() == [0, 1, 2, 2, 1]


@pytest.mark.slow
def test_a_sample_of_the_real_workflows(shared):
    ratios = []
    for row in list(csv.DictReader((shared / "reference/span.csv").read_text().splitlines()))[::3]:
        stem = shared / "workloads" / row["graph"]
        graph = dirspec.read_graph(f"{stem}.edges.csv.gz", vertices=f"{stem}.vertices.csv.gz")
        part = dirspec.partition(graph, int(row["parts"]), objective="span")
        ratios.append(dirspec.partition_metrics(graph, part)["span"] / float(row["best"]))
    assert (geometric_mean(ratios) < 1, max(ratios) < 1.03) == (True, True)


FORK = "digraph { a -> {b c} -> d; b [work=4]; c [work=4] }"


def test_the_command_says_the_speed_up_and_draws_the_jobs(write, tmp_path, capsys):
    flags = ["--parts", "4", "--objective", "span", "--plot", str(tmp_path / "jobs.svg")]
    assert main(["partition", str(write("g.dot", FORK)), *flags]) == 0
    printed = capsys.readouterr().err
    assert "a speed-up of 1.67, and no 4 parts allow more than 1.67" in printed
    assert "proved optimal" in printed
    assert "the parts take 6; one job takes 10" in (tmp_path / "jobs.svg").read_text()


@pytest.mark.slow
def test_snakemake_runs_the_parts_as_the_guide_shows(write, tmp_path, monkeypatch):
    pytest.importorskip("snakemake")
    example = ROOT / "examples/jobs.smk"
    assert example.read_text() in (ROOT / "docs/scheduling.md").read_text()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    flags = ["--parts", "4", "--objective", "span", "--json", "-o", "parts.json"]
    assert main(["partition", str(write("g.dot", FORK)), *flags]) == 0
    assert len(json.loads(Path("parts.json").read_text())["parts"]) == 4
    Path("tasks").mkdir()
    for task, needs in {"a": "", "b": "a", "c": "a", "d": "b c"}.items():
        write(f"tasks/{task}", f"cat /dev/null {needs} > {task} && echo {task} >> {task}")
    subprocess.run([sys.executable, "-m", "snakemake", "-s", example, "-c", "4"], check=True)
    assert Path("d").read_text().split() == [*"abacd"]


@pytest.mark.parametrize(("n", "chain"), [(40, 1), (2500, 1), (700, 4)])
def test_a_job_for_each_chain_gives_the_critical_path(n, chain):
    rng = np.random.default_rng(n)
    edges = [(v, v + 1) for v in range(n * chain) if (v + 1) % chain]
    for v in range(1, n):
        edges += [(u * chain + chain - 1, v * chain) for u in rng.integers(max(v - 60, 0), v, 2)]
    work = rng.integers(1, 100, n * chain)
    graph = dirspec.Graph.from_edges(n * chain, *zip(*edges, strict=True), vertex_weights=work)
    ends = work.copy()
    for u, v in sorted(edges, key=lambda edge: edge[1]):
        ends[v] = max(ends[v], ends[u] + work[v])
    part = dirspec.partition(graph, n, objective="span", effort=0)
    assert dirspec.partition_metrics(graph, part)["span"] == ends.max()
