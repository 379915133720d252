"""The profile as a user gets it, on the real SLURM that `run` in this folder starts."""

import re
import shlex

import pytest

from support import ROOT
from support.checkout import in_one_line
from support.cluster import ORDERS, PATH, Build, as_the_user, on_cluster, slurm, statuses
from support.tables import untimed

pytestmark = pytest.mark.cluster


def test_the_tables_equal_a_local_runs():
    study = {
        "graphs": {"mesh": {"generate": "mesh-matrix", "vertices": 300}, "torn": {"file": "t.dot"}},
        "methods": ["metis", "spectral-dir-acyc", "gorder"],
    }
    remote, local = on_cluster(), as_the_user()
    for checkout in remote, local:
        (checkout.work / "t.dot").write_text("digraph { a -> ")
        assert "FAILED GRAPHS: 1" in checkout.run(study, status=1)
    tables = untimed(remote.results)
    assert {row["status"] for row in tables["orders"] + tables["acyclic"]} == {"ok"}
    assert tables == untimed(local.results)


def test_a_run_out_of_memory_gets_more_and_then_becomes_a_failed_row():
    checkout = on_cluster("needy", "greedy")
    checkout.run({**PATH, "methods": ["dfs", "needy", "greedy"]}, ORDERS)
    assert statuses(checkout) == ["ok", "ok", "crashed"]
    assert "out of memory" in untimed(checkout.results)["orders"][-1]["message"]


def test_a_submission_that_is_cancelled_is_retried_and_no_run_has_failed():
    build = Build(on_cluster("waits"))
    slurm("scancel", cancelled := build.running())
    assert build.running() != cancelled
    build.finish()


def test_the_guides_flags_for_one_submission_of_twenty_minutes_at_a_time():
    page = (ROOT / "docs/cluster.md").read_text()
    flags = shlex.split(re.findall(r"profiles/slurm (--jobs .*)", page)[0])
    checkout = on_cluster(account="lab")
    checkout.run({**PATH, "methods": ["dfs", "bfs", "gorder", "given"]}, ORDERS, *flags)
    assert statuses(checkout) == ["ok"] * 4
    assert set(slurm("sacct", "-anXP", "-A", "lab", "-o", "State").split()) == {"COMPLETED"}


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"account": "phisics"}, ["slurm_account 'phisics'", "Invalid account"]),
        ({"partition": "wrok"}, ["slurm_partition 'wrok'", "nvalid partition"]),
    ],
)
def test_a_wrong_destination_is_refused_before_any_submission(wrong, words):
    checkout = on_cluster(**wrong)
    printed = in_one_line(checkout.run(PATH, "mine", status=1))
    assert all(word in printed for word in words), printed
    assert not checkout.results.exists()
