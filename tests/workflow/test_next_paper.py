"""The bench for another paper: the guide's commands, a mirror, LaTeX, and a colleague's rebuild."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from dirspec.study.analysis.loading import load_results
from dirspec.study.present.latex import latex_text
from dirspec.study.present.report import as_summary
from dirspec.study.verdicts.tables import tables_with_verdicts

from support import ROOT
from support.checkout import run_module
from support.collection import serving, write_collection
from support.tables import untimed

pytestmark = pytest.mark.slow
CODE = """
import numpy as np
from dirspec.graph.toposort import priority_order

def order(graph, *, depth=1, noise=0, seed):
    return priority_order(graph.adjacency, graph.surplus // depth + noise *
    np.random.default_rng(seed).random(graph.n))

def spread(graph, order):
    position = np.argsort(order)
    return np.std(position[graph.head] - position[graph.tail])
"""
CONFIG = """
methods:
  greedy: {task: order, function: "mine.py:order"}
metrics:
  spread: {task: order, function: "mine.py:spread"}
studies:
  mine:
    graphs:
      arc130: HB/arc130
      gre_512: {suitesparse: gre_512}
      small: {suitesparse: "Bai/*", vertices: [880, 890]}
      "Ünï_cödé & 图 #1 with_a_name_that_is_much_too_long_for_any_column_of_a_table": HB/twin
    methods: [greedy, dfs, gorder, refined-top]
    grid: {greedy: {depth: [1, 3], noise: [0, 5]}}
    focus: greedy
    show: [mla, spread]
    labels: {refined-top: dirspec}
"""


def build(folder, config, target="mine"):
    flags = "--snakefile", str(ROOT / "Snakefile"), "--configfile", config, "--cores", "2"
    return run_module(folder, "snakemake", target, *flags)


def written(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/*/runs/*/*.json")}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    (folder / "mine.py").write_text(CODE)
    with pytest.MonkeyPatch.context() as patch, serving(write_collection(folder / "mirror")) as url:
        patch.setenv("no_proxy", "127.0.0.1")
        (folder / "mine.yaml").write_text(f"suitesparse: {{url: '{url}'}}{CONFIG}")
        assert "small is 2 matrices of 880 to 882 rows" in build(folder, "mine.yaml")
        yield folder


def compile_tables(folder, tables):
    """pdflatex's log for all the tables in one article."""
    if not shutil.which("pdflatex"):
        assert not os.environ.get("CI")
        pytest.skip("pdflatex is not installed")
    body = "".join(f"\\input{{{table}}}\n\\clearpage\n" for table in tables)
    preamble = "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
    (folder / "tables.tex").write_text(preamble + body + "\\end{document}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def test_the_focus_is_compared_with_each_other_method_on_the_shown_metrics(study):
    tables = untimed(study / "results/mine")
    assert len(tables["graphs"]) == 5
    assert {row["status"] for row in tables["orders"]} == {"ok"}
    pairs = {
        (r["metric"], r["first"].partition(".")[0], r["second"]) for r in tables["comparisons"]
    }
    rivals = "dfs", "gorder", "refined-top"
    assert pairs == {(metric, "greedy", rival) for metric in ("mla", "spread") for rival in rivals}
    assert (study / "results/mine/figures/focus.pdf").is_file()
    assert not list(study.glob("results/mine/figures/*acyclic*"))


def test_every_table_of_the_demo_and_of_the_study_fits_an_article(study):
    build(study, "mine.yaml", "results/demo/tables/by_graph/orders.mla.tex")
    tables = sorted(study.glob("results/*/tables/**/*.tex"))
    assert len(tables) > 12
    log = compile_tables(study, tables)
    assert not re.findall(r".*(?:Overfull|too large|Missing character).*", log)
    assert "dirspec" in (text := (study / "results/mine/tables/orders_summary.tex").read_text())
    assert r"\textbf" in text and "ratio to" in text and r"\_" not in text


def test_the_demos_summary_is_short_and_begins_with_the_papers_method(study):
    build(study, "mine.yaml", "results/demo/scores.json")
    results = load_results(study / "results/demo/scores.json")
    lines = as_summary(results, tables_with_verdicts(results)).splitlines()
    assert len([*lines, "Report: ..."]) <= 25
    assert lines[2].startswith("The paper says")


def test_pdflatex_sets_a_name_with_any_letter(tmp_path):
    letters = [chr(point) for point in [*range(33, 0x500), *range(0x2000, 0x2270)]]
    words = " ".join(f"a{letter}b" for letter in letters)
    (tmp_path / "names.tex").write_text(latex_text(words))
    assert "Missing character" not in compile_tables(tmp_path, [tmp_path / "names.tex"])


def test_a_new_metric_reruns_no_method(study):
    config, before = yaml.safe_load((study / "mine.yaml").read_text()), written(study)
    config["metrics"]["size"] = {"task": "order", "function": "size.py:size"}
    (study / "more.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    for factor in 1, 2:
        (study / "size.py").write_text(f"def size(graph, order): return {factor} * graph.n")
        build(study, "more.yaml", "results/mine/tables/orders.csv")
        assert untimed(study / "results/mine")["orders"][0]["size"] == str(130 * factor)
    assert written(study) == before


def test_the_guide_runs_as_printed_and_a_colleague_hears_of_a_changed_file(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "run").write_text(f'#!/bin/sh\nexec "$@" --snakefile "{ROOT}/Snakefile"\n')
    (tmp_path / "run").chmod(0o755)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "SNAKEMAKE_PROFILE": str(ROOT / "workflow/profiles/default"),
    }
    page = (ROOT / "docs/your-paper.md").read_text()
    lines = [
        line for b in re.findall(r"```sh\n(.*?)```", page, re.DOTALL) for line in b.splitlines()
    ]
    for file in re.findall(r"`(examples/paper/\S+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        assert (ROOT / file[0]).read_text() == file[1]

    def run(line):
        how = {"cwd": tmp_path, "env": environment, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.check_output(line, shell=True, **how)

    *_, rebuilt = map(run, lines)
    assert "Every run" in rebuilt and "WARNING" not in rebuilt
    assert untimed(tmp_path / "colleague/results/mine") == untimed(tmp_path / "results/mine")
    assert all(
        (tmp_path / path).is_file() for path in re.findall(r"results/mine/\S+\.(?:tex|pdf)", page)
    )
    assert "| 2mm | Slices | " in (tmp_path / "results/trial/tables/records.md").read_text()
    tables = [tmp_path / path for path in re.findall(r"\\input\{(.*?)\}", page)]
    assert "Overfull" not in compile_tables(tmp_path, tables)
    with (tmp_path / "colleague/examples/paper/metric.py").open("a") as file:
        file.write("EDITED = True\n")
    assert "differs for the file examples/paper/metric.py" in " ".join(run(lines[-1]).split())
