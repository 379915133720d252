"""Every table and figure is made, however little a study has."""

import json
import pkgutil
from pathlib import Path

import pytest

from dirspec.study.plan.contents import FIGURES, TABLE_FILES
from dirspec.study.plan.jobs import Jobs

from support import ROOT
from support.tables import untimed


class Wildcards(dict):
    __getattr__ = dict.__getitem__


def run(job, inputs, outputs):
    for output in outputs:
        Path(output).parent.mkdir(parents=True, exist_ok=True)
    job = json.loads(job)
    pkgutil.resolve_name(job["function"])(job["spec"], inputs, outputs)
    return outputs


@pytest.mark.slow
@pytest.mark.parametrize(
    ("methods", "graphs", "table"),
    [
        (["metis"], 1, "bipartition"),
        (["spectral-dir-chung"], 1, "bipartition"),  # which fails on a DAG
        (["spectral-dir-acyc"], 1, "acyclic_fix"),
        (["refined-acyc"], 1, "acyclic"),
        (["refined-top"], 1, "orders"),
        (["spectral-dir"], 0, "synthetic"),
    ],
)
def test_one_method(tmp_path, monkeypatch, methods, graphs, table):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DIRSPEC_LIMITS", "600 0 0")
    planted = {"synthetic": {"families": ["er"], "alphas": [0.1], "draws": 1, "vertices": 40}}
    content = {"graphs": {"g": {"generate": "mesh", "vertices": 40}}} if graphs else planted
    config = {"studies": {"s": {"methods": methods, **content}}}
    jobs, study = Jobs(config, ROOT / "workflow/schemas/config.schema.yaml"), Wildcards(study="s")

    (name,) = jobs.studies["s"].sources
    w = Wildcards(study, graph=name)
    graph = run(jobs.graph(w), [], [f"results/s/graphs/{name}.npz"])
    for key, record in zip(jobs.studies["s"].runs(name), jobs.records("s", name), strict=True):
        run(jobs.run(Wildcards(w, run=key)), graph, [record])
    scores = run(jobs.score(w), graph + jobs.records("s", name), jobs.scores(study))
    run(jobs.tables(study), scores, [f"results/s/tables/{file}" for file in TABLE_FILES])
    for figure, picture in zip([*FIGURES, None], jobs.pictures(study), strict=False):
        own = Wildcards(study, figure=figure) if figure else w
        run(jobs.figure(own), jobs.scores(own) + (jobs.spied(own) if figure else []), [picture])
    page, *_ = run(jobs.report(study), scores + jobs.pictures(study), ["r.html", "c.yaml", "s.txt"])

    assert untimed("results/s")[table][0]["method"] == methods[0]
    assert Path(page).read_text().count("<img") == len(FIGURES) + graphs
