from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import plain, score_partition
from dirspec.partitioning.balance import make_balance
from dirspec.refined.partitions.exact import exact_partition
from dirspec.refined.proofs import proved_bounds
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.records import save
from dirspec.support.errors import InputError


def _bound(dag: Graph, imbalance: float) -> dict[str, float] | None:
    with proved_bounds() as proved:
        try:
            part = exact_partition(dag, balance=make_balance(dag, 2, imbalance))
        except InputError:  # no bisection may be that even
            return None
    return {"lower_bound": plain(proved["cut"]), "least": score_partition(dag, part)["cut"]}


def bound_graph(*, graph: str, imbalances: dict[str, float], output: str) -> None:
    """For each table's imbalance, store a lower bound on the cut and the least cut found."""
    found = {}
    if "failure" not in load_facts(graph):
        dag = load_instance(graph, "acyclic")
        found = {imbalance: _bound(dag, imbalance) for imbalance in set(imbalances.values())}
    bounds = {table: found[i] for table, i in imbalances.items() if found.get(i)}
    save(output, {"bounds": bounds})
