"""Builds by a plain user on the SLURM that tests/cluster/run starts."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from support.checkout import Checkout
from support.tables import untimed

PATH = {"graphs": {"path": {"generate": "path", "vertices": 20}}}
PATHS = {"graphs": {f"path{n}": {"generate": "path", "vertices": n} for n in (20, 30, 40)}}
ORDERS = "results/mine/tables/orders.csv"
ADDED = """
import os, time
from pathlib import Path
import numpy as np

def holding(graph, megabytes):
    held = np.ones(megabytes << 17)
    time.sleep(3)  # for SLURM to notice
    return np.arange(graph.n)

def needy(graph): return holding(graph, 1000)
def greedy(graph): return holding(graph, 5500)

def waits(graph):
    Path("waiting").write_text(os.environ.get("SLURM_JOB_ID", ""))
    while Path("hold").exists():
        time.sleep(0.2)
    return np.arange(graph.n)
"""


def slurm(*command):
    return subprocess.check_output(command, text=True).strip()


def as_the_user(*methods, profile="default"):
    """A checkout whose builds run as the plain user, with nothing of root's environment."""
    trial, user = Path(os.environ["DIRSPEC_TRIAL"]), os.environ["DIRSPEC_TRIAL_USER"]
    folder = Path(tempfile.mkdtemp(dir=trial / "home"))
    checkout = Checkout(folder, profile, spaces=False)
    checkout.root, checkout.python = trial / "checkout", str(trial / "venv/bin/python")
    checkout.profile = Path(shutil.copytree(checkout.profile, folder / "profile"))
    environment = {
        "HOME": str(trial / "home"),
        "PATH": f"{trial}/venv/bin:/usr/bin:/bin",
        "LD_LIBRARY_PATH": os.environ["DIRSPEC_TRIAL_LIBRARIES"],
        "LANG": "C.UTF-8",
    }
    checkout.how = {"user": user, "group": user, "extra_groups": [], "env": environment}
    checkout.how["cwd"] = checkout.work
    for path in folder, checkout.work:
        shutil.chown(path, user, user)
    checkout.add_orders(ADDED, methods)
    return checkout


def on_cluster(*methods, account="physics", partition="work", qos=None):
    """A checkout whose user has filled in these lines of the profile, and changed nothing else."""
    checkout = as_the_user(*methods, profile="slurm")
    text = (profile := checkout.profile / "config.yaml").read_text()
    for name, value in {"account": account, "partition": partition, "qos": qos}.items():
        if value:
            text = text.replace(f"# slurm_{name}: my-{name}", f"slurm_{name}: {value}")
    profile.write_text(text)
    return checkout


def statuses(checkout):
    return [row["status"] for row in untimed(checkout.results)["orders"]]


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Build:
    """A build that a test disturbs while the method `waits` runs."""

    def __init__(self, checkout, *arguments):
        self.checkout, self.work, self.log = checkout, checkout.work, checkout.work / "printed"
        (self.work / "hold").touch()
        command = checkout.command({**PATHS, "methods": ["dfs", "waits"]}, ORDERS, *arguments)
        with self.log.open("w") as log:
            how = checkout.how | {"stdout": log, "stderr": log, "start_new_session": True}
            self.process = subprocess.Popen(command, preexec_fn=_hear_ctrl_c, **how)

    def wait_for(self, condition):
        deadline = time.monotonic() + 900
        while not condition():
            assert self.process.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.2)

    def running(self):
        """The SLURM id of the submission in which `waits` has just begun."""
        self.wait_for((self.work / "waiting").exists)
        time.sleep(0.5)
        number = (self.work / "waiting").read_text()
        (self.work / "waiting").unlink()
        return number

    def finish(self):
        (self.work / "hold").unlink(missing_ok=True)
        assert self.process.wait(900) == 0, self.log.read_text()
        assert statuses(self.checkout) == ["ok"] * 6
        return self.log.read_text()
