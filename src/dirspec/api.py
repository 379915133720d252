"""The public functions.

A graph is a `Graph`, or a square SciPy or NumPy matrix whose entry (i, j) is the edge i → j;
results then come by index. Or it is a NetworkX graph, a list of pairs, a dict of predecessors or
a DataFrame; results then come by name. It is never modified. A `Graph` brings its own weights;
those of the others count only if `weights` is true, or names their attribute or column.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dirspec.formats.given import Given
from dirspec.formats.libraries import parallel_edges
from dirspec.graph.cycles.feedback import least_feedback
from dirspec.graph.dag_rules import CYCLE_RULES, apply_rule
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic, priority_order, require_acyclic
from dirspec.graph.verify import verify_order, verify_partition, verify_permutation
from dirspec.methods import Task, find_method
from dirspec.metrics.order import score_order
from dirspec.metrics.partition import plain, score_partition
from dirspec.options import DEFAULT_IMBALANCE, DEFAULT_PARTS
from dirspec.partitioning.balance import Balance, make_balance
from dirspec.refined.bounds import BOUNDS, bound_on
from dirspec.running import bind
from dirspec.support.arrays import inverse
from dirspec.support.errors import InputError, counted, note, unknown

_LIMITS = "capacity", "parameter_limit"


def topological_order(
    graph: Any,
    method: str = "refined-top",
    *,
    seed: int = 1,
    threads: int | None = None,
    weights: bool | str = False,
    dag: str | None = None,
    **options: Any,
) -> Any:
    """Order a DAG so that its edges run forwards and are short.

    Args:
        graph: A `Graph`, a matrix, a NetworkX digraph, pairs, a dict or a DataFrame.
        method: The name of an ordering method in `METHODS`.
        seed: For methods that draw at random. The number of threads never changes a result.
        threads: All of them, if not given.
        weights: Whether the weights count, or the name of their attribute or column.
        dag: For a graph with cycles: "feedback" lets the fewest edges run backward, and
            "components" keeps each strong component together. Or a triangle, as in `read_graph`.
        **options: The method's own, such as `objective`, `effort`, `start` and `gamma`.

    Returns:
        An array of vertex indices, first vertex first; or a list of names.

    Raises:
        CycleError: With one cycle by name.

    >>> import networkx as nx
    >>> steps = nx.DiGraph([("link", "test"), ("compile", "link")])
    >>> topological_order(steps, objective="bandwidth")
    ['compile', 'link', 'test']
    """
    given = Given.of(graph, weights, dag)
    chosen = find_method(method, Task.ORDER)
    chosen.check_options(options)
    if given.graph.undirected and given.rule in CYCLE_RULES:
        require_acyclic(given.graph)
    made = apply_rule(given.graph, given.rule)
    if options.get("start") is not None:
        options["start"] = made.narrow_order(given.order_in(options["start"]))
    order = bind(chosen, options, seed, threads)(made.dag)
    return given.order_out(made.widen_order(order))


def default_partitioner(graph: Graph) -> str:
    return "refined-acyc" if is_acyclic(graph) else "refined-dir"


def _balance(
    graph: Graph,
    parts: int,
    imbalance: float | str,
    sizes: Sequence[float] | None,
    options: Mapping[str, Any],
) -> Balance:
    """What the arguments of `partition` ask for, of which the limits may set some."""
    capacity, limit = (options.get(name) for name in _LIMITS)
    unasked = parts is DEFAULT_PARTS and sizes is None
    counts = [len(own) for own in (capacity, limit) if isinstance(own, tuple)]
    if capacity is not None and (
        parts not in (2, *counts) or sizes is not None or imbalance == "least"
    ):
        raise InputError("capacity sets the number of parts; leave parts, sizes and imbalance out")
    if counts and unasked:
        parts, imbalance = counts[0], "least" if imbalance is DEFAULT_IMBALANCE else imbalance
    balance = make_balance(graph, parts, imbalance, sizes)
    return balance._replace(open_ended=unasked and limit is not None and not counts)


def partition(
    graph: Any,
    parts: int = DEFAULT_PARTS,
    method: str | None = None,
    *,
    imbalance: float | str = DEFAULT_IMBALANCE,
    sizes: Sequence[float] | None = None,
    seed: int = 1,
    threads: int | None = None,
    weights: bool | str = False,
    dag: str | None = None,
    **options: Any,
) -> Any:
    """Split a graph into parts with few edges between them, running from lower parts to higher.

    The paper's spectral bisections cut where their vector changes sign, and promise no balance.

    Args:
        graph: As for `topological_order`.
        parts: How many.
        method: A name in `METHODS`; "refined-acyc" for a DAG and "refined-dir" otherwise.
        imbalance: The share by which a part may exceed its target; or "least", which makes the
            heaviest part as light as it can, and always answers.
        sizes: Each part's target: vertex counts, which are met exactly, or shares of 1.
        seed, threads, weights, dag: As for `topological_order`.
        **options: The method's own. The refined ones take `objective` ("cut" or "volume"),
            `capacity` (for the fewest parts of at most this work), `parameter_limit` (the most
            parameters in a part; without `parts`, for the fewest), `groups` (lists of vertices
            that stay together) and `pins` (a dict from vertex to part). The two limits may have
            one value for each part.

    Returns:
        An array of part numbers from 0; or a dict by name.

    >>> import numpy as np
    >>> partition(np.eye(6, k=1), sizes=[1, 2, 3]).tolist()
    [0, 1, 1, 2, 2, 2]
    """
    given = Given.of(graph, weights, dag)
    made = apply_rule(given.graph, given.rule)
    method = method or ("refined-dir" if options.get("penalty") else default_partitioner(made.dag))
    chosen = find_method(method, Task.BIPARTITION, Task.ACYCLIC)
    limits = chosen.check_options({name: options.get(name) for name in _LIMITS})
    options |= {name: limits[name] for name in _LIMITS if name in limits}
    balance = _balance(made.graph.select(made.members), parts, imbalance, sizes, options)
    if options.get("capacity") is None and not (balance.least or balance.open_ended):
        made.require_room(balance.limits)
    options |= given.constraints_in(options, made.vertex)
    part = bind(chosen, options, seed, threads, balance)(made.dag)
    return given.partition_out(np.append(part, np.int32(-1))[made.vertex])


def _note_unknown_sizes(graph: Graph) -> None:
    if graph.doubts.no_sizes:
        note(f"memory and volume are left out, since {graph.doubts.no_sizes}")


def order_metrics(
    graph: Any, order: Any, *, weights: bool | str = False, dag: str | None = None
) -> dict[str, float]:
    """Verify a topological order, and return the paper's eight metrics and the two peaks.

    With `dag`, `backward` is the weight of the graph's edges that run backward. "feedback" and
    "components" take any order of the vertices, and the other metrics cover the remaining edges.

    >>> import numpy as np
    >>> order_metrics(np.triu(np.ones((3, 3))), [0, 1, 2])["bandwidth"]
    2
    >>> order_metrics(np.ones((3, 3)), [0, 1, 2], dag="feedback")["backward"]
    3
    """
    given = Given.of(graph, weights, dag)
    ours, order = given.graph, given.order_in(order)
    _note_unknown_sizes(ours)
    if given.rule is None:
        return score_order(ours, verify_order(ours, order))
    if given.rule in CYCLE_RULES:
        position = inverse(order := verify_permutation(ours, order))
        scores = score_order(ours.with_edges(position[ours.tail] < position[ours.head]), order)
    else:
        made = apply_rule(ours, given.rule)
        scores = score_order(made.dag, narrowed := made.narrow_order(order))
        ours, position = ours.select(made.members), inverse(narrowed)
    return {
        **scores,
        "backward": plain(ours.weight[position[ours.tail] > position[ours.head]].sum()),
    }


def partition_metrics(
    graph: Any, parts: Any, *, weights: bool | str = False, dag: str | None = None
) -> dict[str, float]:
    """Verify a partition, and return `cut`, `backward`, `volume`, `con`, `rce`, `wi` and `rmce`.

    Under "feedback" and "components" all edges count, and under a triangle only its own.

    >>> import numpy as np
    >>> partition_metrics(np.eye(4, k=1), [0, 0, 1, 1])["cut"]
    1
    """
    given = Given.of(graph, weights, dag)
    _note_unknown_sizes(given.graph)
    made = apply_rule(given.graph, None if given.rule in CYCLE_RULES else given.rule)
    return score_partition(
        made.dag, verify_partition(made.dag, given.partition_in(parts, made.members))
    )


def lower_bound(
    graph: Any, objective: str, *, weights: bool | str = False, dag: str | None = None
) -> float:
    """What no topological order gets below: the best that can be shown with limited work.

    Args:
        graph, weights, dag: As for `topological_order`. Under a rule, the bound is for its DAG.
        objective: "peak_memory", "cut_width", "mla" or "bandwidth".

    >>> lower_bound([("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")], "peak_memory")
    3
    """
    if objective not in BOUNDS:
        raise unknown("objective with a bound", objective, BOUNDS)
    given = Given.of(graph, weights, dag)
    if given.rule == "components":
        raise InputError("there is no bound on orders with cycles in them; use dag='feedback'")
    ours = apply_rule(given.graph, given.rule).dag
    require_acyclic(ours)
    return bound_on(ours, objective, priority_order(ours.adjacency, np.zeros(ours.n)))


class FeedbackEdges(list[tuple[Any, Any]]):
    """Edges as (tail, head). `proved` says whether no lighter set exists for certain."""

    proved = False


def feedback_edges(graph: Any, *, weights: bool | str = False) -> FeedbackEdges:
    """Edges of least weight whose removal leaves a DAG. None of them could be put back.

    Their ends are names or indices, like the vertices of an order. In a multigraph each parallel
    edge counts, and is listed.

    >>> import networkx as nx
    >>> imports = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a"), ("a", "c")])
    >>> edges = feedback_edges(imports)
    >>> edges, edges.proved
    ([('c', 'a')], True)
    """
    given = Given.of(graph, weights)
    ours, found = given.graph, least_feedback(given.graph)
    if ours.named and ours.dropped.loops:
        note(f"the graph also has {counted(ours.dropped.loops, 'loop')}, which dirspec passes over")
    ends = (given.names_of(end[found.removed]) for end in (ours.tail, ours.head))
    copies = parallel_edges(graph)
    pairs = zip(*ends, strict=True)
    edges = FeedbackEdges(pair for pair in pairs for _ in range(copies.get(pair, 1)))
    edges.proved = found.proved
    return edges
