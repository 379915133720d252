"""What the summaries make of failed runs, of grids, of a focus and of the config's metrics."""

from pathlib import Path

import numpy as np
import pytest

from dirspec import InputError
from dirspec.metrics.order import ORDER_METRICS
from dirspec.study import outputs
from dirspec.study.analysis.caveats import caveats
from dirspec.study.experiments import ORDERS
from dirspec.study.present.captions import caption
from dirspec.study.present.figures.style import Style
from dirspec.study.present.grids import summary_grid
from dirspec.study.present.report import as_summary, panels
from dirspec.study.verdicts.tables import tables_with_verdicts
from dirspec.study.workflow import Plan

from support import geometric_mean
from support.studies import draw, plan, tabulate

CODE = """
import numpy as np
from dirspec.ordering.rivals import given_order

def easy(graph):
    assert graph.n < 45, "too hard"
    return np.load(f"best-{graph.n}.npy")

def halves(graph, *, balance):
    assert graph.n < 45, "too hard"
    return np.argsort(given_order(graph)) * balance.parts // graph.n

def sides(graph):
    assert graph.n < 45, "too hard"
    return np.arange(graph.n) % 2

def listed(graph, *, depth, noise=0): return given_order(graph)
def opener(graph, order): return float(order[0]) + 1
def picky(graph, order): return 1 / (graph.n < 45)
def signed(graph, order): return -1
"""
SIZES = 20, 30, 50
GRAPHS = {f"g{n}": {"generate": "mesh", "vertices": n} for n in SIZES}


def own(task, *names):
    return {name: {"task": task, "function": f"mine.py:{name}"} for name in names}


@pytest.fixture(autouse=True)
def code(write):
    write("mine.py", CODE)


@pytest.mark.slow
def test_a_method_that_fails_on_the_hardest_graph_is_marked_everywhere_and_best_nowhere(
    monkeypatch,
):
    import dirspec
    from dirspec.datasets.generated import generate

    for graph in (generate("mesh", n) for n in SIZES):  # so where it answers, it is the best
        np.save(f"best-{graph.n}.npy", dirspec.topological_order(graph))
    methods = own("order", "easy") | own("acyclic", "halves")
    methods |= own("directed", "sides")
    study = {
        "graphs": GRAPHS,
        "methods": ["dfs", "bfs", "spectral-dir", "spectral-dir-acyc", *methods],
        "kway": {"parts": [3], "methods": ["spectral-dir-acyc", "halves"]},
        "memory": {"methods": ["dfs", "easy"]},
        "synthetic": {"families": ["er"], "alphas": [0.1], "draws": 1, "vertices": [20, 50]},
        "focus": "dfs",
    }
    results = tabulate(planned := plan(study, methods=methods))
    tables = tables_with_verdicts(results)
    for name in (name for name in outputs.tables_of(results.study) if name.endswith("_summary")):
        rows = [
            r
            for r in summary_grid(results, name, tables[name]).rows
            if r[0].text.split()[0] in methods
        ]
        assert bool(rows) == (name != "acyclic_fix_summary")
        for label, *cells in rows:
            statistics = [cell for cell in cells if cell.column not in ("parts", "runs_solved")]
            assert label.text.endswith("†")
            assert not any(cell.text or cell.best for cell in statistics), name
            assert all(
                mark in Path(f"results/s/tables/{name}.{form}").read_text()
                for form, mark in (("md", "†"), ("tex", r"\textdagger"))
            )
    assert not any(name in str(panels(results, tables)) for name in methods)
    assert "failed, of: easy, halves, sides" in " ".join(as_summary(results, tables).split())
    assert "easy" in set(tables["comparisons"]["failed"])

    def texts(_, figure, *__):
        figure.draw_without_rendering()
        shown.extend(t.get_text() for t in figure.findobj(lambda a: hasattr(a, "get_text")))

    monkeypatch.setattr(Style, "save", texts)
    for figure in set(outputs.figures_of(results.study)) - {
        "fig1_1_spy",
        "fig3_1_acyclic_fix",
        "focus",
    }:
        shown = []
        draw(planned, figure)
        named = [text for text in shown if text.partition(" ")[0] in methods]
        assert named and all("†" in text for text in named), figure
        assert "†" in caption(results, figure, tables["comparisons"])[1]


@pytest.mark.parametrize(
    ("edges", "ratio"),
    [("a b\nb c\nc d\n", "a tie"), ("r a\nr b\na c\nb d\n", "0.86")],  # 6 against 7
)
def test_the_summary_calls_no_tie_a_win(write, edges, ratio):
    write("g.txt", edges)
    both = ["dfs", "bfs"]
    results = tabulate(plan({"graphs": ["g.txt"], "methods": both, "memory": {"methods": both}}))
    (panel,) = panels(results, tables_with_verdicts(results))
    assert panel.rows[0] == ["Orders: total length", "DFS", "BFS", ratio]


def test_the_summary_begins_with_the_papers_method_and_says_what_metis_may_use():
    methods = ["refined-top", "gorder", "spectral-dir-top", "metis", "spectral-dir"]
    study = {"graphs": GRAPHS, "methods": methods, "options": {"refined-top": {"effort": 0}}}
    results = tabulate(plan(study | {"show": ["mla", "wi"]}))
    tables = tables_with_verdicts(results)
    mla = tables["orders"].pivot_table("mla", "graph", "method")
    ratio = geometric_mean(mla["spectral-dir-top"] / mla["gorder"])
    theses, _ = panels(results, tables)
    assert [row[2] for row in theses.rows] == [f"{ratio:.2f} total length"]
    for name in "bipartition_summary", "fig2_2_bipartition":
        assert "near an imbalance of 0.44" in caption(results, name, tables["comparisons"])[1]


def test_a_grid_a_focus_and_own_metrics():
    study = {
        "graphs": GRAPHS,
        "methods": ["dfs", "bfs", "listed"],
        "grid": {"listed": {"depth": [1, 3], "noise": [0, 5]}},
        "sweeps": {"bfs": {}},
        "focus": "listed",
        "labels": {"dfs": "Deep & first"},
    }
    metrics = own("order", "opener", "picky", "signed")
    results = tabulate(plan(study, methods=own("order", "listed"), metrics=metrics))
    tables, settings = (
        tables_with_verdicts(results),
        [f"listed.depth={d},noise={n}" for d in "13" for n in "05"],
    )
    runs, summary = tables["orders"], tables["orders_summary"].set_index("method")
    assert list(summary.index) == ["dfs", "bfs", *settings]  # it cannot run without a depth
    assert runs["picky"].isna().tolist() == (runs["graph"] == "g50").tolist()
    assert runs["mla"].notna().all() and (runs["signed"] == -1).all() and "signed" not in summary
    values = runs.pivot_table("opener", "graph", "method")
    expected = geometric_mean(values[settings[0]] / values[["dfs", "bfs"]].min(axis=1))
    assert summary.loc[settings[0], "opener"] == pytest.approx(expected)
    pairs = tables["comparisons"].query("metric == 'opener'")
    assert set(zip(pairs["first"], pairs["second"], strict=True)) == {
        (setting, rival) for setting in settings for rival in ("dfs", "bfs")
    }
    said = " ".join(as_summary(results, tables).split())
    assert "the best of 4 settings on these very graphs" in said
    assert "at least 9 graphs" in said  # 8 pairs × 2 / 2⁹ < 0.05
    assert "picky failed on 6 of the runs" in said and "signed has negative values" in said
    assert r"Deep \& first" in Path("results/s/tables/orders_summary.tex").read_text()


def test_show_picks_the_metrics_and_all_listed_methods_are_drawn():
    study = {"graphs": GRAPHS, "methods": ["refined-top", "dfs"], "show": ["bandwidth", "opener"]}
    study["options"] = {"refined-top": {"effort": 0}}
    results = tabulate(plan(study, metrics=own("order", "opener")))
    tables = tables_with_verdicts(results)
    assert set(tables["orders_summary"]) & {*ORDER_METRICS, "opener"} == {"bandwidth", "opener"}
    assert set(tables["comparisons"]["metric"]) == {"bandwidth", "opener"}
    assert results.in_papers_figure(ORDERS) == ["dfs", "refined-top"]


@pytest.mark.parametrize(
    ("study", "beside", "message"),
    [
        ({"grid": {"listed": {"dpeth": [1]}}}, {}, "Did you mean 'depth'"),
        ({"grid": {"listed": {"noise": [1]}}}, {}, "needs the option depth"),
        ({"grid": {"listed": {"depth": 1}}}, {}, "a list of different values"),
        ({"methods": ["dfs"], "focus": "bfs"}, {}, "focus: unknown"),
        ({"methods": ["dfs"], "show": ["mal"]}, {}, "Did you mean 'mla'"),
        ({"methods": ["dfs"], "labels": {"gordr": "G"}}, {}, "Did you mean 'gorder'"),
        ({}, {"metrics": {"mla": own("order", "opener")["opener"]}}, "use this name"),
    ],
)
def test_mistakes_are_refused_before_any_job(study, beside, message):
    with pytest.raises(InputError, match=message):
        plan(study, methods=own("order", "listed"), **beside)


def test_a_study_runs_without_the_packages_that_have_no_wheels():
    config = {"studies": {"s": {"kway": {}, "synthetic": {"draws": 0, "methods": ["metis"]}}}}
    planned = Plan(config, is_installed=lambda package: False)
    study = planned.study("s")
    assert set(study.uninstalled) == {"metis", "kahip", "multilevel-acyc", "multilevel-rec"}
    assert not study.uninstalled.keys() & {*study.listed_methods}
    assert "kahip (kahip)" in " ".join(caveats(tabulate(planned)))
