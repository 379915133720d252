import errno
import os

import pandas as pd
import pytest

from dirspec import InputError
from dirspec.study.plan.resources import RETRIES, TRIES
from dirspec.study.present.grids import as_grid
from dirspec.study.present.markup import as_csv, as_latex, as_markdown
from dirspec.study.steps.build_graph import build_graph
from dirspec.study.steps.run_method import run_method
from dirspec.study.steps.score_graph import score_graph
from dirspec.study.store.instances import load_instance
from dirspec.study.store.records import load, save

RUN = {"method": "dfs", "instance": "layout"}
ROLES = {"r": {"name": "dfs", "task": "order", "extra": "", "before_fix": False}}


@pytest.fixture
def paths(tmp_path):
    graph, record, scores = (str(tmp_path / name) for name in ("g.npz", "run.json", "scores.json"))
    build_graph(entry={"generate": "path", "vertices": 4}, output=graph)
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
    assert os.listdir(tmp_path) == ["g.npz"]
    run_method(graph=graph, output=record, **RUN)
    assert load(record)["result"] == [0, 1, 2, 3]


def kill_the_job(*_):
    raise SystemExit


def test_a_finished_run_survives_the_deletion_of_its_groups_outputs(paths, monkeypatch):
    graph, record, _ = paths
    run_method(graph=graph, output=record, **RUN)
    first = load(record)
    os.remove(record)
    monkeypatch.setattr("dirspec.study.attempts.attempt", kill_the_job)
    run_method(graph=graph, output=record, **RUN)
    assert load(record) == first
    with pytest.raises(SystemExit):
        run_method(graph=graph, output=record, code="edited", **RUN)


def test_a_run_whose_job_is_always_killed_becomes_a_failed_row(paths, monkeypatch):
    graph, record, _ = paths
    monkeypatch.setattr("dirspec.study.attempts.attempt", kill_the_job)
    for _ in range(TRIES):
        with pytest.raises(SystemExit):
            run_method(graph=graph, output=record, **RUN)
    run_method(graph=graph, output=record, **RUN)
    assert (load(record)["status"], "memory" in load(record)["message"]) == ("crashed", True)


def test_the_last_attempt_of_a_submission_runs_nothing_that_could_kill_it(paths, monkeypatch):
    graph, record, _ = paths
    monkeypatch.setattr("dirspec.study.attempts.attempt", kill_the_job)
    run_method(graph=graph, output=record, attempt=RETRIES + 1, **RUN)
    assert (load(record)["status"], "given up" in load(record)["message"]) == ("crashed", True)


def test_a_graph_whose_job_is_always_killed_becomes_a_failure(tmp_path, monkeypatch):
    how = {"entry": {"generate": "path", "vertices": 4}, "output": str(tmp_path / "g.npz")}
    monkeypatch.setattr("dirspec.study.steps.build_graph.make_graph", kill_the_job)
    for _ in range(TRIES):
        with pytest.raises(SystemExit):
            build_graph(**how)
    build_graph(**how)
    with pytest.raises(InputError, match="killed 3 times"):
        load_instance(how["output"], "layout")


def test_the_best_of_each_column_is_marked_on_each_graph():
    table = pd.DataFrame(
        {
            "graph": [*"aabb"],
            "method": [*"xyxy"],
            "cut": [1, 2, 4, 3],
            "npl": [0.5, 1, 1, 1],
            "seed": 1,
        }
    )
    marked = [[cell.column for cell in row if cell.best] for row in as_grid(table).rows]
    assert marked == [["cut"], ["npl"], [], ["cut"]]


def test_names_stay_text():
    table = pd.DataFrame({"graph": ["=SUM(A1)", "a_b | <i>$5%\\"], "change": [-1.5, 2]})
    assert as_csv(table).splitlines()[1] == "'=SUM(A1),-1.5"
    assert r"a_b \| \<i\>\$5%\\" in as_markdown(table)
    assert r"a\_b \textbar{} \textless{}i\textgreater{}\$5\%\textbackslash{} & 2" in as_latex(table)
