"""Tables and summaries for a terminal."""

import json
import math
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dirspec.formats.results import spell
from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import part_loads, plain
from dirspec.support.arrays import Ints
from dirspec.support.errors import counted

_USEFUL = 2  # a value that is more times its bound may still be near the optimum
_ROUNDING = 1e-8  # with fractional weights, a finished search leaves its bound this much lower
IN_WORDS = {
    "mla": "total edge length",
    "bandwidth": "longest edge",
    "median_edge_length": "median edge length",
    "cut_width": "widest cut between steps",
    "median_edge_cut": "median cut between steps",
    "total_reuse": "total reuse distance",
    "max_reuse": "longest reuse distance",
    "median_reuse": "median reuse distance",
    "peak_live": "peak held between steps",
    "peak_memory": "peak memory",
    "cut": "cut",
    "backward": "backward edges",
    "volume": "volume of data sent",
    "con": "conductance",
    "rce": "share of edges cut",
    "wi": "imbalance",
    "rmce": "share of the cut that is misaligned",
    "bottleneck": "time of the slowest part",
    "span": "time of the parts as jobs",
}
_SHOWN = 20  # vertices of a component


def print_reading(graph: Graph) -> None:
    if graph.reading:
        print(graph.reading, file=sys.stderr)


def what_counted(graph: Graph) -> str:
    """Say where the work, the sizes and the edges' weights come from."""
    if graph.doubts.no_work:
        work = "the work is unknown"
    elif graph.headers.work:
        work = f"work from {graph.headers.work!r}"
    elif (graph.vertex_weight == 1).all():
        work = "each task counts 1"
    else:
        work = "work from the file's own figures"

    if graph.doubts.no_sizes:
        sizes = "the sizes are unknown"
    elif graph.headers.size:
        sizes = f"sizes from {graph.headers.size!r}"
    elif (graph.size == 1).all():
        sizes = "each result counts 1"
    elif graph.vertex_size is None:
        sizes = "the same weights serve as sizes"
    else:
        sizes = "sizes from the file's own figures"

    edges = "each edge counts 1" if (graph.weight == 1).all() else "edges count with their weights"
    return f"{work}; {sizes}; {edges}"


def show(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 100 else f"{round(value, 2):.12g}"
    return ", ".join(map(show, value)) if isinstance(value, list | tuple) else str(value)


def some(values: Sequence[float]) -> str:
    return show(list(values[:16])) + (", ..." if len(values) > 16 else "")


def _aligned(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Lay rows out as the lines of a table.

    Numbers align right, and a cell that a row lacks stays empty.
    """
    columns = []
    for name in dict.fromkeys(name for row in rows for name in row):
        cells = [name, *(show(row.get(name, "")) for row in rows)]
        numeric = any(isinstance(row.get(name), int | float) for row in rows)
        align = str.rjust if numeric else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    return ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]


def print_table(rows: Sequence[Mapping[str, Any]], as_json: bool) -> None:
    print(json.dumps(rows, indent=2) if as_json else "\n".join(_aligned(rows)))


def part_table(graph: Graph, part: Ints) -> list[str]:
    """The work, the parameters and the bytes sent of each part, and which are estimates."""
    loads = part_loads(graph, part)
    reasons = "; ".join(graph.doubts.reasons())
    columns = {"part": np.arange(len(loads.work)), "work": loads.work}
    columns |= {"parameters": loads.parameters}
    columns |= {} if graph.doubts.no_sizes else {"bytes sent": loads.sent}
    rows = [{name: plain(column[p]) for name, column in columns.items()} for p in columns["part"]]
    remarks = [f"these are estimates: {reasons}"] if reasons else []
    return [f"  {line}" for line in _aligned(rows)] + remarks


def memory_remark(graph: Graph) -> str:
    """Say what the printed peaks of memory count for this graph, or why they are estimates."""
    if graph.doubts.rough_sizes:
        return f"the peaks are only estimates: {graph.doubts.rough_sizes}"
    if graph.values is None:
        return "this counts one result for each vertex, held until its last successor has run"
    return "this counts each value from its producer to its last reader, without inputs and weights"


def print_facts(facts: Mapping[str, Any], as_json: bool) -> None:
    width = max(map(len, facts))
    lines = (f"{name:{width}}  {show(value)}" for name, value in facts.items())
    print(json.dumps(facts, indent=2) if as_json else "\n".join(lines))


def metric_lines(values: Mapping[str, str]) -> list[str]:
    """A line for each metric: what it is in words, its key in brackets, and its value."""
    titles = [IN_WORDS[name] + (f" ({name})" if IN_WORDS[name] != name else "") for name in values]
    width = max(map(len, titles), default=0)
    return [
        f"{title:{width}}  {value}" for title, value in zip(titles, values.values(), strict=True)
    ]


def changes(before: Mapping[str, float], after: Mapping[str, float], names: Sequence[str]) -> str:
    """A line for each metric, from its old value to its new one."""
    values = {}
    for name in filter(before.__contains__, names):
        old, new = before[name], after[name]
        change = f" ({new / old - 1:+.0%})" if old and old != new else ""
        values[name] = f"{show(old)} -> {show(new)}{change}"
    return "\n".join(f"  {line}" for line in metric_lines(values))


def _listed(names: Sequence[Any], joint: str) -> str:
    return joint.join(map(spell, names))


def print_cycles(found: Mapping[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(found, indent=2))
        return
    for number, component in enumerate(found["components"], 1):
        vertices = component["vertices"]
        cycle = component["shortest_cycle"]
        print(f"component {number}: {len(vertices):,} vertices, {component['edges']:,} edges")
        more = ", ... (--json lists all)" if len(vertices) > _SHOWN else ""
        print(f"  vertices: {_listed(vertices[:_SHOWN], ', ')}{more}")
        print(f"  shortest cycle: {_listed([*cycle, cycle[0]], ' -> ')}")
        print(*(f"  remove: {_listed(edge, ' -> ')}" for edge in component["remove"]), sep="\n")
    verdict = "The graph has no cycle."
    if removed := len(found["remove"]):
        weight = f", of weight {show(found['weight'])}," if found["weight"] != removed else ""
        doubt = f"not proved to be the least; no set weighs under {show(plain(found['bound']))}"
        proof = "proved least" if found["proved_least"] else doubt
        verdict = f"Removing {counted(removed, 'edge')}{weight} leaves a DAG. That is {proof}."
    print(verdict + (f" {counted(found['loops'], 'loop')} ignored." if found["loops"] else ""))


def verdict(objective: str, value: float, bound: float) -> str:
    """Say how far a value can be from the optimum, given a lower bound.

    Sums of fractions have rounding errors, so a tiny gap between them counts as none.
    """
    objective = f"the {IN_WORDS[objective]}"
    if value <= bound:
        return f"{objective} is proved optimal"
    if value <= bound * (1 + _ROUNDING * bool(value % 1 or bound % 1)):
        return f"{objective} is proved optimal, but for rounding in the ninth digit"
    if value > _USEFUL * bound:
        return f"no useful bound on {objective} is known"
    excess = max(math.ceil(1000 * (value / bound - 1)), 1) / 10
    return f"{objective} is at most {excess:g}% above the optimum (lower bound {show(bound)})"
