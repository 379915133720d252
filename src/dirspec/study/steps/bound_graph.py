from contextlib import suppress

from dirspec.metrics.partition import plain, score_partition
from dirspec.partitioning.balance import make_balance
from dirspec.refined.partitions.exact import exact_partition
from dirspec.refined.proofs import proved_bounds
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.records import save
from dirspec.support.errors import InputError


def bound_graph(*, graph: str, imbalances: dict[str, float], output: str) -> None:
    """For each table's imbalance, store a lower bound on the cut and the least cut found."""
    bounds = {}
    for table, imbalance in {} if "failure" in load_facts(graph) else imbalances.items():
        dag = load_instance(graph, "acyclic")
        with suppress(InputError), proved_bounds() as proved:  # no bisection may be that even
            part = exact_partition(dag, balance=make_balance(dag, 2, imbalance))
            least = score_partition(dag, part)["cut"]
            bounds[table] = {"lower_bound": plain(proved["cut"]), "least": least}
    save(output, {"bounds": bounds})
