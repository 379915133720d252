"""Every table and figure is made, however little a study has."""

import json
import os
from pathlib import Path
from types import SimpleNamespace as Wildcards

import pytest

from dirspec.study.plan.contents import FIGURES, TABLE_FILES
from dirspec.study.plan.jobs import Jobs, source_entry
from dirspec.study.steps.build_graph import build_graph
from dirspec.study.steps.make_tables import make_tables
from dirspec.study.steps.plot_distributions import plot_distributions
from dirspec.study.steps.plot_figure import plot_figure
from dirspec.study.steps.run_method import run_method
from dirspec.study.steps.score_graph import score_graph
from dirspec.study.steps.write_report import write_report
from dirspec.study.store.records import save

from support import ROOT
from support.tables import untimed

PLANTED = {
    "graphs": {},
    "synthetic": {"families": ["er"], "alphas": [0.1], "draws": 1, "vertices": 40},
}


def build(jobs):
    """What the rules do for the study s and its one graph, in this process."""
    (name,), w = jobs.studies["s"].sources, Wildcards(study="s")
    w.graph, records, plan = name, jobs.records("s", name), jobs.plan_file(w)
    graph, scores = f"results/s/graphs/{name}.npz", jobs.scores(w)[0]
    for folder in "graphs", f"runs/{name}", "scores", "plans", "tables", "figures/distributions":
        os.makedirs(f"results/s/{folder}")
    save(plan, json.loads(jobs.plan(w)))
    build_graph(entry=json.loads(source_entry(jobs.source(w))), output=graph)
    for w.run, record in zip(jobs.studies["s"].runs(name), records, strict=True):
        words = jobs.request(w)
        flags = {flag[2:]: word for flag, word in zip(words[::2], words[1::2], strict=True)}
        flags |= {
            key: json.loads(flags[key]) for key in flags.keys() & {"seed", "parts", "options"}
        }
        run_method(graph=graph, output=record, **flags)
    score_graph(graph=graph, records=records, roles=json.loads(jobs.roles(w)), output=scores)
    make_tables(plan=plan, output=[f"results/s/tables/{file}" for file in TABLE_FILES])
    pictures = jobs.pictures(w)
    for w.figure, picture in zip([*FIGURES, None], pictures, strict=False):
        if w.figure:
            plot_figure(figure=w.figure, plan=plan, shown=jobs.spied(w), output=[picture])
        else:
            plot_distributions(scores=scores, name=name, output=[picture])
    write_report(plan=plan, page="report.html", config="config.yaml", summary="summary.txt")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "table", "method"),
    [
        ({"methods": ["metis"]}, "bipartition", "metis"),
        ({"methods": ["spectral-dir-chung"]}, "bipartition", "spectral-dir-chung"),  # it fails
        ({"methods": ["spectral-dir-acyc"]}, "acyclic_fix", "spectral-dir-acyc"),
        ({"methods": ["refined-acyc"]}, "acyclic", "refined-acyc"),
        ({"methods": ["refined-top"]}, "orders", "refined-top"),
        ({"methods": ["spectral-dir"], **PLANTED}, "synthetic", "spectral-dir"),
        ({"methods": [], "kway": {}}, "kway", "spectral-dir-acyc"),
        ({"methods": [], "memory": {}}, "memory", "given"),
    ],
)
def test_one_experiment(tmp_path, monkeypatch, study, table, method):
    monkeypatch.chdir(tmp_path)
    study = {"graphs": {"g": {"generate": "mesh", "vertices": 40}}, **study}
    build(Jobs({"studies": {"s": study}}, ROOT / "workflow/schemas/config.schema.yaml"))
    rows = untimed("results/s")[table]
    assert rows[0]["method"] == method
    assert all(float(row.get("gap", 0)) >= 0 for row in rows)
    assert Path("report.html").read_text().count("<img") == len(FIGURES) + len(study["graphs"])
