"""Builds that fail or are stopped."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from support import ROOT
from support.checkout import Checkout

pytestmark = pytest.mark.slow
STUDY = {"graphs": {"g": {"generate": "path", "vertices": 9}}, "methods": ["dfs"]}
SCORES = "results/mine/scores/g.json"
WAITS = """
import os, time
def waits(graph):
    open("waiting", "w").close()
    while os.path.exists("hold"):
        time.sleep(0.1)
    return range(graph.n)
"""


def test_a_job_that_fails_shows_its_cause(tmp_path):
    checkout = Checkout(tmp_path, copy=True)
    checkout.append(
        "src/dirspec/study/steps/score_graph.py", "def _rows(*_): raise OSError('disk full')\n"
    )
    printed = checkout.run(STUDY, SCORES, status=1)
    assert "dirspec: disk full" in printed


@pytest.mark.parametrize(
    ("command", "moment"), [("snakemake", "logs/runs/*/*.log"), ("dirspec", "figures/*.png")]
)
def test_after_ctrl_c_the_same_command_resumes(tmp_path, command, moment):
    checkout = Checkout(tmp_path)
    (checkout.work / "g.txt").write_text("a b\n")
    words = checkout.command(STUDY)
    if command == "dirspec":
        words = [sys.executable, "-m", "dirspec", "study", "g.txt", "--methods", "dfs"]
    with subprocess.Popen(
        words,
        cwd=checkout.work,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as on a terminal
    ) as build:
        while not list(checkout.results.glob(moment)) and build.poll() is None:
            time.sleep(0.01)
        os.killpg(build.pid, signal.SIGINT)
        printed, _ = build.communicate(timeout=120)
    assert build.returncode != 0, printed
    again = subprocess.run(words, cwd=checkout.work, capture_output=True, text=True)
    assert "Every run is ok: 1 in all" in again.stdout, again.stderr


def test_closing_the_terminal_does_not_count_against_a_run(tmp_path):
    checkout, study = Checkout(tmp_path), {**STUDY, "methods": ["waits"]}
    checkout.add_orders(WAITS, ["waits"])
    (checkout.work / "hold").touch()
    for ending in signal.SIGHUP, signal.SIGKILL, signal.SIGHUP:
        with subprocess.Popen(
            checkout.command(study, SCORES),
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
        ) as build:
            while not (checkout.work / "waiting").exists() and build.poll() is None:
                time.sleep(0.05)
            os.killpg(build.pid, ending)
        (checkout.work / "waiting").unlink()
    (checkout.work / "hold").unlink()
    checkout.run(study, SCORES)
    assert '"status": "ok"' in (checkout.work / SCORES).read_text()


def test_the_profile_for_other_schedulers_outlives_a_cancelled_job(tmp_path):
    checkout = Checkout(tmp_path, profile="generic", spaces=False)
    checkout.add_orders(WAITS, ["waits"])
    (checkout.work / "hold").touch()
    flags = SCORES, "--seconds-between-status-checks", "1"
    with subprocess.Popen(checkout.command({**STUDY, "methods": ["waits"]}, *flags)) as build:
        while not (checkout.work / "waiting").exists() and build.poll() is None:
            time.sleep(0.05)
        for process in psutil.Process(build.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        (checkout.work / "hold").unlink()
        assert build.wait(300) == 0
    assert '"mla": 8' in (checkout.work / SCORES).read_text()


@pytest.mark.parametrize("snakefile", ["Snakefile", "workflow/Snakefile"])
def test_the_minutes_of_a_submissions_jobs_add_up(tmp_path, snakefile):
    checkout = Checkout(tmp_path, profile="generic", spaces=False)
    study = {**STUDY, "methods": ["dfs", "bfs", "gorder", "given"]}
    submit = "echo {threads} {resources.runtime} >> asked; sh"
    flags = "--cluster-sync-submit-cmd", submit, "--seconds-between-status-checks", "1"
    command = checkout.command(study, SCORES, *flags)
    subprocess.run([*command, "--snakefile", ROOT / snakefile], check=True)
    assert (checkout.work / "asked").read_text().splitlines() == ["1 2", "1 4", "1 1"]
