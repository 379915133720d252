from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import plain, score_partition
from dirspec.partitioning.balance import make_balance
from dirspec.refined.partitions.exact import exact_partition
from dirspec.refined.proofs import proved_bounds
from dirspec.study.instances import load_facts, load_instance
from dirspec.study.records import Request, save
from dirspec.support.errors import InputError


def _bound(dag: Graph, imbalance: float) -> dict[str, float] | None:
    with proved_bounds() as proved:
        try:
            part = exact_partition(dag, balance=make_balance(dag, 2, imbalance))
        except InputError:  # no bisection may be that even
            return None
    return {"lower_bound": plain(proved["cut"]), "least": score_partition(dag, part)["cut"]}


def bound_graph(
    request: Request, *, name: str, imbalances: list[float], graph: str, output: str
) -> None:
    """At each imbalance, store a lower bound on the cut and the least cut found."""
    bounds = []
    if "failure" not in load_facts(graph):
        dag = load_instance(graph, "acyclic")
        for imbalance in imbalances:
            if found := _bound(dag, imbalance):
                bounds.append({"imbalance": imbalance, **found})
    save(output, {"name": name, "bounds": bounds}, request)
