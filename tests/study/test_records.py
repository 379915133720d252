import errno
import os

import pandas as pd
import pytest

from dirspec import InputError
from dirspec.study.present.markup import as_csv, as_latex, as_markdown
from dirspec.study.steps.build_graph import build_graph
from dirspec.study.steps.run_method import run_method
from dirspec.study.steps.score_graph import score_graph
from dirspec.study.store.records import load, save

RUN = {"method": "dfs", "options": {}, "seed": 1, "instance": "layout"}
SCORING = {"runs": {"r": {"name": "dfs", "task": "order", "before_fix": False}}, "synthetic": False}


@pytest.fixture
def paths(tmp_path, monkeypatch):
    monkeypatch.setenv("DIRSPEC_LIMITS", "600 0 0")
    graph, record, scores = (str(tmp_path / name) for name in ("g.npz", "run.json", "scores.json"))
    build_graph({"generate": "path", "vertices": 4}, [], [graph])
    return graph, record, scores


@pytest.mark.parametrize(("result", "status"), [([0, 1, 2, 3], "ok"), ([1, 0, 2, 3], "invalid")])
def test_a_record_of_format_1_is_verified_before_it_is_scored(paths, write, result, status):
    graph, record, scores = paths
    fields = '"format": 1, "instance": "layout", "seed": 1, "seconds": 0.5, "message": ""'
    write("run.json", f'{{{fields}, "status": "ok", "result": {result}}}')
    score_graph(SCORING, [graph, record], [scores])
    (row,) = load(scores)["tables"]["orders"]
    assert (row["status"], row.get("mla")) == (status, 3 if status == "ok" else None)


def test_a_newer_format_is_refused(paths):
    save(paths[1], {"format": 99})
    with pytest.raises(InputError, match="newer dirspec"):
        load(paths[1])


def test_a_full_disk_fails_the_job_and_leaves_no_record(paths, monkeypatch, tmp_path):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    graph, record, _ = paths
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", full)
        run_method(RUN, [graph], [record])
    assert os.listdir(tmp_path) == ["g.npz"]
    run_method(RUN, [graph], [record])
    assert load(record)["result"] == [0, 1, 2, 3]


def test_names_stay_text():
    table = pd.DataFrame({"graph": ["=SUM(A1)", "a_b | <i>$5%\\"], "change": [-1.5, 2]})
    assert as_csv(table).splitlines()[1] == "'=SUM(A1),-1.5"
    assert r"a_b \| \<i\>\$5%\\" in as_markdown(table)
    assert r"a\_b \textbar{} \textless{}i\textgreater{}\$5\%\textbackslash{} & 2" in as_latex(table)
