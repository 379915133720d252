"""The workflow in others' hands: as a module, as one command, and on what a release stored."""

import hashlib
import io
import json
import re
import subprocess
import tarfile

import pytest

from support import ROOT
from support.checkout import Checkout, run_module
from support.tables import untimed

pytestmark = pytest.mark.slow
RELEASES = {
    1: "418828d",
    2: "e034506",
    3: "3349997",
    4: "6442305",
    5: "e0fbc07",
}  # by their formats
ODD_NAMES = "run{1}", "<i>", "it's $HOME; *", "-x"
MODULE = f"""
configfile: "config.json"

module dirspec:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
    config: config

use rule * from dirspec as dirspec_*
"""


@pytest.mark.parametrize("snakefile", ["Snakefile", "workflow/Snakefile"])
def test_as_a_module_on_files_of_any_name(tmp_path, write, snakefile):
    (tmp_path / "data").mkdir()
    for name in ODD_NAMES:
        write(f"data/{name}.csv", "source,target\na,b\nb,c\n")
    study = {"graphs": {"all": {"files": "data/*"}}, "methods": ["dfs", "gorder"]}
    write("config.json", json.dumps({"studies": {"mine": study}}))
    write("Snakefile", MODULE.replace("workflow/Snakefile", snakefile))

    def built():
        run_module(tmp_path, "snakemake", "--cores", "2", "results/mine/tables/orders.csv")
        rows = untimed(tmp_path / "results/mine")["orders"]
        return {(row["graph"].lstrip("'"), row["method"]): row["mla"] for row in rows}

    assert built() == {(name, method): "2" for name in ODD_NAMES for method in study["methods"]}
    write("data/run{1}.csv", "source,target\na,b\nb,c\nc,d\n")
    assert built()["run{1}", "dfs"] == "3"


def test_one_command_without_yaml(tmp_path, write):
    write("loop.txt", "a b\nb c\nc a\nc d\na c\n")
    printed = run_module(
        tmp_path, "dirspec", "study", "loop.txt", "--dag", "feedback", "--methods", "dfs"
    )
    (report,) = tmp_path.glob("results/*/report.html")
    assert len(printed.splitlines()) < 40
    assert f"{report.relative_to(tmp_path)}\n" in printed
    assert "dropped 1 " in report.read_text()


def test_a_graph_by_its_address(tmp_path, write):
    path, checkout = write("g.txt", "a b\nb c\n"), Checkout(tmp_path)
    entry = {"url": path.as_uri(), "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
    checkout.run({"graphs": {"g": entry}, "methods": ["dfs"]}, "results/mine/tables/orders.csv")
    assert untimed(checkout.results)["orders"][0]["mla"] == "2"


@pytest.mark.parametrize("format", RELEASES)
def test_a_study_of_each_release_is_tabled_again_without_a_run(tmp_path, monkeypatch, format):
    packed = subprocess.run(["git", "archive", RELEASES[format]], cwd=ROOT, capture_output=True)
    if packed.returncode:
        pytest.skip("this copy has no history")
    checkout, target = Checkout(tmp_path), "results/mine/tables/orders.csv"
    current, checkout.root = checkout.root, tmp_path / "release"
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as tar:
        tar.extractall(checkout.root, filter="data")
    (checkout.work / "g.txt").write_text("a b\na c\nb d\nc d\nd e\n")
    study = {"graphs": {"g": {"file": "g.txt"}}, "methods": ["dfs", "spectral-dir-acyc", "metis"]}
    if format >= 5:  # before that, every study measured it
        study["acyclic_fix"] = True
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_DISABLE_JIT", "1")
        checkout.run(study, target)
    stored = [*checkout.results.glob("runs/*/*.json"), *checkout.results.glob("graphs/*.npz")]
    before, tables = [path.read_bytes() for path in stored], untimed(checkout.results)
    assert {json.loads(content)["format"] for content in before[:-1]} == {format}

    checkout.root = current
    checkout.run(study | {"acyclic_fix": True}, "mine", "--rerun-triggers", "mtime")
    assert [path.read_bytes() for path in stored] == before
    rebuilt = untimed(checkout.results)
    assert rebuilt["claims"] == []
    for name in "orders", "acyclic", "acyclic_fix", "bipartition":
        assert tables[name]
        assert all(
            old.items() <= new.items() for old, new in zip(tables[name], rebuilt[name], strict=True)
        )


def test_the_guides_own_rule_with_its_key_and_its_message(tmp_path, write):
    page = (ROOT / "docs/studies.md").read_text()
    (snakefile,) = re.findall(r"```python\n(configfile.*?)```", page, re.DOTALL)
    assert len(snakefile.splitlines()) < 20
    write("Snakefile", snakefile.replace("path/to/dirspec", str(ROOT)))
    study = {"graphs": {"g": {"generate": "path", "vertices": 9}}, "methods": ["dfs"]}
    write("config.yaml", json.dumps({"column": "mla", "studies": {"mine": study}}))
    assert "Looking for the best mla" in run_module(tmp_path, "snakemake", "best.csv", "-c", "2")
    assert (tmp_path / "best.csv").read_text() == "graph,mla\ng,8\n"


def test_the_workflow_uses_no_private_name_of_another_package():
    files = [*ROOT.glob("workflow/**/*.smk"), ROOT / "workflow/Snakefile", ROOT / "Snakefile"]
    assert [re.findall(r"\w\._[a-z]\w*", file.read_text()) for file in files] == [[]] * len(files)
    sources = (path.read_text() for path in ROOT.glob("src/**/*.py"))
    assert not any(re.search(r"^ *(from|import) snakemake", text, re.M) for text in sources)


def test_a_prefix_a_graph_from_the_users_rule_two_targets_and_touch(tmp_path, write):
    study = {"graphs": {"made": {"file": "made.txt"}}, "methods": ["dfs"]}
    write("config.json", json.dumps({"seed": 7, "studies": {"mine": study}}))
    module = MODULE.replace("    config: config\n", '    config: config\n    prefix: "moved"\n')
    rule = '\nrule make:\n    output: "made.txt"\n    shell: "echo a b > {output}"\n'
    write("Snakefile", module + rule)
    folder = "moved/results/mine"
    targets = f"{folder}/tables/orders.csv", f"{folder}/runs/made/layout.dfs.1.json"
    run_module(tmp_path, "snakemake", "--cores", "2", *targets)
    assert untimed(tmp_path / folder)["orders"][0]["mla"] == "1"
    assert not (tmp_path / "results").exists()

    write("config.json", json.dumps({"studies": {"mine": study | {"labels": {"dfs": "Deep"}}}}))
    assert "make_tables" in run_module(tmp_path, "snakemake", "--dry-run", *targets)
    run_module(tmp_path, "snakemake", "--cores", "2", "--touch", *targets)
    assert "Nothing to be done" in run_module(tmp_path, "snakemake", "--dry-run", *targets)


def test_the_guides_new_experiment_is_one_entry(tmp_path):
    page = (ROOT / "docs/contributing.md").read_text()
    (entry,) = re.findall(r"```python\n(\w+ = Experiment\(.*?)```", page, re.DOTALL)
    checkout = Checkout(tmp_path, copy=True)
    module = checkout.root / "src/dirspec/study/experiments.py"
    listed = f"{entry}EXPERIMENTS = [{entry.split()[0]}, "
    module.write_text(module.read_text().replace("EXPERIMENTS = [", listed))
    study = {"graphs": {"g": {"generate": "path", "vertices": 9}}, "methods": ["dfs", "bfs"]}
    checkout.run(study, "results/mine/tables/component_orders.csv")
    tables = untimed(checkout.results)
    assert [row["mla"] for row in tables["component_orders"]] == ["8", "8"]
    assert len(tables["component_orders_summary"]) == 2
