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

from support import ROOT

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
