"""Writes `results/published/rivals/`: our values beside those that were measured of other programs.

It needs the reference data: `PYTHONPATH=tests ./run python -m support.rivals`.
"""

import gzip
import json
from dataclasses import replace

import numpy as np
import pandas as pd

import dirspec

from support import ROOT, SHARED, real_graph, reference, workload

FOLDER = ROOT / "results/published/rivals"


def program(name):
    stored = json.loads(gzip.decompress((SHARED / f"programs/{name}.json.gz").read_bytes()))
    values = [dirspec.Value(**own) for own in stored["values"]]
    edges = np.transpose(stored["edges"])
    return dirspec.Graph.from_edges(stored["vertices"], *edges, values=values)


def dagp_cuts():
    for row in reference("dagp_cuts"):
        graph, imbalance = real_graph(row["graph"], "acyclic"), float(row["imbalance"])
        ours = {}
        for method in "refined-acyc", "multilevel-acyc":
            part = dirspec.partition(graph, method=method, imbalance=imbalance)
            ours[method] = dirspec.partition_metrics(graph, part)["cut"]
        yield {"graph": row["graph"], "imbalance": imbalance, "dagp": row["median_cut"], **ours}


def kernel_cuts():
    for row in reference("kernels"):
        graph = dirspec.read_graph(SHARED / f"kernels/{row['graph']}.npz")
        for parts in 2, 16:
            ours = dirspec.partition_metrics(graph, dirspec.partition(graph, parts))["cut"]
            theirs = row[f"dagp_cut_{parts}"]
            yield {"graph": row["graph"], "parts": parts, "dagp": theirs, "refined-acyc": ours}


def kahypar_volumes():
    for row in reference("kway"):
        graph, parts = workload(row["graph"]), int(row["parts"])
        graph = replace(graph, vertex_weight=np.ones(graph.n), vertex_size=None)
        part = dirspec.partition(graph, parts, objective="volume")
        ours = dirspec.partition_metrics(graph, part)["volume"]
        theirs = {"kahypar": row["kahypar_volume"], "dagp": row["dagp_volume"]}
        yield {"graph": row["graph"], "parts": parts, **theirs, "refined-acyc": ours}


def _peaks(table, load, rivals):
    for row in reference(table):
        graph = load(row["graph"])
        order = dirspec.topological_order(graph, objective="peak_memory")
        ours = dirspec.order_metrics(graph, order)["peak_memory"]
        bound = dirspec.lower_bound(graph, "peak_memory")
        theirs = {name: row[name] for name in ("graph", *rivals)}
        run = dirspec.topological_order(graph, "dask-run")
        theirs["dask-run"] = dirspec.order_metrics(graph, run)["peak_memory"]
        yield {**theirs, "refined-top": ours, "our_bound": bound}


def workload_peaks():
    return _peaks("memory", workload, ["given", "dask", "inductor"])


def program_peaks():
    return _peaks("programs", program, ["given", "inductor"])


def prototype_orders():
    ours = pd.read_csv(FOLDER.parent / "orders.csv").query("method == 'spectral-dir-top'")
    for row in reference("authors_code"):
        (own,) = ours[ours["graph"] == row["graph"]].itertuples()
        theirs = {"prototype_seconds": row["cpu_seconds"], "prototype_mla": row["mla"]}
        yield {
            "graph": own.graph,
            **theirs,
            "our_seconds": round(own.seconds, 4),
            "our_mla": own.mla,
        }


if __name__ == "__main__":
    cuts = dagp_cuts, kernel_cuts, kahypar_volumes
    for rows in *cuts, workload_peaks, program_peaks, prototype_orders:
        pd.DataFrame(rows()).to_csv(FOLDER / f"{rows.__name__}.csv", index=False)
