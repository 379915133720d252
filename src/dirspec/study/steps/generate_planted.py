from dirspec.datasets.planted import planted_graph
from dirspec.study.sources.entries import basic_facts
from dirspec.study.store.instances import save_instances


def generate_planted(*, planted: str, alpha: float, seed: int, vertices: int, output: str) -> None:
    """Draw a random graph of the paper's section 2.2.3, from the family `planted`."""
    graph = planted_graph(planted, alpha, vertices=vertices, seed=seed)
    save_instances(output, {"source": graph}, basic_facts(graph))
