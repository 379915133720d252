import errno
import os

import pandas as pd
import pytest

from dirspec import InputError
from dirspec.study.present.grids import as_grid
from dirspec.study.present.latex import latex_text
from dirspec.study.present.markup import as_csv, as_markdown
from dirspec.study.steps.run_method import run_method
from dirspec.study.steps.score_graph import score_graph
from dirspec.study.store.records import load, save

from support.studies import store_graph

RUN = {"method": "dfs", "instance": "layout"}
ROLES = {"r": {"name": "dfs", "task": "order", "tables": ["orders"], "before_fix": False}}


@pytest.fixture
def paths(tmp_path):
    graph, record, scores = (str(tmp_path / name) for name in ("g.npz", "run.json", "scores.json"))
    store_graph({"generate": "path", "vertices": 4}, graph)
    return graph, record, scores


@pytest.mark.parametrize(("result", "status"), [([0, 1, 2, 3], "ok"), ([1, 0, 2, 3], "invalid")])
def test_a_record_of_format_1_is_verified_before_it_is_scored(paths, write, result, status):
    graph, record, scores = paths
    fields = '"format": 1, "instance": "layout", "seed": 1, "seconds": 0.5, "message": ""'
    write("run.json", f'{{{fields}, "status": "ok", "result": {result}}}')
    score_graph(graph=graph, records=[record], roles=ROLES, output=scores)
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
        run_method(graph=graph, output=record, **RUN)
    assert sorted(os.listdir(tmp_path)) == ["g.npz"]
    run_method(graph=graph, output=record, **RUN)
    assert load(record)["result"] == [0, 1, 2, 3]


def test_the_best_of_each_column_is_marked_on_each_graph_and_no_tie_is():
    table = pd.DataFrame(
        {
            "graph": [*"aabb"],
            "method": [*"xyxy"],
            "cut": [1, 2, 4, 3],
            "npl": [0.5, 1, 1, 1],
            "seconds": [1, 2, 3, 4],
            "seed": 1,
        }
    )
    marked = [[c.column for c in row if c.best] for row in as_grid(table, {"cut": "Cut"}).rows]
    assert marked == [["cut"], ["npl"], [], ["cut"]]


def test_names_stay_text():
    table = pd.DataFrame({"graph": ["=SUM(A1)", "a_b | <i>$5%\\"], "change": [-1.5, 2]})
    assert as_csv(table).splitlines()[1] == "'=SUM(A1),-1.5"
    assert r"a_b \| \<i\>\$5%\\" in as_markdown(table)
    escaped = r"a\_b \textbar{} \ensuremath{<}i\ensuremath{>}\$5\%{\textbackslash}"
    assert latex_text(table["graph"][1]) == escaped
