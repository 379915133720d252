"""Partitions into many parts as a full experiment, and beside the published records."""

from pathlib import Path

import pytest
import yaml

from dirspec import InputError
from dirspec.datasets.polybench.records import Published, published_records
from dirspec.study import experiments, outputs
from dirspec.study.experiments import KWAY
from dirspec.study.present.provenance import effective_config
from dirspec.study.present.report import as_summary, panels
from dirspec.study.verdicts.tables import tables_with_verdicts
from dirspec.study.workflow import Plan

from support import geometric_mean
from support.studies import plan, present, tabulate

CODE = """
import numpy as np
from dirspec.graph.toposort import priority_order

def slices(graph, *, balance, seed, noise=0):
    jitter = np.random.default_rng(seed).random(graph.n)
    order = priority_order(graph.adjacency, np.arange(graph.n) + noise * jitter)
    return np.argsort(order) * balance.parts // graph.n

def greedy(graph, *, balance):
    return np.argsort(priority_order(graph.adjacency, graph.surplus)) * balance.parts // graph.n

def lopsided(graph, *, balance):
    return np.maximum(np.arange(graph.n) - graph.n + balance.parts, 0)
"""
METHODS = {
    name: {"task": "acyclic", "function": f"mine.py:{name}"}
    for name in ("slices", "greedy", "lopsided")
}
GRAPHS = {f"g{n}": {"generate": "mesh", "vertices": n} for n in (48, 96)}


@pytest.fixture(autouse=True)
def code(write):
    write("mine.py", CODE)


def many(graphs=GRAPHS, kway=(), **keys):
    kway = {"parts": [2, 4], "methods": ["slices", "greedy"], **dict(kway)}
    return plan({"graphs": graphs, "methods": [], "kway": kway, **keys}, methods=METHODS)


def test_each_number_of_parts_has_its_own_means_and_comparisons():
    results = tabulate(many())
    tables = tables_with_verdicts(results)
    summary = tables["kway_summary"].set_index(["method", "parts"])["cut"]
    compared = tables["comparisons"].query("metric == 'cut'").set_index("parts")
    (panel,) = panels(results, tables)
    assert panel.header[1:] == ["2 parts", "4 parts"] and "cut" in panel.header[0]
    for column, parts in enumerate([2, 4], 1):
        runs = tables["kway"].query("parts == @parts")
        cuts = runs.pivot(index="graph", columns="method", values="cut").astype(float)
        expected = geometric_mean(cuts["slices"] / cuts.min(axis=1))
        assert summary["slices", parts] == pytest.approx(expected)
        assert panel.rows[0][column] == f"{expected:.2f}"
        pair = compared.loc[parts]
        assert pair["ratio"] == pytest.approx(
            geometric_mean(cuts[pair["first"]] / cuts[pair["second"]])
        )


@pytest.mark.parametrize(
    ("kway", "keys", "headline"),
    [({}, {}, "cut"), ({"objectives": ["volume"]}, {}, "volume"), ({}, {"show": ["span"]}, "span")],
)
def test_the_headline_is_the_cut_unless_another_is_asked_for(kway, keys, headline):
    results = tabulate(many({"g": GRAPHS["g48"]}, kway | {"parts": [3]}, **keys))
    assert f": {headline}, over the best" in as_summary(results, tables_with_verdicts(results))
    saved = Plan(yaml.safe_load(effective_config(results, "")))
    assert saved.study("s").kway == results.study.kway


@pytest.mark.slow
def test_a_grid_a_focus_and_seeds_reach_every_table_and_figure():
    planned = many(grid={"slices": {"noise": [20, 80]}}, focus="slices", seeds=[1, 2])
    tables = tables_with_verdicts(tabulate(planned))
    summary = present(planned)
    names = {"greedy", "slices", "slices.noise=20", "slices.noise=80"}
    assert set(tables["kway"]["method"]) == names
    assert (tables["kway_summary"]["cut_seed_min"] < tables["kway_summary"]["cut_seed_max"]).any()
    assert set(tables["comparisons"]["second"]) == {"greedy"}
    assert set(zip(*tables["curves"][["parts", "value"]].T.values, strict=True)) == {
        (parts, noise) for parts in (2, 4) for noise in (0, 20, 80)
    }
    assert "2 parts at 0.03: cut" in summary and "4 parts at 0.03: cut" in summary
    drawn = {"overview", "focus", "kway_profiles", "sweeps", "curves"}
    assert set(outputs.figures_of(planned.study("s"))) == drawn
    assert not any(outputs.is_blank(f"results/s/figures/{name}.png") for name in drawn)
    assert outputs.metric_tables_of(planned.study("s")) == ["kway.cut"]


def test_our_method_runs_each_setting_that_suits_many_parts():
    sweeps = {"refined-acyc": {"effort": [10], "objective": ["con", "volume"]}}
    study = many(kway={"methods": ["refined-acyc"]}, sweeps=sweeps).study("s")
    settings = [variant.setting for variant in KWAY.variants(study)]
    assert settings == [{}, {"objective": "volume"}, {"effort": 10}]
    assert len(KWAY.runs(study)) == 6


@pytest.mark.parametrize(
    "keys",
    [
        {"grid": {"gorder": {"window": [3, 4]}}},
        {"sweeps": {"gorder": {"window": [3]}}, "memory": {"methods": ["gorder"]}},
        {"options": {"gorder": {"window": 3}}},
        {"show": ["mla"]},
    ],
)
def test_a_key_that_can_have_no_effect_is_refused(keys, capsys):
    with pytest.raises(InputError, match=f"{next(iter(keys))}.* has no effect"):
        many(**keys)
    many(**keys, checksums={"graphs": {"g48": "0"}})  # what a build has saved still opens
    assert "has no effect" in capsys.readouterr().out


def test_a_sweep_that_is_inherited_from_another_file_only_warns(write, capsys):
    shipped = {"graphs": GRAPHS, "sweeps": {"gorder": {"window": [3]}}}
    files = [write("config.yaml", yaml.safe_dump({"studies": {"s": shipped}}))]
    study = Plan({"studies": {"s": shipped | {"methods": ["dfs"]}}}, files).study("s")
    assert study.methods == ["dfs"] and "sweeps.gorder has no effect" in capsys.readouterr().out


def test_own_stands_for_the_methods_that_the_config_adds():
    study = many(kway={"methods": ["refined-acyc", "own"]}).study("s")
    assert study.kway.methods == ["refined-acyc", *METHODS]


@pytest.mark.slow
def test_only_a_balanced_cut_below_the_published_one_is_a_record(monkeypatch):
    real = published_records()
    easy = real | {("2mm", 4): Published(36500, 62200, 10**6, 3 * 10**6, 2 * 10**6)}
    monkeypatch.setattr(experiments, "published_records", lambda: easy)
    planned = many([{"polybench": "2mm"}], {"methods": ["greedy", "lopsided"]})
    tables = tables_with_verdicts(tabulate(planned))
    records = tables["records"].set_index(["method", "parts"])
    assert records["best_published"].tolist() == [200, 200, 10**6, 10**6]
    assert list(records.index[records["new_record"]]) == [("greedy", 4)]
    assert records.loc["lopsided", "cut"].isna().all()
    page = Path("results/s/tables/records.md").read_text()
    assert page.count("**") == 2 and f"**{records.loc[('greedy', 4), 'cut']:.0f}**" in page
    assert "Seemaier" in present(planned)
    assert not outputs.is_blank("results/s/figures/cut_over_record.png")


def test_another_imbalance_is_not_set_beside_the_records():
    study = many([{"polybench": "2mm"}], {"imbalance": 0.1}).study("s")
    assert "records" not in outputs.tables_of(study)
