"""`exact-acyc`: the least acyclic bisection with a proof, or the best that its effort finds."""

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.balance import Balance
from dirspec.partitioning.kway import sides
from dirspec.refined import tuning
from dirspec.refined.branching.tree import Tree, Workshop
from dirspec.refined.budget import budget_for
from dirspec.refined.partitions.acyclic import refined_partition
from dirspec.refined.proofs import proved_bounds, report_bound
from dirspec.support.arrays import Ints, inverse
from dirspec.support.errors import InputError


def exact_partition(
    graph: Graph, *, balance: Balance, effort: float = 1.0, seed: int = 1, threads: int = 1
) -> Ints:
    """Start from `refined-acyc`'s bisection, and branch until the least cut is proved."""
    if balance.parts != 2:
        raise InputError(f"exact-acyc makes two parts, not {balance.parts}; use refined-acyc")
    graph = graph.without_values()
    with proved_bounds() as proved:
        part = refined_partition(
            graph, balance=balance, effort=min(effort, 1), seed=seed, threads=threads
        )
    order = priority_order(graph.adjacency, inverse(components(graph).vertices))
    local = graph.subgraph(order)
    tree = Tree(Workshop(local), balance.bounds(graph))
    tree.offer(part[order] == 0)
    if proved.get("cut", 0) < tree.least:
        with budget_for(local, tuning.exact_steps(effort), "proving the least cut") as budget:
            tree.search(budget)
    report_bound("cut", max(tree.bound, proved.get("cut", 0)))
    return part if tree.best is None else sides(tree.best)[inverse(order)]
