"""What counts against a run, and what does not."""

import os

import pytest

from dirspec import InputError
from dirspec.study.runner.retrying import RETRIES
from dirspec.study.snakemake import slurm
from dirspec.study.steps.build_graph import build_graph
from dirspec.study.steps.run_method import run_method
from dirspec.study.store.instances import load_instance
from dirspec.study.store.records import load

PATH = {"entry": {"generate": "path", "vertices": 4}, "output": "g.npz"}
RUN = {"method": "dfs", "instance": "layout", "graph": "g.npz", "output": "run.json"}


def kill_the_job(*_):
    raise SystemExit


@pytest.fixture
def killed(monkeypatch):
    """Begin these attempts at the run, and have each one killed."""
    build_graph(**PATH)

    def attempt(*numbers, **changes):
        with monkeypatch.context() as patch:
            patch.setattr("dirspec.study.runner.calling.call_method", kill_the_job)
            for number in numbers:
                with pytest.raises(SystemExit):
                    run_method(**RUN, attempt=number, **changes)

    return attempt


def outcome(attempt):
    run_method(**RUN, attempt=attempt)
    return load("run.json")["status"], load("run.json")["message"]


def test_a_finished_run_survives_the_deletion_of_its_groups_outputs(killed):
    run_method(**RUN)
    first = load("run.json")
    os.remove("run.json")
    run_method(**RUN, attempt=2)
    assert load("run.json") == first
    killed(1, code="edited")


def test_a_run_that_is_killed_again_and_again_in_one_build_becomes_a_failed_row(killed):
    killed(1, 2, 3)
    status, message = outcome(4)
    assert (status, "killed 3 times" in message) == ("crashed", True)


@pytest.mark.parametrize("attempts", [[1] * 5, [1, 2, 1, 2, 1, 2]])
def test_builds_that_are_stopped_as_a_whole_do_not_count(killed, attempts):
    killed(*attempts)
    assert outcome(1) == ("ok", "")


@pytest.mark.parametrize(
    ("ending", "attempts", "status"),
    [
        ("was cancelled", [1, 2, 3, 4, 5], "ok"),
        ("lost its node", [1, 2, 3, 4, 5], "ok"),
        (slurm.OUT_OF_MEMORY, [1, 2], "ok"),
        (slurm.OUT_OF_MEMORY, [3], "crashed"),
        (slurm.OUT_OF_TIME, [3], "ok"),  # the other runs of its submission may have had the time
        (slurm.OUT_OF_TIME, [3, 4], "crashed"),
    ],
)
def test_only_what_slurm_lays_at_the_runs_door_counts(
    killed, monkeypatch, ending, attempts, status
):
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setattr(slurm, "ending", lambda submission: ending)
    killed(*attempts)
    assert outcome(attempts[-1] + 1)[0] == status


@pytest.mark.parametrize("attempt", range(1, RETRIES + 3))
def test_a_run_that_never_began_is_run_whatever_became_of_its_submissions(killed, attempt):
    assert outcome(attempt) == ("ok", "")


def test_a_graph_whose_job_is_always_killed_is_a_failure_and_no_methods_fault(monkeypatch):
    monkeypatch.setattr("dirspec.study.steps.build_graph.make_graph", kill_the_job)
    for attempt in 1, 2, 3:
        with pytest.raises(SystemExit):
            build_graph(**PATH, attempt=attempt)
    build_graph(**PATH, attempt=4)
    with pytest.raises(InputError, match="killed 3 times"):
        load_instance("g.npz", "layout")
    assert outcome(1)[0] == "skipped"
