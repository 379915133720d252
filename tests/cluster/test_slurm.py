"""The profile as a user gets it, on the real SLURM that `run` in this folder starts."""

import os
import re
import subprocess
from itertools import pairwise

import pytest

from support.cluster import ORDERS, PATH, Build, as_the_user, on_cluster, slurm, statuses
from support.tables import untimed

pytestmark = pytest.mark.cluster
SUBMITTED = r"Submitted SLURM (\d+): (.*), \d+ MB, (\d+) min"


def test_a_run_out_of_memory_gets_more_and_then_becomes_a_failed_row():
    checkout = on_cluster("needy", "greedy")
    printed = checkout.run({**PATH, "methods": ["dfs", "needy", "greedy"]}, ORDERS)
    rows = {row["method"]: row for row in untimed(checkout.results)["orders"]}
    assert [row["status"] for row in rows.values()] == ["ok", "ok", "crashed"]
    assert "ran out of memory in SLURM" in rows["greedy"]["message"]
    failures = re.findall(r"SLURM \d+ ran out of memory during (.*)\. Attempt \d follows", printed)
    assert len(failures) == 3
    assert "greedy" in failures[-1]
    assert "dfs" not in printed
    assert "3000 MB" in printed  # all that a node has, where twice the last would be 3204
    assert len([line for line in printed.splitlines() if "jobs are done" not in line]) < 15


def test_a_submission_that_is_cancelled_or_preempted_or_loses_its_node_is_retried():
    build = Build(on_cluster("waits", partition="spare"))
    slurm("scancel", cancelled := build.running())
    preempted = build.running()
    urgent = "-p", "urgent", "--exclusive", "--mem=10", "-o", "/dev/null", "--wrap", "true"
    subprocess.run(["sbatch", *urgent], check=True, **build.checkout.how)
    lost = build.running()
    slurm("scontrol", "update", "NodeName=n3", "State=DOWN", "Reason=trial")
    # The plugin avoids that node from now on, so the partition needs another.
    slurm("scontrol", "update", "PartitionName=spare", "Nodes=n[2-3]")
    build.running()
    printed = build.finish()
    during = "during run_method (path, layout.waits.1)."
    assert f"SLURM {cancelled} was cancelled {during} Attempt 2 follows." in printed
    assert f"SLURM {preempted} was pre-empted {during} Attempt 3 follows." in printed
    assert f"SLURM {lost} lost its node {during} Attempt 4 follows." in printed


def test_a_timeout_and_scancel_under_sacct_are_retried():
    build = Build(on_cluster("waits"), "--slurm-status-command", "sacct")
    slurm("scancel", cancelled := build.running())
    slurm("scontrol", "update", f"JobId={(late := build.running())}", "TimeLimit=1")
    build.running()
    printed = build.finish()
    assert slurm("sacct", "-nXP", "-j", cancelled, "-o", "State") == "CANCELLED by 0"
    assert f"SLURM {cancelled} was cancelled" in printed
    assert f"SLURM {late} ran out of time" in printed
    assert re.search(r"jobs are done after .* In SLURM: 1 running", printed)


def test_the_tables_equal_a_local_runs():
    study = {
        "graphs": {"mesh": {"generate": "mesh-matrix", "vertices": 300}, "torn": {"file": "t.dot"}},
        "methods": ["metis", "spectral-dir-acyc", "gorder", "waits"],
    }
    remote, local = on_cluster("waits"), as_the_user("waits")
    for checkout in remote, local:
        (checkout.work / "t.dot").write_text("digraph { a -> ")
    printed = remote.run(study, status=1)
    local.run(study, status=1)
    tables = untimed(remote.results)
    assert {row["status"] for row in tables["orders"] + tables["acyclic"]} == {"ok"}
    assert tables == untimed(local.results)
    assert "FAILED GRAPHS: 1" in printed

    # Ten runs of 6 minutes fill two submissions, since the partition allows 30.
    lines = re.findall(SUBMITTED, printed)
    assert [what for _, what, _ in lines if "run_" in what] == ["5 jobs of run_method"] * 2
    for number, what, minutes in lines:
        given = slurm("sacct", "-nXP", "-j", number, "-o", "ReqCPUS,TimelimitRaw,Account,State")
        assert given == f"1|{minutes}|physics|COMPLETED"
        assert int(minutes) == 30 if "run_" in what else int(minutes) <= 30


def test_one_submission_at_a_time_under_a_qos_of_twenty_minutes():
    checkout = on_cluster(account="lab", partition="long")
    printed = checkout.run({**PATH, "methods": ["dfs", "bfs"], "seeds": [1, 2, 3, 4]}, ORDERS)
    assert statuses(checkout) == ["ok"] * 8
    assert printed.count("AssocMaxSubmitJobLimit") == 1
    assert "ttempt" not in printed
    lines = re.findall(SUBMITTED, printed)
    assert sorted(int(minutes) for _, what, minutes in lines if "run_" in what) == [12, 18, 18]
    numbers = ",".join(number for number, _, _ in lines)
    rows = slurm("sacct", "-nXP", "-j", numbers, "-o", "Submit,End,User,QOS").splitlines()
    for (_, end, *who), (submitted, *_) in pairwise(row.split("|") for row in rows):
        assert (end <= submitted, who) == (True, [os.environ["DIRSPEC_TRIAL_USER"], "short"])


def test_a_hidden_partition():
    checkout = on_cluster(partition="secret")
    assert "secret" not in subprocess.check_output(["sinfo"], text=True, **checkout.how)
    printed = checkout.run({**PATH, "methods": ["dfs", "bfs"]}, ORDERS)
    assert statuses(checkout) == ["ok"] * 2
    assert {minutes for _, _, minutes in re.findall(SUBMITTED, printed)} == {"6"}  # it allows 10


def test_a_qos_that_must_be_named():
    study = {**PATH, "methods": ["dfs"]}
    printed = on_cluster(partition="strict").run(study, ORDERS, status=1)
    assert ("Set slurm-qos" in printed, "Submitted" in printed) == (True, False), printed
    (checkout := on_cluster(partition="strict", qos="special")).run(study, ORDERS)
    assert statuses(checkout) == ["ok"]


def test_a_refusal_that_will_not_pass_stops_the_build_and_blames_no_run():
    build = Build(checkout := on_cluster("waits", account="shrinking"))
    build.wait_for(lambda: "Submitted" in build.log.read_text())
    slurm("sacctmgr", "-i", "modify", "user", "where", "account=shrinking", "set", "MaxWall=7")
    assert build.process.wait(900) != 0
    *_, refused, words, setting = build.log.read_text().splitlines()
    assert refused == "dirspec: a submission is refused."
    assert ("AssocMaxWallDurationPerJobLimit" in words, setting[:4]) == (True, "Set ")
    assert "ttempt" not in build.log.read_text()
    assert not list(checkout.results.glob("runs/*/*.json"))
    Build(checkout).finish()  # now the association's limit sizes the groups


@pytest.mark.parametrize(
    ("wrong", "flags", "words"),
    [
        ({"account": "phisics"}, [], ["slurm_account 'phisics'", "Invalid account", "physics"]),
        ({"partition": "wrok"}, [], ["slurm_partition 'wrok'", "Invalid partition", "work, spare"]),
        ({}, ["--set-resources", "run_method:slurm_account=phisics"], ["slurm_account 'phisics'"]),
        ({}, ["--set-resources", "run_method:constraint=gpu"], ["Invalid feature", "constraint"]),
    ],
)
def test_a_wrong_destination_is_refused_before_any_submission(wrong, flags, words):
    checkout = on_cluster(**wrong)
    printed = checkout.run(PATH, "mine", *flags, status=1)
    assert all(word in printed for word in words), printed
    assert len(printed.partition("\ndirspec: ")[2].splitlines()) == 3
    assert not checkout.results.exists()
