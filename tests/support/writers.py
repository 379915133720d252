"""Each form in which NetworkX, pandas, NumPy and SciPy save a graph."""

import io
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


def random_network(seed):
    """From 2 to 13 vertices, named by numbers or words, with and without weights."""
    rng, n = np.random.default_rng(seed), 2 + seed % 12
    network = nx.gnp_random_graph(n, rng.choice([0.15, 0.3, 0.6]), seed, directed=True)
    network.add_edge(*rng.permutation(n)[:2].tolist())
    if weights := [None, lambda: int(rng.integers(1, 9)), rng.random][rng.integers(3)]:
        nx.set_edge_attributes(network, {edge: weights() for edge in network.edges}, "weight")
    return nx.relabel_nodes(network, [int, "task{}".format, "é_{}".format][rng.integers(3)])


def text(render):
    return lambda network, file: file.write(render(network).encode())


def as_json(data):
    return text(lambda network: json.dumps(data(network)))


def table(render):
    return text(lambda network: render(nx.to_pandas_edgelist(network)))


def unnamed(render):
    return text(lambda network: render(pd.DataFrame(list(network.edges))))


def square(render):
    return text(lambda network: render(nx.to_pandas_adjacency(network)))


def dense(save, **options):
    return lambda network, file: save(file, nx.to_numpy_array(network), **options)


def sparse(save, **options):
    return lambda network, file: save(
        file, nx.to_scipy_sparse_array(network, dtype=float), **options
    )


def pairs(**options):
    def save(network, file):
        np.savetxt(file, list(nx.convert_node_labels_to_integers(network).edges), **options)

    return save


def matlab(file, matrix, **options):
    scipy.io.savemat(file, {"A": matrix, "note": "text", "b": np.ones(3)}, **options)


def harwell_boeing(file, matrix):
    scipy.io.hb_write(lines := io.StringIO(), matrix.tocsc())
    file.write(lines.getvalue().encode())


# The suffix; the first number of a form without names; the writer; the least share that is read.
WRITERS = {
    "adjlist": ("adjlist", None, nx.write_adjlist, 1),
    "adjlist, commas": ("csv", None, lambda g, f: nx.write_adjlist(g, f, delimiter=","), 0.8),
    "adjlist, bare": ("txt", None, text(lambda g: "\n".join(nx.generate_adjlist(g))), 0.6),
    "multiline adjlist": ("adjlist", None, nx.write_multiline_adjlist, 0),
    "edgelist": ("edgelist", None, nx.write_edgelist, 1),
    "edgelist, commas": ("csv", None, lambda g, f: nx.write_edgelist(g, f, delimiter=","), 1),
    "edgelist, no data": ("txt", None, lambda g, f: nx.write_edgelist(g, f, data=False), 0.9),
    "weighted edgelist": ("txt", None, nx.write_weighted_edgelist, 0.9),
    "graphml": ("graphml", None, nx.write_graphml, 1),
    "gexf": ("gexf", None, nx.write_gexf, 1),
    "gml": ("gml", None, nx.write_gml, 1),
    "pajek": ("net", None, nx.write_pajek, 1),
    "node-link": ("json", None, as_json(lambda g: nx.node_link_data(g, edges="links")), 1),
    "adjacency data": ("json", None, as_json(nx.adjacency_data), 0),
    "cytoscape": ("json", None, as_json(nx.cytoscape_data), 0),
    "printed dict": ("txt", None, text(lambda g: str(nx.to_dict_of_lists(g))), 0),
    "printed edges": ("txt", None, text(lambda g: str(g.edges)), 0),
    "network text": ("txt", None, text(lambda g: "\n".join(nx.generate_network_text(g))), 0),
    "latex": ("tex", None, text(nx.to_latex), 0),
    "pickle": ("pkl", None, pickle.dump, 0),
    "table": ("csv", None, table(pd.DataFrame.to_csv), 1),
    "table, no index": ("csv", None, table(lambda t: t.to_csv(index=False)), 1),
    "table, reset": ("csv", None, table(lambda t: t.reset_index().to_csv(sep="\t")), 1),
    "table, swapped": ("csv", None, table(lambda t: t.iloc[:, ::-1].to_csv(sep=";")), 1),
    "table, bare": ("csv", None, table(lambda t: t.to_csv(index=False, header=False)), 0.9),
    "table, only index": ("csv", None, table(lambda t: t.to_csv(header=False)), 0),
    "table, printed": ("txt", None, table(pd.DataFrame.to_string), 1),
    "table, html": ("html", None, table(pd.DataFrame.to_html), 0),
    "table, json": ("json", None, table(pd.DataFrame.to_json), 0),
    "table, lines": ("json", None, table(lambda t: t.to_json(orient="records", lines=True)), 0),
    "unnamed table": ("csv", None, unnamed(pd.DataFrame.to_csv), 0.9),
    "adjacency": ("csv", None, square(pd.DataFrame.to_csv), 0.9),
    "adjacency, whole": ("csv", None, square(lambda t: (t > 0).astype(int).to_csv()), 0.9),
    "adjacency, true": ("csv", None, square(lambda t: (t > 0).to_csv()), 0.9),
    "adjacency, header": ("csv", None, square(lambda t: t.to_csv(index=False)), 0.7),
    "adjacency, index": ("csv", None, square(lambda t: t.to_csv(header=False)), 0.7),
    "adjacency, printed": ("txt", None, square(pd.DataFrame.to_string), 0.9),
    "savetxt": ("txt", 0, dense(np.savetxt), 0.8),
    "savetxt, short": ("csv", 0, dense(np.savetxt, fmt="%g", delimiter=","), 0.8),
    "printed array": ("txt", 0, text(lambda g: str(nx.to_numpy_array(g))), 0),
    "pairs": ("txt", 0, pairs(fmt="%d"), 0.9),
    "pairs, floats": ("txt", 0, pairs(), 0.9),
    "npy": ("npy", 0, dense(np.save), 1),
    "savez": ("npz", 0, dense(np.savez_compressed), 1),
    "save_npz": ("npz", 0, sparse(scipy.sparse.save_npz), 1),
    "mmwrite": ("mtx", 1, sparse(scipy.io.mmwrite), 1),
    "mmwrite, dense": ("mtx", 1, dense(scipy.io.mmwrite), 1),
    "savemat": ("mat", 1, sparse(matlab), 1),
    "savemat, packed": ("mat", 1, dense(matlab, do_compression=True), 1),
    "savemat, version 4": ("mat", 1, dense(matlab, format="4"), 0),
    "hb_write": ("rua", 1, sparse(harwell_boeing), 1),
}
