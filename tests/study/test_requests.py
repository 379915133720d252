"""Which requests are due, whatever the files' dates, and what a job's code hash covers."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from dirspec.study.jobs import REGISTRIES, modules_of
from dirspec.study.workflow import Plan
from dirspec.support.fingerprint import reachable

from support.studies import FOLDER, _paths, make, plan

METHODS = {"m": {"task": "order", "function": "m.py:order"}}
STUDY = {"graphs": {"g": {"file": "g.csv", "vertices": "v.csv"}}, "methods": ["dfs", "m"]}
OWN = "runs/g/layout.m.1"
AFTER_RUNS = {"scores/g", "scores"}


@pytest.fixture(autouse=True)
def files(write):
    write("g.csv", "source,target\na,b\nb,c\n")
    write("v.csv", "name,work\na,1\nb,2\nc,3\n")
    write("m.py", "def order(graph):\n    return __import__('helper').ORDER\n")
    write("helper.py", "ORDER = [0, 1, 2]")


def due(study=STUDY, touch=False):
    """The jobs whose outputs Snakemake would find older than their requests."""
    for path in Path(FOLDER).rglob("*"):
        os.utime(path, (1000, 1000))  # as in a copy that kept no dates
    planned = plan(study, methods=METHODS)
    planned.write_requests("s", touch)
    outputs = {name: Path(FOLDER, job.output) for name, job in planned.jobs("s").items()}
    return {
        name
        for name, output in outputs.items()
        if output.exists() and os.path.getmtime(f"{FOLDER}/requests/{name}.json") > 1000
    }


@pytest.fixture
def built():
    make(plan(STUDY, methods=METHODS), "scores")
    assert due() == set()


@pytest.mark.parametrize("file", ["m.py", "helper.py"])
def test_an_edit_makes_its_run_due_and_all_after_it(built, write, file):
    write(file, Path(file).read_text() + "\nEDITED = True")
    assert due() == due() == {OWN, *AFTER_RUNS}
    make(plan(STUDY, methods=METHODS), OWN, done={"graphs/g"})  # and the build stops
    assert due() == AFTER_RUNS


def test_a_request_changes_only_with_its_content(built):
    before = {path: path.read_bytes() for path in Path(FOLDER).glob("requests/**/*.json")}
    assert due(STUDY | {"labels": {"m": "Mine"}}) == {"scores"}
    assert due() == set()
    assert all(path.read_bytes() == content for path, content in before.items())


def test_a_deleted_record_makes_the_scores_due(built):
    os.remove(f"{FOLDER}/{OWN}.json")
    assert due() == AFTER_RUNS


def test_touch_vouches_for_what_is_there(built, write):
    write("m.py", Path("m.py").read_text() + "# a comment")
    assert due(touch=True) == due() == set()
    make(plan(STUDY, methods=METHODS), "scores/g", done={"graphs/g", OWN})


def test_a_request_names_the_methods_function():
    job = Plan({"studies": {"s": STUDY | {"methods": ["dfs"]}}}).job("s", "runs/g/layout.dfs.1")
    assert job.settings["function"] == "dirspec.ordering.dfs:dfs_order"


RUN_A_STEP = """
import json, os, sys
from dirspec.study.command import STEPS, run_step

def warn():
    with open("loaded", "a") as file:
        print(*(name for name in sys.modules if name.startswith("dirspec.")), file=file)

if sys.argv[1] in ("import_graph", "run_method", "measure_graph"):
    from dirspec.study.runner import isolation
    isolation.own_modules = lambda but: warn() or []  # in the child process
run_step("dirspec.study", STEPS)
warn()
"""


@pytest.mark.slow
def test_the_code_hash_covers_each_module_that_a_job_loads():
    graphs = STUDY["graphs"] | {"mesh": {"generate": "mesh", "vertices": 30}}
    methods = ["m", "dfs", "refined-acyc", "spectral-dir-acyc"]
    planned = plan({"graphs": graphs, "methods": methods, "tight_imbalance": None}, methods=METHODS)
    planned.write_requests("s")
    others = "figures/overview", "tables/by_graph/orders.mla"
    for name, job in planned.jobs("s").items():
        if name.startswith(("figures", "tables", "report", "kernels")) and name not in others:
            continue
        flags = []
        for flag, value in _paths(job).items():
            flags += [f"--{flag}", *(value if isinstance(value, list) else [value])]
        for folder in Path(FOLDER, job.output).parent, Path(FOLDER, "tables"):
            folder.mkdir(parents=True, exist_ok=True)
        Path("loaded").write_text("")
        request = f"{FOLDER}/requests/{name}.json"
        subprocess.run([sys.executable, "-c", RUN_A_STEP, job.step, request, *flags], check=True)
        covered = reachable(modules_of(job.step, *job.modules), REGISTRIES)
        loaded = set(Path("loaded").read_text().split())
        assert "dirspec.study.config" not in loaded
        packages = {module.rsplit(".", up)[0] for module in loaded for up in (1, 2, 3)}
        unhashed = loaded - covered - packages - set(REGISTRIES)
        assert not unhashed, name
