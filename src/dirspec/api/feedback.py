"""The public function that finds the edges whose removal leaves a DAG."""

from collections.abc import Sequence
from typing import Any

from dirspec.formats.request import Request
from dirspec.graph.cycles.feedback import least_feedback
from dirspec.metrics.partition import plain
from dirspec.objects.given import Given
from dirspec.objects.libraries import parallel_edges
from dirspec.options import (
    OPTIONS,
    naming_misspelt_keywords,
)
from dirspec.support.forks import forks_await_first_call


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
