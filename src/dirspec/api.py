"""The public functions.

The input is never modified. What it calls a weight counts, unless `weights` is False.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, Unpack, cast, overload

import numpy as np

from dirspec.formats.request import Request
from dirspec.graph.cycles.feedback import least_feedback
from dirspec.graph.dag_rules import CYCLE_RULES, apply_rule
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order, require_acyclic
from dirspec.graph.verify import verify_order, verify_partition, verify_permutation
from dirspec.methods import Task, find_method
from dirspec.metrics.order import score_order
from dirspec.metrics.partition import plain, score_partition, time_metrics
from dirspec.objects.given import Given
from dirspec.objects.libraries import parallel_edges
from dirspec.options import (
    OPTIONS,
    TIMED_OBJECTIVES,
    OrderObjective,
    PartitionObjective,
    naming_misspelt_keywords,
    unknown_option,
)
from dirspec.partitioning.request import LIMITS, most_stages, requested_balance, warn_of_imbalance
from dirspec.refined.bounds import BOUNDS, bound_on
from dirspec.refined.proofs import proved_bounds
from dirspec.running import bind, default_objective, default_partitioner
from dirspec.signatures import Amounts, ByIndex, ByName, Name, OrderOptions, PartitionOptions
from dirspec.support.arrays import Ints, inverse
from dirspec.support.errors import ImbalanceError, InputError, unknown, warn
from dirspec.support.forks import forks_await_first_call

# How to ask `partition` for the search that bounds each of these.
_PROVERS: dict[str, dict[str, Any]] = {
    "cut": {"method": "exact-acyc"},
    "bottleneck": {"method": "refined-acyc", "objective": "bottleneck"},
    "span": {"method": "refined-acyc", "objective": "span", "effort": 0},
}


@overload
def topological_order(
    graph: ByIndex, method: str = ..., **options: Unpack[OrderOptions]
) -> Ints: ...
@overload
def topological_order(
    graph: ByName[Name], method: str = ..., **options: Unpack[OrderOptions]
) -> list[Name]: ...
@overload
def topological_order(graph: object, method: str = ..., **options: Unpack[OrderOptions]) -> Any: ...
@forks_await_first_call
def topological_order(
    graph: Any,
    method: str = "refined-top",
    *,
    objective: OrderObjective | None = None,
    effort: float | None = None,
    start: Iterable[Hashable] | None = None,
    seed: int = 1,
    threads: int | None = None,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
    **options: Any,
) -> Any:
    """Order a DAG so that its edges run forwards and are short.

    An option that is left out, or is None, has the method's default.

    Args:
        graph: By index: a `Graph`, or a square SciPy or NumPy matrix whose entry (i, j) is the
            edge i → j. By name: pairs or weighted triples; a dict from each vertex to its
            predecessors; a graph of NetworkX, igraph or rustworkx; a pandas or Polars table.
        method: An ordering method in `METHODS`.
        objective: What "refined-top" lowers: any metric of `order_metrics`. By default that is
            "peak_memory" if the graph has values or the sizes of a vertex table, and otherwise
            "mla", the total edge length.
        effort: How long "refined-top" searches, from 0 to 1000; 1 by default.
        start: An order for "refined-top" to improve.
        seed: For methods that draw at random.
        threads: All of them, if not given. Their number never changes a result.
        weights: By default, what the input calls a weight counts: `weight` on edges, the work and
            size of vertices under any usual name, and the third member of a triple. True adds a
            matrix's values, a name picks an attribute or a column, and False ignores all.
        dag: For a graph with cycles: "feedback" lets the fewest edges run backward, and
            "components" keeps each strong component together. Or a triangle, as in `read_graph`.
        columns: The headers of a DataFrame's sources and targets.
        reverse: Whether to turn each edge round, as where an arrow means "depends on".
        work: The column or attribute that holds the vertices' work. It is needed only where its
            name is an unusual one, or where several could be meant.
        size: The column or attribute that holds the sizes of the vertices' results.
        gamma: The weight of the paper's alignment term, from 0 to 1; 0.5 by default.
        spectral_priority: Whether the spectral vector leads Algorithm 3.
        window: How many placed vertices count in a score of "gorder"; 5 by default.
        executable: The path of dagP's `rMLGP`, for "dagp-rec".
        timeout: The seconds that one call of dagP may take; 3600 by default.

    Returns:
        An array of vertex indices, first vertex first; or a list, for a graph given by name.

    Raises:
        CycleError: If the graph has a cycle and `dag` is not given. It names one.
        InputError: For a graph or an option that cannot be used, or that the method does not have.
        MethodError: If the method fails.

    >>> import networkx as nx
    >>> steps = nx.DiGraph([("link", "test"), ("compile", "link")])
    >>> topological_order(steps, objective="bandwidth")
    ['compile', 'link', 'test']
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    chosen = find_method(method, Task.ORDER)
    if objective is None and "objective" in chosen.options:
        objective = default_objective(given.graph)
    options |= {"objective": objective, "effort": effort, "start": start}
    chosen.check_options(options)
    if given.graph.undirected and given.rule == "components":
        require_acyclic(given.graph)
    made = apply_rule(given.graph, given.rule)
    if start is not None:
        options["start"] = made.narrow_order(given.order_in(start))
    order = bind(chosen, options, seed, threads)(made.dag)
    return given.order_out(made.widen_order(order))


@overload
def partition(
    graph: ByIndex,
    parts: int | None = ...,
    method: str | None = ...,
    **options: Unpack[PartitionOptions],
) -> Ints: ...
@overload
def partition(
    graph: ByName[Name],
    parts: int | None = ...,
    method: str | None = ...,
    **options: Unpack[PartitionOptions],
) -> dict[Name, int]: ...
@overload
def partition(
    graph: object,
    parts: int | None = ...,
    method: str | None = ...,
    **options: Unpack[PartitionOptions],
) -> Any: ...
@forks_await_first_call
def partition(
    graph: Any,
    parts: int | None = None,
    method: str | None = None,
    *,
    imbalance: float | Literal["least"] | None = None,
    sizes: Sequence[float] | None = None,
    objective: PartitionObjective | None = None,
    transfer_cost: float | None = None,
    effort: float | None = None,
    penalty: float | None = None,
    capacity: Amounts | None = None,
    parameter_limit: Amounts | None = None,
    groups: Iterable[Iterable[Hashable]] | None = None,
    pins: Mapping[Any, int] | None = None,
    seed: int = 1,
    threads: int | None = None,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
    **options: Any,
) -> Any:
    """Split a graph into parts with few edges between them, running from lower parts to higher.

    The options from `objective` to `pins` are those of the refined methods. The paper's spectral
    bisections cut where their vector changes sign, and promise no balance.

    Args:
        graph: As for `topological_order`.
        parts: How many; two, unless `sizes` or a limit sets another number.
        method: A name in `METHODS`; by default "refined-acyc". With `penalty`, or for an
            undirected graph, it is "refined-dir", whose parts need not be acyclic.
        imbalance: The share by which a part may exceed its target; or "least", which makes the
            heaviest part as light as it can. By default it is 0.03, or the least where no parts
            that even are found; an `InputWarning` then says how even they are.
        sizes: Each part's target: vertex counts, which are met exactly, or shares of 1.
        objective: "cut", the default; "volume", which is the data that is sent; "con", the
            conductance of two parts; "bottleneck", the time of the slowest stage of a pipeline; or
            "span", the time that the parts take as jobs that run side by side. The last two use
            at most `parts`, and need no imbalance.
        transfer_cost: For those two: the work that takes as long as sending one unit of size; 0
            by default. Of equally fast results, the one with less volume wins.
        effort: How long the method searches, from 0 to 1000; 1 by default.
        penalty: What a backward edge costs in "refined-dir", over a forward one; 4 by default.
        capacity: The most work in a part, for the fewest parts; or one value for each part.
        parameter_limit: The most bytes of parameters in a part, such as "50MB", or one value for
            each. Without `parts`, it asks for the fewest.
        groups: Lists of vertices that stay together.
        pins: A dict from a vertex to its part.
        seed, threads, weights, dag, columns, reverse, work, size: As for `topological_order`.
        gamma, spectral_priority, executable, timeout: As for `topological_order` too.
        beta: The share of the vertices that Algorithm 2 leaves each side.
        p: Of "spectral-dir-p": above 1 and at most 2; 1.5 by default.

    Returns:
        An array of part numbers from 0; or a dict, for a graph given by name.

    Raises:
        CycleError: If the graph has a cycle, and neither `dag` nor the method allows for it.
        InputError: For a graph or an option that cannot be used, and for limits or pins that no
            partition was found to keep. It says which limits could be met.
        MethodError: If the method fails.

    >>> import numpy as np
    >>> partition(np.eye(6, k=1), sizes=[1, 2, 3]).tolist()
    [0, 1, 1, 2, 2, 2]
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    made = apply_rule(given.graph, given.rule)
    options |= {"objective": objective, "effort": effort, "penalty": penalty, "pins": pins}
    options |= {"capacity": capacity, "parameter_limit": parameter_limit, "groups": groups}
    if method == "exact-acyc" and objective == "cut":
        options["objective"] = None  # which is the only one that it has
    options["transfer_cost"] = transfer_cost
    staged = objective in TIMED_OBJECTIVES
    if staged:
        method = method or "refined-acyc"
        parts = most_stages(made.dag, parts, imbalance, sizes, options)
    elif transfer_cost is not None:
        raise InputError("transfer_cost is for the objectives bottleneck and span; name one")
    method = method or default_partitioner(made.dag, penalty)
    chosen = find_method(method, Task.BIPARTITION, Task.ACYCLIC)
    limits = chosen.check_options({name: options.get(name) for name in LIMITS})
    options |= {name: limits[name] for name in LIMITS if name in limits}
    whole = made.graph.select(made.members)
    balance = requested_balance(whole, parts, imbalance, sizes, options)
    if capacity is None and not (balance.least or balance.open_ended or staged):
        made.require_room(balance.limits, binding=imbalance is not None)
    options |= given.constraints_in(options, made.vertex)
    try:
        part = bind(chosen, options, seed, threads, balance)(made.dag)
    except ImbalanceError as error:
        if imbalance is not None or not balance.imbalance:  # the latter for exact sizes
            raise
        least = "least" if "capacity" in chosen.options else error.least_found
        balance = requested_balance(whole, parts, least, sizes, options)
        part = bind(chosen, options, seed, threads, balance)(made.dag)
        warn_of_imbalance(made.dag, balance, part)
    found = int(part.max(initial=0)) + 1
    if capacity is not None and parts not in (None, found):
        raise InputError(
            f"capacity sets the number of parts, which comes to {found} and not {parts}; leave "
            "parts out, or give a capacity for each part"
        )
    return given.partition_out(np.append(part, np.int32(-1))[made.vertex])


def _warn_of_unknown_sizes(graph: Graph) -> None:
    if graph.doubts.no_sizes:
        warn(f"memory and volume are left out, since {graph.doubts.no_sizes}")


@forks_await_first_call
@naming_misspelt_keywords
def order_metrics(
    graph: Any,
    order: Any,
    *,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
) -> dict[str, float]:
    """Verify a topological order, and return the paper's eight metrics and the two peaks.

    Args:
        graph, weights, columns, reverse, work, size: As for `topological_order`.
        order: Each vertex once, by index or by name.
        dag: With a rule, `backward` is the weight of the edges that run backward. "feedback" and
            "components" take any order, and the other metrics then cover the remaining edges.

    Raises:
        InputError: If a vertex is missing or repeated, or an edge runs backward.

    >>> import numpy as np
    >>> order_metrics(np.triu(np.ones((3, 3))), [0, 1, 2])["bandwidth"]
    2
    >>> order_metrics(np.ones((3, 3)), [0, 1, 2], dag="feedback")["backward"]
    3
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    ours = given.graph
    order = given.order_in(order)
    _warn_of_unknown_sizes(ours)
    if given.rule is None:
        return score_order(ours, verify_order(ours, order))
    if given.rule in CYCLE_RULES:
        order = verify_permutation(ours, order)
        position = inverse(order)
        scores = score_order(ours.with_edges(position[ours.tail] < position[ours.head]), order)
    else:
        made = apply_rule(ours, given.rule)
        narrowed = made.narrow_order(order)
        scores = score_order(made.dag, narrowed)
        ours = ours.select(made.members)
        position = inverse(narrowed)
    backward = ours.weight[position[ours.tail] > position[ours.head]].sum()
    return {**scores, "backward": 0 if ours.undirected else plain(backward)}


@forks_await_first_call
@naming_misspelt_keywords
def partition_metrics(
    graph: Any,
    parts: Any,
    *,
    transfer_cost: float | None = None,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
) -> dict[str, float]:
    """Verify a partition, and return its metrics.

    They are `cut`, `backward`, `volume`, `con`, `rce`, `wi`, `rmce`, `bottleneck` and, if the
    parts are acyclic, `span`.

    Args:
        graph, weights, columns, reverse, work, size: As for `topological_order`.
        parts: The part of each vertex, as a sequence or as a dict by name.
        transfer_cost: For `bottleneck` and `span`, as in `partition`.
        dag: Under "feedback" and "components" all edges count, and under a triangle only its own.

    Raises:
        InputError: If a vertex has no part.

    >>> import numpy as np
    >>> partition_metrics(np.eye(4, k=1), [0, 0, 1, 1])["cut"]
    1
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    _warn_of_unknown_sizes(given.graph)
    made = apply_rule(given.graph, None if given.rule in CYCLE_RULES else given.rule)
    part = verify_partition(made.dag, given.partition_in(parts, made.members))
    cost = OPTIONS["transfer_cost"].check("transfer_cost", transfer_cost or 0)
    scores = score_partition(made.dag, part)
    if not (made.dag.doubts.no_sizes or made.dag.doubts.no_work):
        scores |= time_metrics(made.dag, part, cost)
    return scores


@forks_await_first_call
def lower_bound(
    graph: Any,
    objective: str,
    effort: float = 1.0,
    *,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
    **request: Any,
) -> float:
    """A value that no topological order, or no acyclic partition, gets below.

    A result that equals it is optimal. With fractional weights it may lie a rounding error lower.

    Args:
        graph, weights, dag, columns, reverse, work, size: As for `topological_order`. Under a rule,
            the bound is for its DAG.
        objective: Of an order: "mla", "cut_width", "bandwidth" or "peak_memory". Of a partition:
            "cut", in two parts, "bottleneck" or "span".
        effort: How long it searches for a higher bound, from 0 to 1000. Those of "bandwidth",
            "peak_memory" and "span" take no more.
        imbalance, sizes: For "cut", as in `partition`.
        parts, transfer_cost, groups, pins, parameter_limit: For "bottleneck", as in `partition`.
            The first three are also for "span".

    >>> diamond = [("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")]
    >>> lower_bound(diamond, "peak_memory"), lower_bound(diamond, "cut", imbalance=0)
    (3, 2)
    """
    effort = OPTIONS["effort"].check("effort", effort)
    if objective in _PROVERS:
        request |= {"weights": weights, "dag": dag, "columns": columns, "reverse": reverse}
        request |= {"work": work, "size": size}
        request |= {"effort": effort, **_PROVERS[objective]}
        with proved_bounds() as proved:
            partition(graph, **request)
        return plain(proved.get(objective, 0))
    if objective not in BOUNDS:
        raise unknown("objective with a bound", objective, [*BOUNDS, *_PROVERS])
    for name in request:
        if name not in PartitionOptions.__annotations__ and name != "parts":
            raise unknown_option(name, ["effort"])
        raise InputError(f"{name} is for a partition, and {objective} is of an order")
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    if given.rule == "components":
        raise InputError("there is no bound on orders with cycles in them; use dag='feedback'")
    ours = apply_rule(given.graph, given.rule).dag
    require_acyclic(ours)
    order = priority_order(ours.adjacency, np.zeros(ours.n))
    if effort and objective in ("mla", "cut_width"):  # its cuts show where the search is needed
        order = topological_order(ours, objective=cast(OrderObjective, objective), effort=0)
    return bound_on(ours, objective, order, effort)


class FeedbackEdges(list[tuple[Any, Any]]):
    """The edges whose removal leaves a DAG, each as (tail, head).

    Attributes:
        proved: Whether no lighter set exists for certain.
        bound: A weight that no set gets below. It is this set's own, if that is proved.
    """

    proved = False
    bound: float = 0


@forks_await_first_call
@naming_misspelt_keywords
def feedback_edges(
    graph: Any,
    effort: float = 1.0,
    *,
    weights: bool | str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
) -> FeedbackEdges:
    """Edges of least weight whose removal leaves a DAG. None of them could be put back.

    Their ends are names or indices, like the vertices of an order. In a multigraph each parallel
    edge counts, and is listed. `effort`, from 0 to 1000, says how long the search goes on.

    >>> import networkx as nx
    >>> imports = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a"), ("a", "c")])
    >>> edges = feedback_edges(imports)
    >>> edges, edges.proved, edges.bound
    ([('c', 'a')], True, 1)
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, None)
    ours = given.graph
    found = least_feedback(ours, OPTIONS["effort"].check("effort", effort))
    ends = (given.names_of(end[found.removed]) for end in (ours.tail, ours.head))
    copies = parallel_edges(graph)
    pairs = zip(*ends, strict=True)
    turn = slice(None, None, -1 if reverse else 1)
    edges = FeedbackEdges(pair for pair in pairs for _ in range(copies.get(pair[turn], 1)))
    edges.proved = found.proved
    edges.bound = plain(found.bound)
    return edges
