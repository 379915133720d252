"""A graph that is damaged or out of reach costs its own rows and nothing else."""

import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from support.checkout import Checkout, run_module
from support.tables import untimed

pytestmark = pytest.mark.slow
EDGES = b"a b\nb c\n"


class Guarded(SimpleHTTPRequestHandler):
    def do_GET(self):
        allowed = self.path.endswith("?token=SECRET") and "Authorization" in self.headers
        return super().do_GET() if allowed else self.send_error(403)

    def log_message(self, *_):
        pass


@pytest.fixture
def address(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(Guarded, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://ann:SECRET@127.0.0.1:{server.server_port}/remote.txt?token=SECRET"
        server.shutdown()


def test_the_command_reports_a_torn_file_and_runs_only_that_once_it_is_mended(tmp_path, write):
    write("good.txt", EDGES)
    write("torn.dot", "digraph { a -> ")
    command, results = (
        ["dirspec", "study", "good.txt", "torn.dot", "--methods", "dfs"],
        "results/mine",
    )
    for _ in range(2):  # also when there is nothing left to build
        assert "torn: torn.dot: line " in run_module(tmp_path, *command, status=1)
    assert "torn.dot: line " in (tmp_path / results / "report.html").read_text()
    tables = untimed(tmp_path / results)
    assert [(row["graph"], row["mla"]) for row in tables["orders"]] == [("good", "2")]
    assert [row["status"] for row in tables["graphs"]] == ["ok", "failed"]

    record = tmp_path / results / "runs/good/layout.dfs.1.json"
    written = record.stat().st_mtime_ns
    write("torn.dot", "digraph { a -> b }")
    assert "Every run is ok: 2 in all" in run_module(tmp_path, *command)
    assert record.stat().st_mtime_ns == written


def test_a_download_is_tried_until_it_works_and_its_secrets_are_never_shown(tmp_path, address):
    checkout, table = Checkout(tmp_path), "results/mine/tables/orders.csv"
    remote = {"url": address, "sha256": hashlib.sha256(EDGES).hexdigest()}
    graphs = {"near": {"generate": "path", "vertices": 9}, "far": remote}
    study = {"graphs": graphs, "methods": ["dfs"]}
    printed = checkout.run(study, table, "--printshellcmds", status=1)
    assert "cannot get http://***@127.0.0.1" in printed
    assert [row["graph"] for row in untimed(checkout.results)["orders"]] == ["near"]

    (tmp_path / "remote.txt").write_bytes(EDGES)
    pending = checkout.pending(study)
    assert [pending[rule] for rule in ("download_file", "import_graph", "run_method")] == [1, 1, 1]
    printed += checkout.run(study)
    assert {row["graph"] for row in untimed(checkout.results)["orders"]} == {"near", "far"}
    assert "Nothing to be done" in checkout.run(study)
    kept = [
        path for path in checkout.work.rglob("*") if path.is_file() and path.name != "mine.yaml"
    ]
    assert "SECRET" not in printed
    assert [path for path in kept if b"SECRET" in path.read_bytes()] == []


def test_verdicts_count_a_failed_graph_as_missing(tmp_path):
    checkout, target = Checkout(tmp_path), "results/mine/tables/claims.csv"
    study = {
        "graphs": {"barth": {"suitesparse": "Nasa/barth"}},
        "methods": ["spectral-dir-acyc", "spectral-classic-acyc"],
        "claims": True,
    }
    checkout.run(study, target, "--config", "suitesparse={url: nowhere}", status=1)
    claims = untimed(checkout.results)["claims"]
    assert {(row["verdict"], row["graphs"]) for row in claims} == {("undecided", "0")}
