"""The commands in the README and the tutorial run as printed, and the docs hold together."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dirspec

from support import ROOT, geometric_mean

# These install, download or run the tests. tests/workflow and test_packaging.py cover them.
ELSEWHERE = "./run snakemake", "./run pytest", "pip install"


def commands(page):
    """Each command, and what the page shows of its output."""
    text = (ROOT / page).read_text()
    for kind, block in re.findall(r"```(sh|console)\n(.*?)```", text, re.DOTALL):
        if kind == "sh":
            yield from ((line, "...") for line in block.splitlines())
        else:
            yield from (own.split("\n", 1) for own in re.split(r"(?m)^\$ ", block)[1:])


@pytest.mark.slow
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_commands_run_as_printed(tmp_path, page):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "run").write_text('#!/bin/sh\nexec "$@"\n')  # the environment is there already
    (tmp_path / "run").chmod(0o755)
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    own = [(line, shown) for line, shown in commands(page) if not line.startswith(ELSEWHERE)]
    assert len(own) >= 4
    for line, shown in own:
        said = subprocess.check_output(
            line,
            shell=True,
            cwd=tmp_path,
            env=os.environ | path,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert doctest.OutputChecker().check_output(shown, said, doctest.ELLIPSIS), said


def test_the_reference_is_made_from_todays_docstrings():
    tool = runpy.run_path(ROOT / "docs/tools/reference.py")
    assert tool["PAGE"].read_text("utf-8") == tool["page"]()
    assert set(dirspec.__all__) - set(tool["NAMES"].split()) == {"METHODS"}


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    for page in [
        ROOT / "README.md",
        *ROOT.glob("docs/*.md"),
        *ROOT.glob("results/published/**/*.md"),
    ]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            assert not anchor or anchor in anchors(target), (page, anchor)


def published(name):
    pandas = pytest.importorskip("pandas")
    return pandas.read_csv(ROOT / f"results/published/{name}.csv")


def test_the_readmes_figures_follow_from_the_published_files():
    readme = " ".join((ROOT / "README.md").read_text().split())
    verdicts = published("claims")["verdict"].value_counts()
    for verdict, count in verdicts.items():
        assert f"{count} are {verdict}" in readme

    cuts, peaks = published("rivals/dagp_cuts"), published("rivals/program_peaks")
    loose, tight = (
        geometric_mean(own["refined-acyc"] / own["dagp"])
        for own in (cuts[cuts["imbalance"] == imbalance] for imbalance in (0.8, 0.03))
    )
    assert f"cut {loose:.2f} times as many edges as dagP" in readme
    assert f"they cut {tight:.2f} times as many" in readme
    peak = geometric_mean(peaks["refined-top"] / peaks["inductor"])
    assert (
        f"On {len(peaks)} dask and PyTorch programs, the peak memory is [{peak:.2f} times" in readme
    )
    barth = published("rivals/prototype_orders").set_index("graph").loc["barth"]
    assert f"takes {barth.our_seconds:.2f} s;" in readme
    assert f"prototype takes {barth.prototype_seconds:.0f} s" in readme

    orders = published("orders")
    papers = [name for name, own in dirspec.METHODS.items() if own.origin == "paper"]
    for method, metric, words in (
        ("refined-top", "mla", "the total edge length"),
        ("refined-top.objective=bandwidth", "bandwidth", "the bandwidth"),
    ):
        values = orders.pivot_table(metric, "graph", "method")
        ratio = geometric_mean(values[method] / values.filter(papers).min(axis=1))
        assert f"{ratio:.2f} times {words}" in readme
