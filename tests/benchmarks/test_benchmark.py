import csv
import json
import runpy

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import eye_array
from scipy.sparse.linalg import spsolve_triangular

from benchmarks import measure, peers, slow_searches, timing
from benchmarks.measure import measure_speed
from benchmarks.subjects import YARDSTICK, Subject
from benchmarks.summary import summarise_speed
from benchmarks.triangular import substitute
from dirspec.datasets.generated import generate
from dirspec.graph.instances import largest_component
from dirspec.study.runner.isolation import Outcome

from support import ROOT
from support.studies import store_graph


def test_the_triangular_solve_agrees_with_scipy():
    lower = generate("mesh-matrix", 100).to_scipy().T.tocsr() / 7
    b = np.arange(100.0)
    x = np.empty(100)
    substitute(lower.indptr, lower.indices, lower.data, b, x)
    assert x == pytest.approx(spsolve_triangular((lower + eye_array(100)).tocsr(), b))


@pytest.mark.parametrize("peer", [peers.shift_invert, peers.lobpcg_amg])
@pytest.mark.parametrize("family", ["mesh", "stencil-3d", "power-law", "path", "star"])
def test_a_peer_that_inverts_the_singular_laplacian_finds_the_fiedler_value(peer, family):
    pytest.importorskip("pyamg")
    for size in range(100, 1001, 150):
        graph = largest_component(generate(family, size))
        dense = nx.laplacian_matrix(nx.from_scipy_sparse_array(graph.to_scipy())).toarray()
        solve = peer(graph)
        x = solve()
        assert x @ dense @ x / (x @ x) == pytest.approx(np.linalg.eigvalsh(dense)[1])
        assert np.array_equal(x, solve())


@pytest.mark.parametrize(
    ("kind", "result", "status"),
    [
        ("bisection", np.cos(np.pi * np.arange(0.5, 10) / 10), "ok"),
        ("bisection", np.arange(10) - 4.5, "invalid"),
        ("bisection", np.full(10, np.nan), "invalid"),
        ("order", np.arange(10), "ok"),
        ("order", np.arange(10)[::-1], "invalid"),
    ],
)
def test_a_wrong_answer_is_not_ok(tmp_path, monkeypatch, kind, result, status):
    subject = Subject("peer", kind, lambda graph: lambda: result)
    monkeypatch.setattr(measure, "subjects", lambda group, size: [subject])
    monkeypatch.setattr(measure, "compile_all", lambda: None)
    graph, output = str(tmp_path / "g.npz"), tmp_path / "g.json"
    store_graph({"generate": "path", "vertices": 10}, graph)
    measure_speed(graph=graph, case={"group": "path", "size": 10}, output=str(output))
    assert [row["status"] for row in json.loads(output.read_text())["rows"]] == [status]


@pytest.mark.slow
def test_every_subject_runs_and_the_peers_find_our_eigenvalue(tmp_path):
    names = "g.npz", "g.json", "speed.csv", "speed.md", "scaling.png"
    graph, measured, *outputs = (str(tmp_path / name) for name in names)
    store_graph({"generate": "mesh", "vertices": 300}, graph)
    measure_speed(
        graph=graph, case={"graph": "mesh-300", "group": "mesh", "size": 300}, output=measured
    )
    summarise_speed(measurements=[measured], output=outputs)
    rows = list(csv.DictReader((tmp_path / "speed.csv").read_text().splitlines()))
    assert {row["status"] for row in rows} == {"ok"}
    values = [float(row["eigenvalue"]) for row in rows if row["kind"] == "bisection"]
    assert values == pytest.approx([values[0]] * 4)


@pytest.mark.parametrize(("subject", "yardstick"), [(5, 2), (500, 3)])
def test_the_yardstick_is_timed_again_after_a_long_subject(
    tmp_path, monkeypatch, subject, yardstick
):
    times = iter([2, subject, 4])

    def on_a_slowing_machine(call, *limits):
        if call.func is not measure._time:
            return Outcome("ok", 0)
        return Outcome("ok", seconds := next(times), (seconds, 1, None))

    monkeypatch.setattr(measure, "isolated", on_a_slowing_machine)
    monkeypatch.setattr(measure, "compile_all", lambda: None)
    graph, output = str(tmp_path / "g.npz"), tmp_path / "g.json"
    store_graph({"generate": "pairs", "vertices": 10}, graph)
    measure_speed(graph=graph, case={"group": "pairs", "size": 10}, output=str(output))
    assert [row["seconds"] for row in json.loads(output.read_text())["rows"]] == [
        yardstick,
        subject,
    ]


def test_targets_are_ratios_within_a_graph_and_only_of_what_was_measured():
    seconds = {
        ("a", YARDSTICK): 1,
        ("a", "refined-acyc"): 2,
        ("b", YARDSTICK): 10,
        ("b", "refined-acyc"): 320,
    }
    runs = pd.DataFrame(
        [(*key, value) for key, value in seconds.items()], columns=["graph", "subject", "seconds"]
    )
    runs = runs.assign(
        status="ok", kind=["yardstick", "partition"] * 2, size=np.nan, group="s", peak_mb=1
    )
    target_table = runpy.run_path(ROOT / "benchmarks/targets.py")["target_table"]
    ((what, measured, most, met),) = target_table(runs).to_numpy()
    assert (what.split()[0], measured, most, met) == ("refined-acyc", pytest.approx(8), 6, "no")


@pytest.mark.slow
@pytest.mark.parametrize("search", slow_searches.SEARCHES[::3], ids=lambda search: search.name)
def test_the_function_and_the_command_of_a_slow_search_agree(search, tmp_path, monkeypatch):
    pytest.importorskip("kahip")
    monkeypatch.setattr(timing, "RUNS", 1)
    graph = generate("mesh", 100)
    row = slow_searches.measure(graph, search, f"{tmp_path}/graph.mtx")
    assert row["function_value"] == row["command_value"] > 0
    assert min(row[f"{name}_seconds"] for name in ("peer", "function", "command")) > 0
