"""A SLURM without accounting, whose controller goes away for a while."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support.cluster import Build, on_cluster, slurm

pytestmark = pytest.mark.cluster


def test_an_outage_without_accounting_loses_no_job():
    assert "accounting_storage/none" in slurm("scontrol", "show", "config")
    build = Build(on_cluster("waits", account=None))
    build.running()
    os.kill(int(Path(os.environ["DIRSPEC_TRIAL"], "slurmctld.pid").read_text()), signal.SIGTERM)
    back = time.monotonic() + 90
    build.wait_for(lambda: "does not answer" in build.log.read_text() and time.monotonic() > back)
    with subprocess.Popen(["slurmctld", "-D"], stderr=subprocess.DEVNULL) as controller:
        try:
            printed = build.finish()
        finally:
            controller.terminate()
    assert printed.count("SLURM does not answer") == 1
    assert "Attempt" not in printed
