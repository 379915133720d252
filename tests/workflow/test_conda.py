"""Jobs in the real conda environment: from a clone, as a module, and from an installed wheel."""

import json
import os
import shutil
import site
import subprocess

import pytest

from support import ROOT
from support.checkout import Checkout, run_module
from support.tables import untimed

pytestmark = pytest.mark.slow
STUDY = {"graphs": {"g": {"generate": "path", "vertices": 9}}, "methods": ["dfs"]}
ORDERS = "results/mine/tables/orders.csv"
MODULE = """
configfile: "config.json"

module dirspec:
    snakefile: {!r}
    config: config

use rule * from dirspec as dirspec_*
"""
PROBE = """
import importlib.util, sys

def probe(graph):
    assert sys.prefix.startswith({!r}), sys.prefix
    assert not importlib.util.find_spec("pytest"), "the host's packages are in the environment"
    return range(graph.n)
"""


@pytest.fixture(scope="module")
def conda(tmp_path_factory):
    """The flags that run jobs in conda. All tests share one environment."""
    folder = tmp_path_factory.mktemp("conda")
    with pytest.MonkeyPatch.context() as patch:
        if not shutil.which("conda"):
            if not shutil.which("micromamba"):
                pytest.skip("neither conda nor micromamba is installed")
            create = ["micromamba", "create", "-yq", "-p", folder / "base", "-c", "conda-forge"]
            subprocess.run([*create, "conda"], check=True)
            patch.setenv("PATH", f"{os.environ['PATH']}{os.pathsep}{folder / 'base/condabin'}")
        yield ["--software-deployment-method", "conda", "--conda-prefix", str(folder / "envs")]
    shutil.rmtree(folder)


def rows(folder):
    return [(row["status"], row["mla"]) for row in untimed(folder / "results/mine")["orders"]]


def test_from_a_clone(conda, tmp_path):
    checkout = Checkout(tmp_path)
    checkout.add_orders(PROBE.format(conda[-1]), ["probe"])
    study = {**STUDY, "methods": ["probe", "metis", "kahip", "dfs"]}
    printed = checkout.run(study, "mine", *conda)
    assert "Every run is ok: 4 in all" in printed
    assert (checkout.results / "report.html").is_file()


def test_as_a_module(conda, tmp_path, write):
    write("config.json", json.dumps({"studies": {"mine": STUDY}}))
    write("Snakefile", MODULE.format(str(ROOT / "workflow/Snakefile")))
    run_module(tmp_path, "snakemake", ORDERS, "--cores", "2", *conda)
    assert rows(tmp_path) == [("ok", "8")]


def test_from_a_wheel_beside_other_packages(conda, tmp_path, write):
    run_module(tmp_path, "build", "--no-isolation", "--wheel", "--outdir", ".", str(ROOT))
    run_module(tmp_path, "venv", "venv")
    python, wheel = tmp_path / "venv/bin/python", next(tmp_path.glob("*.whl"))
    subprocess.run([python, "-m", "pip", "install", "-q", "--no-deps", wheel], check=True)
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "host.pth").write_text(site.getsitepackages()[0])  # for Snakemake
    (packages / "seaborn.py").write_text("raise SystemExit('this is the host package')")
    write("config.json", json.dumps({"studies": {"mine": STUDY}}))
    flags = ["--snakefile", packages / "dirspec/workflow/Snakefile", "--configfile", "config.json"]
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    figure = "results/mine/figures/overview.png"
    command = [python, "-m", "snakemake", ORDERS, figure, *flags, *conda]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert rows(tmp_path) == [("ok", "8")]
    assert (tmp_path / ".snakemake/dirspec/dirspec").resolve() == packages / "dirspec"
