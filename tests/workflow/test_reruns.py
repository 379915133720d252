"""One small study, built once; what an edit would rerun, and what a kill loses."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager

import pytest

from support.checkout import Checkout
from support.tables import untimed

pytestmark = pytest.mark.slow
STUDY = {
    "graphs": {"mesh": {"generate": "mesh", "vertices": 200}, "own": {"file": "my graph.txt"}},
    "methods": ["dfs", "gorder"],
}
AGGREGATES = {"make_tables", "tabulate_metric", "plot_figure", "write_report", "check_graphs"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("reruns"), copy=True)
    (checkout.work / "my graph.txt").write_text("a b\nb c\na d\n")
    assert "Every run is ok" in checkout.run(STUDY)
    return checkout


@contextmanager
def edited(path, addition):
    text, before = path.read_text(), path.stat()
    path.write_text(text + addition)
    yield
    path.write_text(text)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_second_run_has_nothing_to_do(built):
    assert "Nothing to be done" in built.run(STUDY)


def test_a_new_graph_runs_only_its_jobs_and_the_aggregates(built):
    pending = built.pending(
        {**STUDY, "graphs": {**STUDY["graphs"], "new": {"generate": "path", "vertices": 9}}}
    )
    own = {rule: count for rule, count in pending.items() if rule not in AGGREGATES}
    assert own == {"run_method": 2} | dict.fromkeys(
        ["import_graph", "build_instances", "score_graph", "plot_distributions"], 1
    )


def test_an_option_reruns_its_method(built):
    pending = built.pending({**STUDY, "options": {"gorder": {"window": 3}}})
    assert (pending["run_method"], pending.get("import_graph")) == (2, None)


def test_limits_rerun_no_method(built):
    assert "run_method" not in built.pending({**STUDY, "time_limit": 7, "imbalance": 0.1})


@pytest.mark.parametrize(
    ("module", "graphs", "runs"),
    [
        ("ordering/gorder.py", 0, 2),
        ("graph/heap.py", 2, 4),
        ("formats/guessed/edge_list.py", 1, 2),
        ("datasets/generated.py", 1, 2),
        ("methods.py", 0, 0),
        ("study/submit.py", 0, 0),
        ("formats/vertex_table.py", 1, 2),
        ("metrics/order.py", 0, 0),
    ],
)
def test_an_edit_reruns_what_uses_it(built, module, graphs, runs):
    with edited(built.root / "src/dirspec" / module, "EDITED = True\n"):
        pending = built.pending(STUDY)
    assert (pending.get("import_graph", 0), pending.get("run_method", 0)) == (graphs, runs)
    assert ("score_graph" in pending) == (runs > 0 or module == "metrics/order.py")


def test_a_comment_or_a_docstring_in_every_module_reruns_nothing(built):
    with ExitStack() as edits:
        for path in (built.root / "src/dirspec").rglob("*.py"):
            edits.enter_context(edited(path, '# Reworded.\n"""And again."""\n'))
        assert built.pending(STUDY) == {}


def test_an_edited_file_reruns_its_graph(built):
    with edited(built.work / "my graph.txt", "d e\n"):
        pending = built.pending(STUDY)
    assert (pending["import_graph"], pending["run_method"]) == (1, 2)


def test_snakemakes_own_report(built):
    built.run(STUDY, "mine", "--report", str(built.work / "snakemake.html"))
    assert "fig4_1_profiles" in (built.work / "snakemake.html").read_text()


def test_a_killed_workflow_resumes_and_gives_the_same_tables(built):
    first = untimed(built.results)
    shutil.rmtree(built.results)
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(built.command(STUDY), start_new_session=True, **silent) as workflow:
        while not list(built.results.glob("scores/[!.]*.json")) and workflow.poll() is None:
            time.sleep(0.05)
        os.killpg(workflow.pid, signal.SIGKILL)
    (scored, *_) = built.results.glob("scores/[!.]*.json")
    finished = {
        path: path.read_bytes() for path in built.results.glob(f"runs/{scored.stem}/*.json")
    }
    assert len(finished) == 2

    built.run(STUDY)
    assert all(path.read_bytes() == content for path, content in finished.items())
    assert untimed(built.results) == first


# All copies get one date. Otherwise the order of a folder decides whether a record seems older than
# its graph, and is then made again.
COPY = "mv results r; cp -r r results; touch now; find results -exec touch -r now {} +"


@pytest.mark.parametrize("loss", ["rm -r .snakemake", f"{COPY}; rm -r .snakemake"])
def test_results_without_snakemakes_memory_follow_the_config(tmp_path, loss):
    def study(vertices, window):
        graphs = {
            "path": {"generate": "path", "vertices": vertices},
            "kept": STUDY["graphs"]["mesh"],
        }
        return {
            "graphs": graphs,
            "methods": ["dfs", "gorder"],
            "options": {"gorder": {"window": window}},
        }

    checkout, table = Checkout(tmp_path), "results/mine/tables/orders.csv"
    checkout.run(study(20, 5), table)
    subprocess.run(loss, shell=True, cwd=checkout.work, check=True)
    kept = (checkout.results / "runs/kept/layout.dfs.1.json").read_bytes()
    checkout.run(study(80, 3), table)
    assert [row["mla"] for row in untimed(checkout.results)["orders"][2:]] == ["79", "79"]
    assert '"window": 3' in (checkout.results / "runs/kept/layout.gorder.1.json").read_text()
    assert (checkout.results / "runs/kept/layout.dfs.1.json").read_bytes() == kept


def test_a_build_deletes_its_own_outdated_files_and_none_of_the_users(built):
    names = "tables/kway.xlsx", "figures/distributions/NOTES.txt", "figures/distributions/mine.png"
    for name in names:
        (built.results / name).write_text("mine")
        os.utime(built.results / name, (9, 9))
    built.run({**STUDY, "exclude": ["own"]})
    assert [(built.results / name).read_text() for name in names] == ["mine"] * 3
    assert not list(built.results.glob("figures/distributions/own.*"))
