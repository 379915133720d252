"""What counts against a run, and what does not."""

import multiprocessing
import os
import signal
import sys
import time
from pathlib import Path

import psutil
import pytest

from dirspec.study.runner.limits import Limits
from dirspec.support.errors import MethodError


def hoard():
    held = b"x" * 900_000_000
    time.sleep(0.5)
    return len(held)


def killed_once():
    if not Path("killed").exists():
        Path("killed").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return "done"


@pytest.fixture
def on_a_node(monkeypatch):
    monkeypatch.setenv("DIRSPEC_ON_A_NODE", "yes")


@pytest.mark.parametrize("function", [hoard, killed_once])
@pytest.mark.parametrize("attempt", [1, 2])
def test_on_a_cluster_the_job_fails_while_it_can_get_more_memory(on_a_node, function, attempt):
    with pytest.raises(MethodError, match="twice as much"):
        Limits(attempt=attempt, granted=1500).call(function)


@pytest.mark.parametrize(
    "limits", [Limits(attempt=3, granted=1500), Limits(megabytes=500, granted=1500)]
)
def test_the_last_grant_and_the_studys_own_limit_leave_a_failed_run(on_a_node, limits):
    outcome = limits.call(hoard)
    assert (outcome.status, outcome.message.startswith("out of memory")) == ("crashed", True)


def test_on_one_machine_the_memory_that_a_job_asks_for_is_no_limit():
    assert Limits(granted=1500).call(hoard).result == 900_000_000


def test_one_kill_from_outside_is_no_failure():
    assert Limits().call(killed_once).result == "done"


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_run_that_is_told_to_stop_has_no_outcome(ending):
    def stopped():
        signal.signal(ending, signal.SIG_DFL)
        os.kill(os.getpid(), ending)

    with pytest.raises(KeyboardInterrupt):
        Limits().call(stopped)


@pytest.mark.parametrize(
    ("imports", "seconds", "within", "calls"),
    [
        (False, 0, 0, 1),
        (False, 0, 9, 2),
        (False, 0.6, 9, 1),
        (True, 0.6, 9, 2),
        (True, 0.6, 0.55, 1),
    ],
)
def test_a_call_is_repeated_only_where_loading_may_be_much_of_its_time(
    tmp_path, imports, seconds, within, calls
):
    def method():
        with (tmp_path / "calls").open("a") as file:
            file.write("x")
        if imports:
            sys.modules["a_new_module"] = sys
        time.sleep(seconds)

    assert Limits().call(method, within).status == "ok"
    assert len((tmp_path / "calls").read_text()) == calls


def test_pages_that_forked_workers_share_count_once():
    def method():
        held = b"x" * 200_000_000
        with multiprocessing.get_context("fork").Pool(8) as pool:
            pool.map(time.sleep, [0.5] * 8)
        return len(held)

    room = psutil.Process().memory_info().rss // 10**6 + 500
    assert Limits(megabytes=room).call(method).status == "ok"
