"""What a build prints, and what it leaves out."""

import os
import signal
import subprocess
import sys
import time

import pytest

from dirspec.study.plan.progress import Progress

from support.checkout import Checkout

STUDY = {"graphs": {"g": {"generate": "path", "vertices": 9}}, "methods": ["dfs"]}
SCORES = "results/mine/scores/g.json"


def test_a_pipe_hears_how_far_the_build_is_while_nothing_ends(capsys):
    asked = []
    progress = Progress(lambda: asked.append(1) or "In SLURM: 1 pending", silence=0.01)
    progress.advance(1, 100)
    while len(asked) < 3:
        time.sleep(0.01)
    progress.close()
    assert "1 of 100 jobs are done after 0:0" in (printed := capsys.readouterr().err)
    assert "In SLURM: 1 pending." in printed


@pytest.mark.slow
def test_deleted_files_are_named_and_chatter_is_not(tmp_path):
    checkout = Checkout(tmp_path)
    lines = checkout.run(STUDY, SCORES).splitlines()[2:]  # two come before the Snakefile is read
    assert [line for line in lines if "jobs are done" not in line] == []
    assert f"Deleting {SCORES}" in checkout.run(STUDY, SCORES, "--delete-all-output")


@pytest.mark.slow
def test_a_job_that_fails_gets_one_line_with_its_cause(tmp_path):
    checkout = Checkout(tmp_path)
    checkout.append("study/steps/score_graph.py", "def _tables(*_): raise OSError('disk full')\n")
    printed = checkout.run(STUDY, SCORES, status=1)
    assert "score_graph (g) failed: disk full. It is not tried again" in printed
    assert len(printed.splitlines()) < 8


@pytest.mark.slow
@pytest.mark.parametrize("command", ["snakemake", "dirspec"])
@pytest.mark.parametrize("moment", ["logs", "runs/*/.*spare", "figures/*.png"])
def test_ctrl_c_ends_with_one_line_and_no_traceback(tmp_path, command, moment):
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
    assert build.returncode != 0
    assert printed.endswith("\nInterrupted. The same command resumes the build.\n"), printed
    assert not any(word in printed for word in ("Traceback", "Error", "failed")), printed
