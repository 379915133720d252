"""A graph from the user's own generator."""

import inspect

from dirspec.formats.objects import as_graph
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.study.runner.importing import import_function
from dirspec.study.sources.entries import Entry, Made, content_checksum


def make(entry: Entry) -> Made:
    """Call the function with its options, and with the seed if it declares one."""
    function, options = import_function(entry["function"]), entry.get("options", {})
    if "seed" in inspect.signature(function).parameters:
        options = {"seed": entry.get("seed", 1), **options}
    given = function(**options)
    passed_over = entry.get("attributes") is False and not isinstance(given, Graph)
    weights = False if passed_over else entry.get("weights")
    if isinstance(given, Graph) and weights is True:
        weights = None
    graph, _ = as_graph(given, Request(weights, work=entry.get("work"), size=entry.get("size")))
    return Made(graph, [content_checksum(graph)])
