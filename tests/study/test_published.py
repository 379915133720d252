"""A study's rows against the published ones."""

import shutil
from pathlib import Path

import pytest

from dirspec import InputError
from dirspec.study.published import compare_tables
from dirspec.study.records import load, save
from dirspec.study.steps.publish import publish

from support.studies import plan, present, tabulate

TOP = "graph,method,seed,status,seconds,mla\n"


def test_each_kind_of_difference_is_counted_and_listed(write, tmp_path):
    (tmp_path / "old").mkdir()
    old = write("old/orders.csv", f"{TOP}a,dfs,1,ok,1,5\nb,dfs,1,ok,1,6\nc,dfs,1,ok,1,7\n")
    new = write("orders.csv", f"{TOP}a,dfs,1,ok,9,5.0\nb,dfs,1,ok,1,60\nd,dfs,1,ok,1,7\n")
    found = compare_tables([old], [new])
    assert [found[kind] for kind in ("equal", "differ", "new", "missing")] == [1, 1, 1, 1]
    assert [list(row.values())[1:] for row in found["rows"]] == [
        ["b", "dfs", "1", "differs", "mla", "6", "60"],
        ["c", "dfs", "1", "missing", "", "", ""],
        ["d", "dfs", "1", "new", "", "", ""],
    ]


@pytest.mark.slow
def test_publish_refuses_less_than_what_is_there():
    def build_and_publish(**study):
        graphs = {name: {"generate": "path", "vertices": 9} for name in "abc"}
        planned = plan({"graphs": graphs, "methods": ["dfs", "bfs"], "claims": True, **study})
        tabulate(planned)
        present(planned)
        scores = load("results/s/scores.json")
        scores["study"]["name"] = "paper"
        save("results/s/scores.json", scores)
        publish(scores=["results/s/scores.json"], to="published")
        shutil.rmtree("results")

    build_and_publish(exclude=["c"])
    before = {path: path.read_bytes() for path in Path("published").rglob("*.*")}
    assert b"The config's `exclude` left out c." in before[Path("published/README.md")]
    assert Path("published/distributions/a.png") in before
    with pytest.raises(InputError, match="lacks 2 published results, such as dfs on b"):
        build_and_publish(exclude=["b"])
    assert before == {path: path.read_bytes() for path in Path("published").rglob("*.*")}
