"""A rival for a study: the vertices by their distance from the sources."""

import networkx as nx


def order(graph):
    network = nx.from_scipy_sparse_array(graph.to_scipy(), create_using=nx.DiGraph)
    return [v for generation in nx.topological_generations(network) for v in generation]
