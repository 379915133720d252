"""The rules that make a DAG of any digraph, and an account of what each changed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dirspec.graph.cycles.feedback import least_feedback
from dirspec.graph.cycles.strong import strong_components
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import TRIANGLES, choose_triangle, largest_members
from dirspec.graph.toposort import is_acyclic
from dirspec.graph.verify import verify_order, verify_permutation
from dirspec.support.arrays import Floats, Ints, inverse
from dirspec.support.errors import InputError, counted, unknown, warn

CYCLE_RULES = "feedback", "components"  # results under these are scored on the whole graph
RULES = *CYCLE_RULES, *TRIANGLES


class Acyclic(NamedTuple):
    """A DAG that stands for a graph."""

    graph: Graph
    dag: Graph
    vertex: Ints  # of the DAG, for each vertex of the graph; −1 if it is left out
    dropped: int = 0
    turned: int = 0
    remark: str = ""

    @property
    def members(self) -> Ints:
        """The vertices of the original graph that the rule kept in the DAG."""
        return np.flatnonzero(self.vertex >= 0)

    def narrow_order(self, order: ArrayLike) -> Ints:
        """Turn an order of the original graph into one of the DAG, and verify it."""
        vertices = self.vertex[verify_permutation(self.graph, order, self.members)]
        return verify_order(self.dag, vertices[np.sort(np.unique(vertices, return_index=True)[1])])

    def widen_order(self, order: Ints) -> Ints:
        """Turn an order of the DAG into one of the original graph, with few backward edges."""
        members = self.members.astype(np.int32)
        if len(members) == self.dag.n:
            return members[order]
        inner = least_feedback(self.graph).position
        return members[np.lexsort((inner, inverse(order)[self.vertex]))]

    def require_room(self, limits: Floats, binding: bool) -> None:
        """Refuse more parts than components, and `binding` limits that a component passes."""
        sizes = np.bincount(self.vertex[self.members])
        weight = self.dag.vertex_weight
        too_heavy = (sizes > 1) & (weight > limits.max() * (1 + 1e-9))
        if binding and too_heavy.any():
            c = int(too_heavy.argmax())
            raise InputError(
                f"the strong component of {self.dag.names[c]} weighs {weight[c]:g}, and no part "
                f"may exceed {limits.max():g}; raise the imbalance, ask for fewer parts, or let "
                "cycles be cut, with --dag feedback or --method refined-dir"
            )
        if self.dag.n < min(len(limits), len(self.members)):
            found = counted(self.dag.n, "strong component")
            raise InputError(f"{found} cannot fill {len(limits)} parts; use --dag feedback")

    def account(self, rule: str) -> str:
        """What the rule changed; empty if it changed nothing."""
        if not (self.dropped or self.turned or self.remark):
            return ""
        changes = (
            f"dropped {self.dropped} and turned {self.turned} of {counted(self.graph.m, 'edge')}"
        )
        return f"the rule {rule} {changes}{self.remark}"


def _feedback(graph: Graph) -> Acyclic:
    found = least_feedback(graph)
    least = "weight" if (graph.weight != 1).any() else "number"
    remark = f"; that {least} is {'proved' if found.proved else 'not proved to be the'} least"
    dag = graph.with_edges(~found.removed)
    dropped = int(found.removed.sum())
    return Acyclic(graph, dag, np.arange(graph.n), dropped, 0, remark if dropped else "")


def _components(graph: Graph) -> Acyclic:
    if is_acyclic(graph):
        return Acyclic(graph, graph, np.arange(graph.n))
    label = strong_components(graph)
    _, first = np.unique(label, return_index=True)
    sizes = np.bincount(label)
    names = [
        graph.names[v] if size == 1 else f"{graph.names[v]} (with {size - 1} more on its cycles)"
        for v, size in zip(first.tolist(), sizes.tolist(), strict=True)
    ]
    kept = counted(int((sizes > 1).sum()), "strong component")
    remark = f"; it keeps {kept} whole, and some edges within them run backward"
    return Acyclic(graph, replace(graph.contract(label), labels=names), label, remark=remark)


def _triangle(graph: Graph, rule: str) -> Acyclic:
    dag, turned = choose_triangle(graph, rule)
    arbitrary = graph.named and (turned or dag.m < graph.m)
    members = largest_members(dag) if rule == "connected" else np.arange(graph.n)
    dag = dag.select(members)
    vertex = np.full(graph.n, -1)
    vertex[members] = np.arange(dag.n)
    remark = ""
    if dag.n < graph.n:
        remark += f", and left out {counted(graph.n - dag.n, 'vertex', 'vertices')}"
    if arbitrary:
        remark += (
            "; the triangle is arbitrary, since it follows the order in which the names happen to "
            "come: the rules feedback and components are meant for such a graph"
        )
    return Acyclic(graph, dag, vertex, graph.m - dag.m, dag.m * turned, remark)


def check_rule(rule: str) -> str:
    if rule not in RULES:
        raise unknown("DAG rule", rule, RULES)
    return rule


def make_acyclic(graph: Graph, rule: str) -> Acyclic:
    if check_rule(rule) in CYCLE_RULES:
        return _feedback(graph) if rule == "feedback" else _components(graph)
    return _triangle(graph, rule)


def apply_rule(graph: Graph, rule: str | None) -> Acyclic:
    """Make a DAG by a rule, and warn of what changed. Without a rule, the graph is kept."""
    if rule is None:
        return Acyclic(graph, graph, np.arange(graph.n))
    made = make_acyclic(graph, rule)
    if account := made.account(rule):
        warn(account)
    return made


def read_under(graph: Graph, rule: str | None) -> Graph:
    """Apply a `dag` rule to a graph that was read. `components` only marks it for later calls."""
    return (
        replace(graph, whole_cycles=True) if rule == "components" else apply_rule(graph, rule).dag
    )
