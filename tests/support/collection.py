"""A small collection in SuiteSparse's layout, and a server for it on loopback."""

import io
import tarfile
import threading
from contextlib import contextmanager
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import scipy.io

from support import random_dag

# The rows and columns of each matrix, whether it is symmetric, and its kind.
MATRICES = {
    "HB/arc130": (130, 130, False, "materials problem"),
    "HB/gre_512": (512, 512, False, "directed weighted graph"),
    "HB/twin": (20, 20, True, "structural problem"),
    "HB/wide": (20, 30, False, "least squares problem"),
    "Bai/twin": (30, 30, False, "fluid dynamics problem"),
    "Bai/small": (882, 882, False, "power network problem"),
    "Bai/smaller": (880, 880, True, "Structural problem"),
    "Bai/large": (900, 900, False, "power network problem"),
}
NONZEROS = {"HB/arc130": 1037, "HB/gre_512": 1976}  # which dirspec knows, and checks


def _archive(path, n, nonzeros):
    pattern = random_dag(n, n, 1.0).to_scipy().tocoo()
    kept = slice(None, nonzeros * (step := pattern.nnz // nonzeros), step)
    matrix = scipy.sparse.coo_array(
        (pattern.data[kept], (pattern.row[kept], pattern.col[kept])), (n, n)
    )
    scipy.io.mmwrite(text := io.BytesIO(), matrix)
    name = path.name.removesuffix(".tar.gz")
    member = tarfile.TarInfo(f"{name}/{name}.mtx")
    member.size = text.tell()
    path.parent.mkdir(parents=True, exist_ok=True)
    with tarfile.open(path, "w:gz") as tar:
        tar.addfile(member, io.BytesIO(text.getvalue()))


def write_collection(folder, matrices=MATRICES, archives=True):
    lines = [str(len(matrices)), "01-Jan-2020 00:00:00"]
    for name, (rows, columns, symmetric, kind) in matrices.items():
        count = NONZEROS.get(name, 3 * rows)
        facts = rows, columns, count, 1, 0, 0, 0, int(symmetric), 0, kind, count
        lines.append(",".join(map(str, [*name.split("/"), *facts])))
        if archives and rows == columns:
            _archive(folder / f"MM/{name}.tar.gz", rows, count)
    (folder / "files").mkdir(parents=True, exist_ok=True)
    (folder / "files/ssstats.csv").write_text("\n".join(lines) + "\n")
    return folder


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    with HTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
