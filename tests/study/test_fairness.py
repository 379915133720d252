"""Like is compared with like: the balance, dagP's stored answers, seeds, curves and trade-offs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dirspec.study import outputs
from dirspec.study.experiments import ACYCLIC
from dirspec.study.present.captions import caption
from dirspec.study.present.figures.style import Style
from dirspec.study.present.grids import as_grid, by_graph_grid, summary_grid
from dirspec.study.present.report import panels
from dirspec.study.verdicts.tables import tables_with_verdicts

from support import geometric_mean, literal, random_dag
from support.studies import draw, make, perform, plan, tabulate
from support.tables import untimed

CODE = """
import numpy as np
from dirspec.graph.toposort import priority_order

def lopsided(graph, *, balance):
    part = np.full(graph.n, balance.parts - 1)
    part[priority_order(graph.adjacency, graph.surplus)[: balance.parts - 1]] = range(balance.parts - 1)
    return part

def noisy(graph, *, seed, noise=1):
    jitter = np.random.default_rng(seed).random(graph.n)
    return priority_order(graph.adjacency, np.arange(graph.n) + noise * jitter)
"""  # noqa: E501
GRAPHS = {f"g{n}": {"generate": "mesh", "vertices": n} for n in (40, 50, 60)}
NOISY = {"noisy": {"task": "order", "function": "mine.py:noisy"}}


@pytest.fixture(autouse=True)
def code(write):
    write("mine.py", CODE)


@pytest.mark.slow
def test_a_method_that_ignores_the_balance_is_marked_everywhere_and_best_nowhere(monkeypatch):
    tasks = {"cheat": "acyclic", "trick": "directed"}
    methods = {name: {"task": task, "function": "mine.py:lopsided"} for name, task in tasks.items()}
    study = {
        "graphs": GRAPHS,
        "methods": ["refined-dir", "refined-acyc", *methods],
        "imbalance": [0.5, 0.2],
        "kway": {"parts": [3], "methods": ["refined-acyc", "cheat"]},
        "focus": "cheat",
    }
    results = tabulate(planned := plan(study, methods=methods))
    tables = tables_with_verdicts(results)
    cuts = tables["acyclic"].pivot_table("cut", "graph", "method")
    assert (cuts["cheat"] < cuts["refined-acyc"]).all()

    for name in "bipartition_summary", "acyclic_summary", "tight_summary", "kway_summary":
        grid = summary_grid(results, name, tables[name])
        (row,) = (row for row in grid.rows if row[0].text.split()[0] in methods)
        assert row[0].text.endswith("‡") and not any(cell.best for cell in row), name
        assert "‡" in Path(f"results/s/tables/{name}.md").read_text()
        assert r"\textdaggerdbl" in Path(f"results/s/tables/{name}.tex").read_text()
    cells = [cell for row in by_graph_grid(results, ACYCLIC, "cut").rows for cell in row]
    assert not any(cell.best for cell in cells if "cheat" in cell.column)
    assert not any(name in str(panels(results, tables)) for name in methods)
    assert tables["comparisons"]["ratio"].isna().all()

    def texts(_, figure, *__):
        if figure is None:  # nothing is left of the focus to compare
            return
        figure.draw_without_rendering()
        shown.extend(t.get_text() for t in figure.findobj(lambda a: hasattr(a, "get_text")))

    monkeypatch.setattr(Style, "save", texts)
    for figure in outputs.figures_of(results.study):
        shown = []
        draw(planned, figure)
        assert all("‡" in text for text in shown if text.partition(" ")[0] in methods), figure
        words = " ".join(caption(results, figure, tables["comparisons"]))
        assert "‡" in words and "Appendix" not in words and "paper's values" not in words, figure


def test_dagp_answers_only_on_the_graph_that_it_was_run_on(shared):
    archive = str(shared / "suitesparse/MM/HB/arc130.tar.gz")
    graphs = {"same": "HB/arc130", "other": {"generate": "mesh", "vertices": 130}}
    planned = plan({"graphs": graphs, "methods": ["dagp", "dagp-rec"]})
    perform(planned, "sources/same", download=[archive])
    for graph, status in ("same", "ok"), ("other", "absent"):
        for run in "acyclic.dagp.1", "layout.dagp-rec.1":
            record = make(planned, f"runs/{graph}/{run}", done={"sources/same"})
            assert f'"status": "{status}"' in Path(record).read_text()


def test_where_dagp_is_absent_it_has_not_failed():
    results = tabulate(plan({"graphs": GRAPHS, "methods": ["dagp", "refined-acyc"]}))
    assert set(results.tables["acyclic"].query("method == 'dagp'")["status"]) == {"absent"}
    assert (results.failed_runs, results.failed) == ([], set())


def test_several_seeds_give_a_median_and_its_spread():
    study = {"graphs": GRAPHS, "methods": ["noisy", "dfs"], "seeds": [1, 2, 3]}
    planned = plan(study | {"options": {"noisy": {"noise": 30}}}, methods=NOISY)
    results = tabulate(planned)
    tables = tables_with_verdicts(results)
    mla = tables["orders"].pivot_table("mla", "graph", ["method", "seed"])
    each = [geometric_mean(mla["noisy", seed] / mla["dfs", 1]) for seed in (1, 2, 3)]
    row = tables["orders_summary"].set_index("method").loc["noisy"]
    assert row["mla"] == pytest.approx(geometric_mean(mla["noisy"].median(axis=1) / mla["dfs", 1]))
    assert [row["mla_seed_min"], row["mla_seed_max"]] == pytest.approx([min(each), max(each)])
    assert "median" in caption(results, "orders_summary", tables["comparisons"])[1]

    perform(planned, "tables/by_graph/orders.mla")
    written = pd.read_csv("results/s/tables/by_graph/orders.mla.csv", index_col="graph")
    assert written["noisy"].tolist() == mla["noisy"].median(axis=1).tolist()


def test_a_curve_is_each_setting_over_the_default():
    study = {"graphs": GRAPHS, "methods": ["noisy"], "sweeps": {"noisy": {"noise": [10, 30]}}}
    tables = tables_with_verdicts(tabulate(plan(study, methods=NOISY)))
    mla = tables["orders"].pivot_table("mla", "graph", "method")
    curve = tables["curves"].query("metric == 'mla'")
    expected = [geometric_mean(mla[name] / mla["noisy"]) for name in mla]
    assert curve["value"].tolist() == [1, 10, 30]
    assert curve["ratio"].tolist() == pytest.approx(expected)


def test_the_trade_off_has_the_optimum_at_each_imbalance(write):
    graph = random_dag(3, 12, connected=True)
    write("g.txt", "".join(f"v{u} v{v}\n" for u, v in zip(graph.tail, graph.head, strict=True)))
    study = {"graphs": ["g.txt"], "methods": ["refined-acyc"], "imbalance": [0.5, 0, 0.2]}
    tabulate(plan(study))
    sets = literal.closed_sets(graph)
    cuts = (sets[:, graph.tail] != sets[:, graph.head]).sum(axis=1)
    larger = np.maximum(sets.sum(axis=1), 12 - sets.sum(axis=1))
    found = {row["imbalance"]: row["lower_bound"] for row in untimed("results/s")["tradeoff"]}
    most = {0: 6, 0.2: 7, 0.5: 9}
    assert {float(i): float(cut) for i, cut in found.items()} == {
        i: cuts[larger <= size].min() for i, size in most.items()
    }


def test_under_the_least_imbalance_jobs_compete_on_the_span_and_not_on_the_cut():
    kway = {"parts": [4], "imbalance": "least", "objectives": ["span"]}
    graphs = {"g": {"generate": "workflow", "vertices": 40}}
    study = {"graphs": graphs, "methods": [], "options": {"refined-acyc": {"effort": 0}}}
    results = tabulate(plan(study | {"kway": kway | {"methods": ["refined-acyc", "by-level"]}}))
    runs = results.tables["kway"].set_index("method")
    assert runs["balanced"].tolist() == (runs["heaviest"] <= 1.03 * runs["heaviest"].min()).tolist()
    summary = tables_with_verdicts(results)["kway_summary"].set_index("method")
    assert summary["span"].idxmin() == "refined-acyc.objective=span"
    grid = summary_grid(results, "kway_summary", summary.reset_index())
    assert [c.text for row in grid.rows for c in row if c.best and c.column == "span"] == ["1"]
    assert summary["cut"].notna().tolist() == runs["balanced"].tolist() == [True, False, False]


@pytest.mark.parametrize("column", ["span", "heaviest", "wi", "median_wi", "cut", "volume"])
def test_an_unbalanced_method_can_be_the_best_only_where_the_balance_does_not_matter(column):
    summary = pd.DataFrame({"method": ["uneven", "even", "worse"], column: [1, 2, 3]})
    runs, titles = (
        summary.assign(balanced=[False, True, True]),
        dict.fromkeys(["cut", "volume", "wi"], "A title"),
    )
    expected = [2] if column in ("cut", "volume") else [1]
    for grid in as_grid(summary, titles, uneven=["uneven"]), as_grid(runs, titles):
        assert [int(cell.text) for row in grid.rows for cell in row if cell.best] == expected
