"""What the real Snakemake prints, in each of its forms."""

import io
import os
import re
import subprocess
import sys

import pytest

from dirspec import read_graph

pytest.importorskip("snakemake")
SNAKEFILE = """
print("Using", ["A", "B(1)"])
print({"nodes": 3})
rule all:
    input: "report"
rule report:
    input: expand("{s}.clean", s=["A", "B(1)"])
    output: touch("report")
rule clean:
    input: "{s}.raw"
    output: touch("{s}.clean")
rule fetch:
    output: touch("{s}.raw")
"""
RULES = [("clean", "report"), ("fetch", "clean"), ("report", "all")]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "flags",
    [
        "--dag",
        "--dag mermaid-js",
        "--d3dag",
        "--rulegraph",
        "--rulegraph mermaid-js",
        "--filegraph",
    ],
)
def test_each_form_gives_the_jobs_or_the_rules(tmp_path, flags):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    plain = {key: value for key, value in os.environ.items() if key != "SNAKEMAKE_PROFILE"}
    command = [sys.executable, "-m", "snakemake", *flags.split()]
    graph = read_graph(io.BytesIO(subprocess.check_output(command, cwd=tmp_path, env=plain)))
    rules = [
        next(rule for rule in ("all", "report", "clean", "fetch") if shows(caption, rule))
        for caption in graph.captions
    ]
    found = sorted((rules[u], rules[v]) for u, v in zip(graph.tail, graph.head, strict=True))
    assert found == sorted(RULES + RULES[:2] * ("dag" in flags))


def shows(caption, rule):
    return caption.startswith(rule) or re.findall(r">(\w+)<", caption)[:1] == [rule]
