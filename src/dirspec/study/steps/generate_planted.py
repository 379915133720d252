from dirspec.datasets.planted import planted_graph
from dirspec.study.instances import basic_facts, save_instances
from dirspec.study.records import Request


def generate_planted(
    request: Request,
    *,
    planted: str,
    alpha: float,
    seed: int,
    vertices: int,
    parameters: dict[str, float],
    output: str,
) -> None:
    """Draw a random graph of the paper's section 2.2.3, from the family `planted`."""
    graph = planted_graph(planted, alpha, vertices=vertices, seed=seed, **parameters)
    save_instances(output, {"source": graph}, basic_facts(graph), request)
