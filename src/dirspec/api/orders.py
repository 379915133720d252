"""The public function that orders a DAG."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Unpack, overload

from dirspec.formats.request import Request
from dirspec.graph.dag_rules import apply_rule
from dirspec.graph.toposort import require_acyclic
from dirspec.methods import Task, find_method
from dirspec.objects.given import Given
from dirspec.options import (
    OrderObjective,
)
from dirspec.running import bind, default_objective
from dirspec.signatures import ByIndex, ByName, Name, OrderOptions
from dirspec.support.arrays import Ints
from dirspec.support.forks import forks_await_first_call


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
        threads: How many to use; by default one for each core. It never changes a result.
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
