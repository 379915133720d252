"""The parts of the cluster support that need no SLURM. `tests/cluster/` has the rest."""

import os
import subprocess

import pytest

from dirspec.study.snakemake.site import Destination, advice
from dirspec.study.snakemake.wrappers import Desk, may_pass

OURS = "--name", "build"


@pytest.fixture
def desk(tmp_path, write, monkeypatch):
    """Wrappers round programs that print the file `answer`, and fail if there is none."""
    for name in "squeue", "sacct", "sbatch":
        write(name, f"#!/bin/sh\ncat '{tmp_path}/answer'\n").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.defpath}")
    (desk := Desk(tmp_path / "desk")).install(requeues=True)
    return desk


def heard(name, answer, *flags):
    with open("answer", "w") as file:
        file.write(answer or "")
    if answer is None:
        os.remove("answer")
    return subprocess.check_output([name, *flags], text=True).split()


def test_the_plugin_hears_of_every_ending(desk):
    answer = "1|RUNNING\n2|PREEMPTED\n3|CANCELLED by 1000\n"
    assert heard("squeue", answer, *OURS) == ["1|RUNNING", "2|CANCELLED", "3|CANCELLED"]
    assert heard("sacct", answer, *OURS) == ["1|RUNNING", "2|PREEMPTED", "3|CANCELLED"]
    assert heard("squeue", "4|PENDING|Priority\n", *OURS)[::3] == ["1|UNKNOWN", "4|PENDING"]
    assert desk.queue(["4", "5"]) == "1 pending (Priority), 1 submitted"
    assert heard("squeue", answer) == answer.split()


def test_a_submission_that_is_forgotten_before_it_is_seen_still_ends(desk):
    assert heard("sbatch", "9\n", "--parsable", "--job-name", "build") == ["9"]
    assert heard("sacct", "", *OURS) == []  # it may lag
    assert heard("squeue", "", *OURS) == ["9|UNKNOWN"]


def test_only_a_wait_that_cannot_end_is_a_refusal(desk):
    heard("squeue", "1|PENDING|AssocMaxJobsLimit\n2|PENDING|QOSMaxWallDurationPerJobLimit\n", *OURS)
    assert desk.lines("refusals") == ["submission 2 is pending (QOSMaxWallDurationPerJobLimit)"]


def test_in_an_outage_the_plugin_hears_the_last_known_states(desk):
    heard("squeue", "1|RUNNING\n", *OURS)
    assert heard("squeue", None, *OURS) == heard("sacct", None, *OURS) == ["1|RUNNING"]
    assert "does not answer" in desk.lines("notices")[0]


POLICY = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"


@pytest.mark.parametrize(
    ("words", "setting"),
    [
        (f"AssocMaxSubmitJobLimit; {POLICY}", None),
        (f"QOSMaxSubmitJobPerUserLimit; {POLICY}", None),
        ("Unable to contact slurm controller (connect failure)", None),
        (f"QOSMaxWallDurationPerJobLimit; {POLICY}", "group-components"),
        (f"QOSMaxMemoryPerJob; {POLICY}", "mem_mb"),
        (POLICY, "slurm-qos"),
        ("Invalid qos specification", "slurm-qos"),
        ("Invalid feature specification", "constraint"),
    ],
)
def test_a_refusal_passes_or_names_its_setting(words, setting):
    assert may_pass(words) == (setting is None)
    assert setting is None or setting in advice(words).partition("\n")[2]


def test_the_trial_has_all_that_a_submission_will_have():
    resources = {"slurm_account": "a, b", "constraint": "fast", "slurm_extra": "--mail-type 'NONE'"}
    flags = ["--account=a", "--qos=short", "--constraint=fast", "--mail-type", "NONE"]
    assert Destination.of(resources, "short", None).flags == flags
    assert Destination.of({"slurm_extra": "--qos=long"}, "short", None).qos == "long"
