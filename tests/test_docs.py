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
from dirspec.datasets.polybench.records import published_records
from dirspec.metrics.order import PAPER_ORDER_METRICS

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
    assert tool["SCHEMA"].read_text("utf-8") == tool["schema"]()
    assert set(dirspec.__all__) - set(tool["NAMES"].split()) == {"METHODS"}


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    for page in [
        *ROOT.glob("*.md"),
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


def assert_says(page, *phrases):
    text = " ".join((ROOT / page).read_text("utf-8").split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def over_the_papers(table, method, metric):
    """The geometric mean of a method's ratios to the best valid result of the paper's methods."""
    runs = published(f"beyond/{table}")
    papers = [name for name, known in dirspec.METHODS.items() if known.origin == "paper"]
    rivals = runs[runs["method"].isin(papers) & runs.get("balanced", True)]
    best = rivals.groupby("graph")[metric].min()
    ours = runs[runs["method"] == method].set_index("graph")[metric][best.index]
    shift = runs[runs["graph"].isin(best.index)].groupby("graph")[metric].min().eq(0)
    return f"{geometric_mean((ours + shift) / (best + shift)):.2f}"


def readme_on_the_paper():
    theses = published("theses")
    claims = published("claims")
    status = published("graphs")["status"]
    ran = (status == "ok").sum()
    ratio = theses.set_index(["table", "first", "second", "metric"])["ratio"].map("{:.2f}".format)
    pairs = published("beyond/comparisons").set_index(["metric", "first", "second"])["ratio"]
    median = 1 / pairs.to_dict()["median_edge_length", "gorder", "spectral-dir-top"]
    top = "orders", "spectral-dir-top"
    direction = "spectral-dir", "spectral-classic"
    outcomes = claims["outcome"].value_counts()
    aligned = theses.query("table == 'bipartition' and metric == 'backward'").iloc[0]
    kept = ratio["acyclic_fix", "spectral-dir-acyc", "spectral-classic-acyc", "npl"]
    assert theses.groupby("thesis", sort=False)["verdict"].first().tolist() == [
        *("has weak support", "holds", "holds", "is not shown", "holds in part"),
        *("is not shown", "is not shown"),
    ]
    return [
        f"on {ran} of its {len(status)} graphs",
        f"{published('graphs')['reconstructed'].count()} of the {ran} published graphs",
        f"that it names. Its edges are {ratio[*top, 'gorder', 'mla']} times",
        f"the median edge is {median:.2f} times",
        f"**Holds.** It leaves {ratio['synthetic', *direction, 'backward']} times",
        f"**Holds in part.** It cuts {ratio['bipartition', *direction, 'cut']} times",
        f"On the planted ones it cuts {ratio['synthetic', *direction, 'cut']} times",
        f"**Weak support.** The longest edge is {ratio[*top, 'spectral-classic-top', 'bandwidth']}",
        f"the total length is {ratio[*top, 'spectral-classic-top', 'mla']} times",
        f"equal on {aligned['equal']} of {aligned['graphs']} graphs",
        f"**Not shown.** {kept} times as many vertices",
        f"They cut {ratio['acyclic', 'spectral-dir-acyc', 'dagp', 'cut']} times",
        f"and {ratio['acyclic', 'fm-spec-dir-acyc', 'dagp', 'cut']} times after FM",
        f"{len(claims)} single figures and ranks, {outcomes['agrees']} agree",
        f"Of the {outcomes['differs']} that differ, {claims['favours_paper'].eq(True).sum()} do so",
    ]


def readme_on_our_methods():
    bounds = published("beyond/bounds").query("imbalance == 0.8").set_index("graph")
    optimum = bounds["lower_bound"][bounds["proved"]]
    acyclic = published("beyond/acyclic").pivot(index="graph", columns="method")
    over_optimum = acyclic["cut"].loc[optimum.index].div(optimum, axis=0)
    directed = published("beyond/bipartition").pivot(index="graph", columns="method")["seconds"]

    def over_metis(seconds):
        return f"{float(f'{geometric_mean(seconds / directed.metis):.1g}'):g}"

    return [
        f"order has {over_the_papers('orders', 'refined-top', 'mla')} times the total edge length",
        f"longest edge is {over_the_papers('orders', 'refined-top', 'bandwidth')} times",
        f"proved on {len(optimum)} of {len(bounds)} graphs",
        f"dagP cuts {geometric_mean(over_optimum['dagp']):.2f} times the optimum",
        f"our default method {geometric_mean(over_optimum['refined-acyc']):.2f} times",
        f"is then {over_the_papers('acyclic', 'refined-acyc', 'con')} times the best",
        f"about {over_metis(acyclic['seconds']['refined-acyc'])} times as long as a bisection by",
        f"our directed one about {over_metis(directed['refined-dir'])} times",
    ]


def readme_on_polybench():
    def ratios(method):
        runs = published("polybench/kway").query("method == @method and balanced")
        best = [published_records()[run.graph, run.parts].best_cut for run in runs.itertuples()]
        return runs["cut"] / best

    def summary(name, ratio):
        counts = (ratio < 1).sum(), (ratio == 1).sum(), (ratio > 1).sum()
        return row(name, f"{geometric_mean(ratio):.3f}", *counts, f"{ratio.max():.3f}")

    default = ratios("refined-acyc")
    return [
        f"on {len(default)} instances",
        summary("The default", default),
        summary("`effort=10`", ratios("refined-acyc.effort=10")),
    ]


def test_each_figure_in_the_readme_follows_from_a_published_table():
    phrases = [*readme_on_the_paper(), *readme_on_our_methods(), *readme_on_polybench()]
    assert_says("README.md", *phrases)
    prose = re.sub(r"```.*?```", "", (ROOT / "README.md").read_text("utf-8"), flags=re.DOTALL)
    prose = " ".join(prose.split())
    for phrase in phrases:
        prose = prose.replace(phrase, "")
    prose = re.sub(r"\]\(.*?\)|Python 3.11|glibc 2.17|CentOS 7|x86-64", "", prose)
    assert re.findall(r"\S*\d\S*", prose) == []


def test_the_methods_page_follows_from_the_published_files():
    for metric in PAPER_ORDER_METRICS:
        aimed = "refined-top" if metric == "mla" else f"refined-top.objective={metric}"
        ratios = (over_the_papers("orders", method, metric) for method in ("refined-top", aimed))
        assert_says("docs/methods.md", row(f"`{metric}`", *ratios))
    spectral = published("beyond/acyclic").query("method == 'spectral-dir-acyc' and balanced")
    recovered = published("beyond/synthetic").groupby("method")["recovered"].mean()
    assert_says(
        "docs/methods.md",
        f"on only {len(spectral)} of the 32",
        f"median of {1 + spectral['gap'].median():.1f} times",
        f"recovers only {recovered['refined-dir']:.2f}",
        f"and {recovered['refined-dir.imbalance=0.03']:.2f} at 0.03",
    )
    cuts, kernels = published("rivals/dagp_cuts"), published("rivals/kernel_cuts")
    for method in "refined-acyc", "multilevel-acyc":
        means = (cuts[method] / cuts["dagp"]).groupby(cuts["imbalance"]).agg(geometric_mean)
        assert_says("docs/methods.md", row(f"{means[0.8]:.2f}", f"{means[0.03]:.2f}"))
    assert_says(
        "docs/methods.md",
        f"16 parts | | {geometric_mean(kernels['refined-acyc'] / kernels['dagp']):.2f} |",
        f"has {over_the_papers('acyclic', 'refined-acyc', 'con')} times the least conductance",
        f"it has {over_the_papers('acyclic', 'refined-acyc.objective=con', 'con')} times",
    )


def test_the_peaks_in_the_docs_follow_from_the_published_files():
    for table in "program_peaks", "workload_peaks":
        peaks = published(f"rivals/{table}")
        for rival in "given", "inductor", "dask-run":
            mean = geometric_mean(peaks["refined-top"] / peaks[rival])
            assert_says("docs/scheduling.md", row(f"{mean:.2f}", 1))


def two_figures(value):
    return f"{float(f'{value:.2g}'):g}"


def search_rows():
    """The rows of the tables on the slowest searches and on trees in docs/performance.md."""
    rows = []
    for (search, peer), runs in published("speed/searches").groupby(["search", "peer"], sort=False):
        times = [
            two_figures(geometric_mean(runs[f"{way}_seconds"] / runs["peer_seconds"]))
            for way in ("function", "command")
        ]
        cuts = (runs["function_value"] / runs["peer_value"]).dropna()
        rows.append(row(search, peer, *times, f"{geometric_mean(cuts):.2f}" if len(cuts) else "–"))
    for (call, edges), runs in published("speed/trees").groupby(["call", "edges"], sort=False):
        seconds = runs["seconds"].to_numpy()
        growth = (f"{factor:.1f}" for factor in seconds[1:] / seconds[:-1])
        rows.append(row(call, edges, *growth, two_figures(seconds[-1])))
    return rows


def time_rows():
    """The rows of the three tables in docs/performance.md."""
    times = published("speed/times")
    real = times[times["graph"].str.contains(" of ")]
    real, times = (
        real.pivot(index="graph", columns="subject", values="seconds"),
        times.drop(real.index),
    )
    real = real.div(real.pop("METIS ordering"), axis=0)
    times["vertices"] = times["vertices"].mask(times["vertices"].between(4500, 5000), 5000)
    seconds = times.set_index(["vertices", "graph", "subject"])["seconds"].sort_index()
    small, large = seconds[5000].unstack(), seconds[10**6]["mesh"]
    small, large = small.div(small.pop("METIS ordering"), axis=0), large / large["METIS ordering"]

    beside = [
        row(
            name,
            two_figures(geometric_mean(real[name].dropna())) if name in real else "–",
            two_figures(geometric_mean(ratios)),
            two_figures(large[name]) if name in large else "–",
        )
        for name, ratios in small.items()
    ]
    dial = times.query("vertices == 50_000").itertuples()
    shapes = times.query("vertices not in (5000, 50_000, 1_000_000)").itertuples()
    return (
        beside,
        [row(run.subject, two_figures(run.seconds), f"{run.value:,.0f}") for run in dial],
        [row(r.graph, f"{r.vertices:,}", r.subject, two_figures(r.seconds)) for r in shapes],
    )


def runtime_rows():
    peaks = published("speed/onnx_memory").drop(columns="order").groupby("model", sort=False)
    return [
        row(model, *(" → ".join(map(str, pair[column])) for column in pair.columns[1:]))
        for model, pair in peaks
    ]


def dask_rows():
    return [
        row(
            r.computation,
            f"{r.chunk_mb:.0f}",
            f"{r.dask_mb:.0f}",
            f"{r.ratio:.2f}",
            f"{r.time_ratio:.2f}",
        )
        for r in published("speed/dask").itertuples()
    ]


def test_the_times_and_the_memory_in_the_docs_follow_from_the_published_files():
    assert_says("docs/performance.md", *(line for table in time_rows() for line in table))
    assert_says("docs/performance.md", *search_rows())
    assert_says("docs/applications.md", *dask_rows())
    stages = published("speed/onnx_stages").groupby("split")["milliseconds"]
    listed = stages.agg(lambda times: ", ".join(f"{time:.1f}" for time in times))
    assert_says("docs/onnx.md", *runtime_rows(), *listed[["unsplit", "least", "bottleneck"]])
