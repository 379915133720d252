"""Methods that fail, studies with little in them, and the report in a browser."""

import os
import shutil

import pytest

from dirspec.study.outputs import is_blank

from support.checkout import Checkout, in_one_line
from support.dagp import stand_in
from support.tables import untimed

pytestmark = pytest.mark.slow
NAME = '=1+1 <script>alert("$x_{")</script> $(touch pwned) \\&'
ADDED = """
import os, signal, time
import numpy as np
from dirspec.graph.toposort import priority_order

def works(graph): return priority_order(graph.adjacency, -graph.surplus)
def raises(graph): return 1 / 0
def segfaults(graph): os.kill(os.getpid(), signal.SIGSEGV)
def killed(graph): os.kill(os.getpid(), signal.SIGKILL)
def hangs(graph): time.sleep(600)
def hoards(graph): return np.ones(2**27), time.sleep(3)
def lies(graph): return np.zeros(graph.n, int)
"""
STATUS = {
    "works": "ok",
    **dict.fromkeys(["raises", "segfaults", "killed", "hoards"], "crashed"),
    "hangs": "timeout",
    "lies": "invalid",
}


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("faults"))
    checkout.add_orders(ADDED, STATUS)
    checkout.study = {
        "graphs": {NAME: {"generate": "path", "vertices": 50}, "gone": {"suitesparse": "No/such"}},
        "exclude": ["gone"],
        "methods": [*STATUS, "dagp", "metis"],
        "options": {"dagp": {"executable": str(stand_in(checkout.work, "cyclic"))}},
        "time_limit": 6,
        "memory_limit": 700,
    }
    checkout.printed = checkout.run(checkout.study)
    return checkout


def test_each_failure_is_a_labelled_row_and_is_announced(faulty):
    tables = untimed(faulty.results)
    assert {row["method"]: row["status"] for row in tables["orders"]} == STATUS
    assert [row["status"] for row in tables["acyclic"]] == ["invalid"]
    assert {row["graph"]: row["status"] for row in tables["graphs"]} == {
        f"'{NAME}": "ok",
        "gone": "excluded",
    }
    assert "FAILED RUNS: 7" in faulty.printed
    assert "out of memory" in faulty.printed


def test_everything_is_built_all_the_same(faulty):
    files = ["tables/orders_summary.tex", "tables/acyclic_summary.md", "figures/overview.pdf"]
    assert all((faulty.results / file).stat().st_size for file in files)
    assert not list(faulty.work.parent.rglob("pwned"))


def test_the_report_in_chromium(faulty):
    if not (chromium := shutil.which("chromium")):
        assert not os.environ.get("CI")
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    address, requests, errors = (faulty.results / "report.html").as_uri(), [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("dialog", lambda dialog: errors.append(dialog))
        page.goto(address)
        shown = page.eval_on_selector_all("img", "all => all.map(i => i.naturalWidth * i.height)")
        assert len(shown) == sum(not is_blank(path) for path in faulty.results.rglob("*.png"))
        assert all(shown)
        assert NAME in page.inner_text("body")
        assert "theses and claims" not in page.inner_text("body")
        lines = (
            "all => all.map(td => { const r = new Range(); r.selectNodeContents(td); return r })"
        )
        tall = f"all => ({lines})(all).filter(r => r.getBoundingClientRect().height > 25).length"
        assert page.eval_on_selector_all("td:not(.message)", tall) == 0  # at 1280 pixels
        failures = page.locator("#runs ~ div table").first
        failures.get_by_role("button", name="method").click()
        methods = failures.locator("td.method").all_inner_texts()
    assert methods == sorted({*STATUS, "dagp"} - {"works"})
    assert ([url for url in requests if not url.startswith("data:")], errors) == ([address], [])


def test_failed_runs_can_be_tried_again(faulty):
    faulty.run(faulty.study, "forget_failed")
    assert faulty.pending(faulty.study)["run_method"] == 7


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"metods": []}, "Did you mean 'methods'"),
        ({"graphs": {"g": {"file": "absent.dot"}}}, "there is no file"),
        ({"graphs": {"g": {"file": "."}}}, "is a folder"),
    ],
)
def test_mistakes_are_refused_before_any_job(tmp_path, study, message):
    checkout = Checkout(tmp_path)
    assert message in in_one_line(checkout.run(study, status=1))
    assert not checkout.results.exists()


def test_a_failed_download_is_explained(tmp_path):
    target, mirror = "results/downloads/No/such.tar.gz", "suitesparse={url: empty folder}"
    printed = Checkout(tmp_path).run({}, target, "--config", mirror, status=1)
    assert "cannot get No/such from empty folder/MM/No/such.tar.gz" in printed


def test_a_checksum_that_repeats_one_digit_is_just_a_wrong_one(tmp_path, write):
    graphs = {"a" * 30: {"url": write("g.txt", "a b\n").as_uri(), "sha256": "a" * 64}}
    study = {"graphs": graphs, "methods": ["dfs"]}
    assert "its SHA-256 is" in Checkout(tmp_path).run(
        study, "results/mine/tables/orders.csv", status=1
    )


def test_a_run_that_is_not_configured_is_named(tmp_path):
    study = {"graphs": {"g": {"generate": "path", "vertices": 9}}, "methods": ["dfs"]}
    printed = Checkout(tmp_path).run(study, "results/mine/runs/g/layout.bfs.1.json", status=1)
    assert "the config of the study mine has no such job" in in_one_line(printed)
    assert "KeyError" not in printed
