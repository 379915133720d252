"""The profile as a user gets it, on the real SLURM that `run` in this folder starts."""

import re
import subprocess
import time

import pytest

from support.checkout import Checkout
from support.tables import untimed

pytestmark = pytest.mark.cluster
PATH = {"graphs": {"path": {"generate": "path", "vertices": 20}}}
ORDERS = "results/mine/tables/orders.csv"
ADDED = """
import time
from pathlib import Path
import numpy as np

def holding(graph, megabytes):
    held = np.ones(megabytes << 17)
    time.sleep(8)  # for SLURM to notice
    return np.arange(graph.n)

def needy(graph): return holding(graph, 1000)
def greedy(graph): return holding(graph, 3200)

def waits(graph):
    Path("waiting").touch()
    while Path("hold").exists():
        time.sleep(0.2)
    return np.arange(graph.n)
"""


def slurm(*command):
    return subprocess.check_output(command, text=True).strip()


def on_cluster(folder, *methods, account="physics", partition="work"):
    """A checkout whose user has filled in the two lines of the profile."""
    checkout = Checkout(folder, profile="slurm", spaces=False)
    profile = checkout.root / "workflow/profiles/slurm/config.yaml"
    text = profile.read_text().replace("# slurm_", "slurm_")
    profile.write_text(text.replace("my-account", account).replace("my-partition", partition))
    checkout.add_orders(ADDED, methods)
    return checkout


class Build:
    """A build that a test disturbs while the method `waits` runs."""

    def __init__(self, checkout, *arguments):
        self.work, self.log = checkout.work, checkout.work / "printed"
        (self.work / "hold").touch()
        command = checkout.command({**PATH, "methods": ["dfs", "waits"]}, ORDERS, *arguments)
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    def running(self):
        """The SLURM id of the submission in which `waits` has just begun."""
        deadline = time.monotonic() + 400
        while not (self.work / "waiting").exists():
            assert self.process.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.2)
        (self.work / "waiting").unlink()
        return re.findall(r"Submitted SLURM (\d+): .*run_method", self.log.read_text())[-1]

    def finish(self):
        (self.work / "hold").unlink()
        assert self.process.wait(400) == 0, self.log.read_text()
        assert [row["status"] for row in untimed(self.work / "results/mine")["orders"]] == [
            "ok"
        ] * 2
        return self.log.read_text()


def test_a_run_out_of_memory_gets_more_and_then_becomes_a_failed_row(tmp_path):
    checkout = on_cluster(tmp_path, "needy", "greedy")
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


def test_a_submission_that_is_cancelled_or_preempted_or_loses_its_node_is_retried(tmp_path):
    build = Build(on_cluster(tmp_path, "waits", partition="spare"))
    slurm("scancel", cancelled := build.running())
    preempted = build.running()
    slurm("sbatch", "-p", "urgent", "--exclusive", "--mem=10", "-o", "/dev/null", "--wrap", "true")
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


def test_a_timeout_and_scancel_under_sacct_are_retried(tmp_path):
    build = Build(on_cluster(tmp_path, "waits"), "--slurm-status-command", "sacct")
    slurm("scancel", cancelled := build.running())
    slurm("scontrol", "update", f"JobId={(late := build.running())}", "TimeLimit=1")
    build.running()
    printed = build.finish()
    assert slurm("sacct", "-nXP", "-j", cancelled, "-o", "State") == "CANCELLED by 0"
    assert f"SLURM {cancelled} was cancelled" in printed
    assert f"SLURM {late} ran out of time" in printed
    assert re.search(r"jobs are done after .* In SLURM: 1 running", printed)


def test_the_tables_equal_a_local_runs(tmp_path):
    study = {
        "graphs": {"mesh": {"generate": "mesh-matrix", "vertices": 300}, "torn": {"file": "t.dot"}},
        "methods": ["metis", "spectral-dir-acyc", "refined-top", "waits"],
    }
    (tmp_path / "local").mkdir()
    remote, local = on_cluster(tmp_path, "waits"), Checkout(tmp_path / "local")
    local.add_orders(ADDED, ["waits"])
    for checkout in remote, local:
        (checkout.work / "t.dot").write_text("digraph { a -> ")
    printed = remote.run(study, status=1)
    local.run(study, status=1)
    tables = untimed(remote.results)
    assert {row["status"] for row in tables["orders"] + tables["acyclic"]} == {"ok"}
    assert tables == untimed(local.results)
    assert "FAILED GRAPHS: 1" in printed

    # Ten runs of 6 minutes fill two submissions, since the partition allows 30.
    lines = re.findall(r"Submitted SLURM (\d+): (.*), \d+ MB, (\d+) min", printed)
    assert [what for _, what, _ in lines if "run_" in what] == ["5 jobs of run_method"] * 2
    for number, what, minutes in lines:
        given = slurm("sacct", "-nXP", "-j", number, "-o", "ReqCPUS,TimelimitRaw,Account,State")
        assert given == f"1|{minutes}|physics|COMPLETED"
        assert int(minutes) == 30 if "run_" in what else int(minutes) <= 30


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"account": "phisics"}, ["slurm_account 'phisics'", "Invalid account", "physics, root"]),
        ({"partition": "wrok"}, ["slurm_partition 'wrok'", "Invalid partition", "work, spare"]),
    ],
)
def test_a_wrong_account_or_partition_is_refused_before_any_submission(tmp_path, wrong, words):
    checkout = on_cluster(tmp_path, **wrong)
    printed = checkout.run(PATH, status=1)
    assert all(word in printed for word in words), printed
    assert len(printed.partition("\ndirspec: ")[2].splitlines()) == 3
    assert not checkout.results.exists()


def test_so_is_a_wrong_account_of_one_rule(tmp_path):
    flags = "mine", "--set-resources", "run_method:slurm_account=phisics"
    printed = on_cluster(tmp_path).run(PATH, *flags, status=1)
    assert ("slurm_account 'phisics'" in printed, "Submitted" in printed) == (True, False)
