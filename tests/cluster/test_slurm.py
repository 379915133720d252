"""The profile as a user gets it, on the real SLURM that `run` in this folder starts."""

import os
import re
import shlex
import signal
import subprocess
import time

import pytest

from support import ROOT
from support.checkout import in_one_line
from support.cluster import ORDERS, PATH, PATHS, Build, as_the_user, on_cluster, slurm, statuses
from support.tables import untimed

pytestmark = pytest.mark.cluster
SITE_PROFILE = """
executor: slurm
jobs: 5
slurm-status-command: sacct
slurm-init-seconds-before-status-checks: 5
default-resources: {slurm_account: physics, slurm_partition: work}
"""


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
    printed = build.finish()
    assert "CANCELLED" in printed
    assert re.search(r"\d+ of \d+ steps", printed)


def test_a_submission_that_is_preempted_is_retried():
    build = Build(on_cluster("waits", partition="spare"))
    preempted = build.running()
    user = os.environ["DIRSPEC_TRIAL_USER"]
    urgent = "--partition=urgent", "--account=physics", "--mem=100", "--output=/dev/null"
    slurm("runuser", "-u", user, "--", "sbatch", "--chdir=/", *urgent, "--wrap=true")
    assert build.running() != preempted
    build.finish()
    assert slurm("sacct", "-anXP", "-j", preempted, "-o", "State") == "PREEMPTED"


def test_ctrl_c_cancels_the_submissions():
    build = Build(on_cluster("waits"))
    number = build.running()
    os.killpg(build.process.pid, signal.SIGINT)
    assert build.process.wait(120) != 0
    deadline = time.monotonic() + 60
    while "CANCELLED" not in slurm("sacct", "-anXP", "-j", number, "-o", "State"):
        assert time.monotonic() < deadline
        time.sleep(1)


def test_a_request_is_fitted_to_a_hidden_partitions_limit():
    checkout = on_cluster(partition="brief")
    checkout.run({**PATHS, "methods": ["dfs", "bfs", "gorder"]}, ORDERS)  # nine minutes of runs
    assert statuses(checkout) == ["ok"] * 9
    assert max(slurm("sacct", "-anXP", "-r", "brief", "-o", "Timelimit").split()) == "00:06:00"


def test_the_guides_flags_for_one_submission_of_twenty_minutes_at_a_time():
    page = (ROOT / "docs/cluster.md").read_text().replace("\\\n", "")
    flags = shlex.split(re.findall(r"profiles/slurm +(--jobs .*)", page)[0])
    checkout = on_cluster(account="lab")
    longer = "--set-resources", "run_method:runtime=9"  # as a large graph or a retry asks for
    checkout.run({**PATHS, "methods": ["dfs", "bfs"]}, ORDERS, *flags, *longer)
    assert statuses(checkout) == ["ok"] * 6
    assert set(slurm("sacct", "-anXP", "-A", "lab", "-o", "State").split()) == {"COMPLETED"}


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"account": "phisics"}, ["slurm_account 'phisics'", "Invalid account"]),
        ({"partition": "wrok"}, ["slurm_partition 'wrok'", "nvalid partition"]),
        ({"qos": "nromal"}, ["slurm_qos 'nromal'", "Invalid qos"]),
    ],
)
def test_a_wrong_destination_is_refused_before_any_submission(wrong, words):
    checkout = on_cluster(**wrong)
    printed = in_one_line(checkout.run(PATHS, "mine", status=1))
    assert all(word in printed for word in words), printed
    assert not (checkout.results / "sources").exists()


def test_a_refusal_of_one_rule_ends_with_slurms_words():
    wrong = "--set-resources", "run_method:slurm_account=phisics", "--retries", "0"
    printed = on_cluster().run({**PATHS, "methods": ["dfs"]}, ORDERS, *wrong, status=1)
    assert "Invalid account" in printed


def test_a_jobs_error_is_shown_with_its_log():
    checkout = on_cluster()
    study = {**PATHS, "methods": ["dfs"]}
    checkout.run(study, "results/mine/graphs/path20.npz")
    damaged = checkout.results / "graphs/path20.npz"
    damaged.write_bytes(damaged.read_bytes()[:500])
    printed = checkout.run(study, ORDERS, "--retries", "0", status=1)
    assert "logs/runs/path20/layout.dfs.1.log" in printed and "BadZipFile" in printed


def test_a_sites_own_profile_for_the_slurm_plugin():
    checkout = on_cluster()
    (checkout.profile / "config.yaml").write_text(SITE_PROFILE)
    checkout.run({**PATHS, "methods": ["dfs"]}, "results/mine/runs/path20/layout.dfs.1.json")
    assert '"status": "ok"' in (checkout.results / "runs/path20/layout.dfs.1.json").read_text()


def test_the_guides_one_allocation():
    (line,) = re.findall(r"^sbatch .*", (ROOT / "docs/cluster.md").read_text(), re.MULTILINE)
    checkout = as_the_user()
    command = shlex.join(checkout.command({**PATHS, "methods": ["dfs"]}, ORDERS))
    line = (
        line.replace("./run snakemake paper", command).replace("=16 ", "=2 ").replace("32G", "3G")
    )
    subprocess.run(line.replace("sbatch", "sbatch --wait"), shell=True, check=True, **checkout.how)
    assert statuses(checkout) == ["ok"] * 3


def test_any_account_will_do_on_a_site_without_accounts():
    checkout = on_cluster(account="phisics")
    checkout.run(
        {**PATHS, "methods": ["dfs"]}, *(f"results/mine/graphs/{g}.npz" for g in PATHS["graphs"])
    )
    assert len(list(checkout.results.glob("graphs/*.npz"))) == 3
