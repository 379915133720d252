import os
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from support import ROOT

PINS = (ROOT / "envs/requirements.txt").read_text().splitlines()


def test_the_conda_environment_has_the_same_pins():
    environment = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())
    pins = environment["dependencies"][-1]["pip"]
    assert {pin.split()[0] for pin in pins} <= {pin.split()[0] for pin in PINS}
    names = {Requirement(pin).name for pin in pins}
    assert names >= {"numba", "kahip", "seaborn", "onnx"}
    assert not names & {"mypy", "playwright", "pytest"}


def test_the_pins_satisfy_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    for needed in (Requirement(line) for group in groups for line in group):
        versions = [
            str(pin.specifier)[2:]
            for pin in map(Requirement, PINS)
            if pin.name == canonicalize_name(needed.name)
        ]
        assert versions, needed
        assert all(version in needed.specifier for version in versions), needed


@pytest.mark.slow
def test_the_wheel_alone_orders_a_graph_and_writes_nothing_beside_itself(tmp_path):
    def run(*command, **options):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, **options)

    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", ".", ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert {
        "dirspec/py.typed",
        "dirspec/workflow/Snakefile",
        "dirspec/study/verdicts/paper.yaml",
    } <= set(zipfile.ZipFile(wheel).namelist())
    run(sys.executable, "-m", "venv", "venv", check=True)
    run(
        "venv/bin/pip", "install", "--constraint", ROOT / "envs/requirements.txt", wheel, check=True
    )

    installed = set((tmp_path / "venv").rglob("*"))
    packages = {path.name for path in installed if path.parent.name == "site-packages"}
    assert "dirspec" in packages and not packages & {"snakemake", "pandas", "seaborn"}
    fresh = {
        "input": "".join(f"{v + 1} {v}\n" for v in range(300)),
        "env": {"PATH": os.defpath, "HOME": str(tmp_path)},
    }
    first = run("venv/bin/dirspec", "order", "-", **fresh)
    assert (first.stdout, "compiling" in first.stderr) == (
        "".join(f"{300 - v}\n" for v in range(301)),
        True,
    )
    assert "compiling" not in run("venv/bin/dirspec", "order", "-", **fresh).stderr
    assert (
        "pip install matplotlib"
        in run("venv/bin/dirspec", "order", "-", "--plot", "p.png", **fresh).stderr
    )
    assert set((tmp_path / "venv").rglob("*")) == installed


def test_the_floors_that_ci_tests_are_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    optional = [line for name in ("plot", "dask", "onnx", "tables") for line in extras[name]]
    needed = map(Requirement, project["dependencies"] + optional)
    lines = (ROOT / "envs/floors.txt").read_text().split("#")[1].splitlines()[1:]
    floors = (line.split("==") for line in lines)
    assert {name: Version(version) for name, version in floors} == {
        own.name: Version(str(own.specifier).removeprefix(">=")) for own in needed
    }
