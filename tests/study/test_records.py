import errno
import os

import pandas as pd
import pytest

from dirspec import InputError
from dirspec.study.present.grids import as_grid
from dirspec.study.present.latex import latex_text
from dirspec.study.present.markup import as_csv, as_markdown
from dirspec.study.records import load, save

from support.studies import make, perform, plan

STUDY = {"graphs": {"g": {"generate": "path", "vertices": 8}}, "methods": ["dfs"]}
RUN = "runs/g/layout.dfs.1"


@pytest.mark.parametrize(
    ("result", "status"), [([*range(8)], "ok"), ([1, 0, *range(2, 8)], "invalid")]
)
def test_a_record_is_verified_before_it_is_scored(result, status):
    record = make(planned := plan(STUDY), RUN)
    save(record, load(record) | {"result": result})
    (row,) = load(perform(planned, "scores/g"))["tables"]["orders"]
    assert (row["status"], row.get("mla")) == (status, 7 if status == "ok" else None)


def test_a_record_of_another_request_is_never_scored():
    make(plan(STUDY), RUN)
    other = plan(STUDY | {"graphs": {"g": {"generate": "star", "vertices": 8}}})
    make(other, "graphs/g")
    with pytest.raises(InputError, match="made for another request"):
        perform(other, "scores/g")


def test_a_newer_format_is_refused():
    save("run.json", {"format": 99})
    with pytest.raises(InputError, match="newer dirspec"):
        load("run.json")


def test_a_full_disk_fails_the_job_and_leaves_no_record(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    make(planned := plan(STUDY), "graphs/g")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", full)
        perform(planned, RUN)
    assert os.listdir("results/s/runs/g") == []
    assert load(perform(planned, RUN))["result"] == [*range(8)]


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
