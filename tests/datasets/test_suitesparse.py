import hashlib
import io
import tarfile
import threading
import time
from email.utils import formatdate
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from dirspec import InputError, read_graph
from dirspec.datasets.downloads import download_checked
from dirspec.datasets.origin import fetched_from
from dirspec.datasets.suitesparse import download


@cache
def archive(name):
    packed = io.BytesIO()
    members = {
        "_b": "array real general\n2 1\n1\n1\n",
        "": "coordinate real general\n2 2 1\n1 2 1\n",
    }
    with tarfile.open(fileobj=packed, mode="w:gz") as tar:
        for suffix, text in members.items():
            member = tarfile.TarInfo(f"{name}/{name}{suffix}.mtx")
            data = f"%%MatrixMarket matrix {text}".encode()
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return packed.getvalue()


class Mirror(BaseHTTPRequestHandler):
    """Plays the server's `script`, and repeats its last step."""

    def do_GET(self):
        script = self.server.script
        step = script.pop(0) if len(script) > 1 else script[0]
        self.server.requests.append(self.path)
        if step == "dropped":
            return
        body = b"<html>Please log in</html>" if step == "html" else archive("tiny")
        self.send_response(step if isinstance(step, int) else 200)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", str(len(body)))
        if self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        if step == "x-gzip":
            self.send_header("Content-Encoding", step)
        self.end_headers()
        self.wfile.write(body[:40] if step == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Mirror) as running:
        running.requests, running.url = [], f"http://127.0.0.1:{running.server_port}"
        running.retry_after = None
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


@pytest.mark.parametrize(
    "script", [[200], [302, 200], [503, 200], ["x-gzip"], ["dropped", "dropped", "cut", 200]]
)
def test_redirects_and_passing_faults(server, tmp_path, script):
    server.script = script.copy()
    download("Group/tiny", server.url, tmp_path / "tiny.tar.gz", pause=0)
    assert read_graph(tmp_path / "tiny.tar.gz").m == 1
    assert server.requests[0] == "/MM/Group/tiny.tar.gz"
    assert len(server.requests) == len(script)


@pytest.mark.parametrize(
    ("step", "cause", "requests"),
    [
        (404, "404", 1),
        (503, "503", 4),
        ("cut", "Incomplete", 4),
        ("dropped", "Remote end closed", 4),
        ("html", "not an archive", 1),
        (200, "6691", 1),
    ],
)
def test_a_failure_names_the_matrix_the_address_and_the_remedy(
    server, tmp_path, step, cause, requests
):
    server.script = [step]
    with pytest.raises(InputError, match=f"Nasa/barth from {server.url}.*{cause}.*exclude.*mirror"):
        download("Nasa/barth", server.url, tmp_path / "barth.tar.gz", pause=0)
    assert len(server.requests) == requests
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize(("asked", "least"), [("30", 30), ("date", 50), ("86400", 120)])
def test_retry_after_is_honoured(server, tmp_path, monkeypatch, status, asked, least):
    pauses, date = [], formatdate(time.time() + 60, usegmt=True)
    monkeypatch.setattr("time.sleep", pauses.append)
    server.script, server.retry_after = [status, 200], date if asked == "date" else asked
    download("Group/tiny", server.url, tmp_path / "tiny.tar.gz", pause=0)
    (pause,) = pauses
    assert least <= pause <= 1.2 * least


def test_too_many_requests_are_not_blamed_on_the_address(server, tmp_path):
    server.script = [429]
    with pytest.raises(InputError, match=r"Repeat the command later$") as raised:
        download_checked(f"{server.url}/g", "0" * 64, tmp_path / "g", pause=0)
    assert ("orrect" in str(raised.value), len(server.requests)) == (False, 4)


@pytest.mark.parametrize("step", [404, 503, 302, 200])
@pytest.mark.parametrize(
    "form",
    [
        "http://ann:SECRET@{}/g",
        "http://SECRET@{}/g",
        "http://ann:a@SECRET@{}/g",
        "http://{}/g?v=1&token=SECRET",
        "http://{}/g?SECRET",
        "http://ann:SECRET@127.0.0.1:port/g?key=SECRET",
    ],
)
def test_no_message_shows_a_password_or_a_token(server, tmp_path, form, step):
    server.script, url = [step], form.format(server.url.removeprefix("http://"))
    with pytest.raises(InputError) as raised:
        download_checked(url, "0" * 64, tmp_path / "g", pause=0)
    assert "SECRET" not in str(raised.value)
    with pytest.raises(InputError) as raised:
        download("Nasa/barth", url, tmp_path / "g", pause=0)
    assert "SECRET" not in str(raised.value)


def test_a_folder_as_mirror(tmp_path):
    folder = tmp_path / "my mirror/MM/Group"
    folder.mkdir(parents=True)
    (folder / "tiny.tar.gz").write_bytes(archive("tiny"))
    for url in str(folder.parents[1]), folder.parents[1].as_uri():
        download("Group/tiny", url, tmp_path / "copy.tar.gz")
        assert read_graph(tmp_path / "copy.tar.gz").n == 2
        with pytest.raises(InputError, match="exclude"):
            download("Group/absent", url, tmp_path / "absent.tar.gz")


def test_a_file_by_its_checksum_and_the_record_of_where_it_came_from(server, tmp_path):
    server.script, checksum = [302, 200], hashlib.sha256(archive("tiny")).hexdigest()
    download_checked(f"{server.url}/g", checksum, tmp_path / "g")
    assert (tmp_path / "g").read_bytes() == archive("tiny")
    assert fetched_from(tmp_path / "g").startswith(f"{server.url}/elsewhere, ")
    with pytest.raises(InputError, match=f"its SHA-256 is {checksum}"):
        download_checked(f"{server.url}/g", "0" * 64, tmp_path / "other")
    assert (len(server.requests), (tmp_path / "other").exists()) == (3, False)


@pytest.mark.parametrize("url", ["http://", "http://127.0.0.1:port", "http://[127.0.0.1"])
def test_a_malformed_address_is_not_tried_again(url, tmp_path, monkeypatch):
    monkeypatch.setattr("time.sleep", pytest.fail)
    with pytest.raises(InputError, match="cannot get"):
        download_checked(url, "0" * 64, tmp_path / "g")


def test_a_blocked_http_host_is_named_with_the_way_out_and_that_way_works(server, tmp_path):
    server.script = [302, 403]
    with pytest.raises(InputError, match=r"only plain http.*--until download_matrix"):
        download("HB/tiny", server.url, tmp_path / "tiny.tar.gz", pause=0)
    server.script = [200]
    (tmp_path / "copied/HB").mkdir(parents=True)
    download("HB/tiny", server.url, tmp_path / "copied/HB/tiny.tar.gz")
    download("HB/tiny", str(tmp_path / "copied"), tmp_path / "tiny.tar.gz")
    assert read_graph(tmp_path / "tiny.tar.gz").m == 1
