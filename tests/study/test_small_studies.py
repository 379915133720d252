"""Every table and figure is made, however little a study has."""

from pathlib import Path

import pytest

from dirspec.study import outputs
from dirspec.study.present.figures.overview import overview
from dirspec.study.present.figures.style import Style

from support.studies import draw, plan, present, tabulate
from support.tables import untimed

PLANTED = {
    "graphs": {},
    "synthetic": {"families": ["er"], "alphas": [0.1], "draws": 1, "vertices": 40},
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "table", "method"),
    [
        ({"methods": ["metis"]}, "bipartition", "metis"),
        ({"methods": ["spectral-dir-chung"]}, "bipartition", "spectral-dir-chung"),  # it fails
        (
            {"methods": ["spectral-dir-acyc"], "acyclic_fix": True},
            "acyclic_fix",
            "spectral-dir-acyc",
        ),
        ({"methods": ["refined-acyc"]}, "acyclic", "refined-acyc"),
        ({"methods": ["refined-top"]}, "orders", "refined-top"),
        ({"methods": ["spectral-dir"], **PLANTED}, "synthetic", "spectral-dir"),
        ({"methods": [], "kway": {}}, "kway", "spectral-dir-acyc"),
        ({"methods": [], "memory": {}}, "memory", "given"),
    ],
)
def test_one_experiment(study, table, method):
    planned = plan({"graphs": {"g": {"generate": "mesh", "vertices": 40}}, **study})
    tabulate(planned)
    present(planned)
    tables = untimed("results/s")
    assert tables[table][0]["method"] == method
    assert all(float(row.get("gap") or 0) >= 0 for row in tables[table])
    assert {name for name in tables if tables[name]} == {*outputs.tables_of(planned.study("s"))}
    pictures = list(Path("results/s/figures").rglob("*.png"))
    shown = [path for path in pictures if not outputs.is_blank(path)]
    assert Path("results/s/report.html").read_text().count("<img") == len(shown)
    # All the others can still be asked for by name.
    for name in outputs.FIGURES.keys() - {path.stem for path in pictures}:
        draw(planned, name)


def test_a_study_of_orders_has_nothing_else():
    study = plan({"graphs": {"g": "HB/g"}, "methods": ["dfs", "gorder"]}).study("s")
    assert outputs.tables_of(study) == [
        *("orders", "cache_misses", "graphs", "orders_summary", "comparisons")
    ]
    figures = ["overview", "fig1_1_spy", "fig4_1_profiles", "cache_misses"]
    assert outputs.figures_of(study) == figures


@pytest.mark.slow
def test_the_overview_leaves_no_experiment_out():
    methods = ["metis", "spectral-dir", "multilevel-acyc", "refined-acyc", "dfs", "bfs"]
    graphs = {"g": {"generate": "mesh", "vertices": 40}}
    planned = plan({**PLANTED, "graphs": graphs, "methods": methods})
    results = tabulate(planned)
    style = Style(results.study.figures, results.labels())
    titles = [panel.get_title("right") for panel in overview(results, style).axes]
    first_words = sorted(title.split()[0] for title in titles if title)
    assert first_words == ["Acyclic", "Acyclic", "Directed", "Orders:", "Planted"]
