"""What a build prints, and what it leaves out."""

import os
import signal
import subprocess
import sys
import time

import pytest

from dirspec.study.snakemake.progress import Progress

from support.checkout import Checkout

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
    checkout = Checkout(tmp_path, copy=True)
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_an_untested_snakemake_builds_in_its_own_way(tmp_path):
    checkout = Checkout(tmp_path)
    program = "import snakemake.cli; snakemake.__version__ = '99.0.0'; snakemake.cli.main()"
    command = [sys.executable, "-c", program, *checkout.command(STUDY)[3:]]
    printed = subprocess.check_output(command, stderr=subprocess.STDOUT, text=True)
    assert printed.count("Snakemake 99.0.0 is untested") == 1
    assert "rule run_method:" in printed
    assert "Every run is ok" in (checkout.results / "summary.txt").read_text()


@pytest.mark.slow
def test_the_profile_for_other_schedulers(tmp_path):
    checkout = Checkout(tmp_path, profile="generic", spaces=False)
    checkout.run(STUDY, SCORES, "--seconds-between-status-checks", "1")
    assert '"mla": 8' in (checkout.work / SCORES).read_text()
