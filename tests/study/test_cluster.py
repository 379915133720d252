"""The parts of the cluster support that need no SLURM. `tests/cluster/` has the rest."""

import os
import subprocess

import pytest

from dirspec.study.cluster.states import status_command, wrap_status_commands


@pytest.mark.parametrize(
    ("wanted", "accounting", "seconds_listed", "used"),
    [
        ("squeue", True, 300, "squeue"),
        ("squeue", True, 0, "squeue"),  # for ever
        ("squeue", True, 60, "sacct"),
        ("sacct", True, 300, "sacct"),
        ("sacct", False, 300, "squeue"),
    ],
)
def test_the_status_command_is_one_that_can_work(wanted, accounting, seconds_listed, used):
    assert status_command(wanted, accounting, seconds_listed) == used


def test_the_plugin_hears_of_every_ending(tmp_path, write, monkeypatch):
    for name in "squeue", "sacct":
        write(name, f"#!/bin/sh\ncat '{tmp_path}/answer'\n").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.defpath}")
    wrap_status_commands(tmp_path / "wrappers", requeues=True)

    def heard(name, answer, *flags):
        write("answer", answer)
        return subprocess.check_output([name, *flags], text=True).split()

    answer, ours = "1|RUNNING\n2|PREEMPTED\n3|CANCELLED by 1000\n", ["--name", "build"]
    assert heard("squeue", answer, *ours) == ["1|RUNNING", "2|CANCELLED", "3|CANCELLED"]
    assert heard("sacct", answer, *ours) == ["1|RUNNING", "2|PREEMPTED", "3|CANCELLED"]
    assert heard("squeue", "4|PENDING\n", *ours)[::3] == ["1|UNKNOWN", "4|PENDING"]
    assert heard("squeue", answer) == answer.split()
