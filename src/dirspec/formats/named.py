"""Collecting a graph whose vertices have names and attributes."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from dirspec.formats.amounts import (
    Amount,
    Column,
    ParseNumber,
    could_count,
    find_amounts,
    has_header,
    require_picks,
    with_amounts,
)
from dirspec.formats.numbers import as_weight
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.arrays import inverse
from dirspec.support.errors import InputError, warn

MAX_NESTING = 100  # far beyond real files, and well within Python's stack
MAX_MULTIPLIED = 20_000_000
_AMOUNT = re.compile("size|bytes|cost|volume|data|value|capacity|count", re.IGNORECASE)
Attributes = Mapping[Any, Any]
_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}")
_INTEGER = re.compile(r"-?[0-9]{1,100}")


class Markup(str):
    """A DOT label that was written as HTML."""


def _lookup(attributes: Attributes, name: str) -> Any:
    """Look an attribute up, whatever the case of its name. A blank value counts as None."""
    value = attributes.get(name)
    if value is None:
        value = next((v for k, v in attributes.items() if str(k).lower() == name.lower()), None)
    return None if isinstance(value, str) and not value.strip() else value


def _first_of(attributes: Attributes, names: Sequence[Any]) -> Any:
    return next((attributes[name] for name in names if name in attributes), None)


def warn_of_twins(names: Sequence[str]) -> None:
    """Warn of two names that differ only in case, Unicode form or a decimal point.

    One number that is written with an exponent and without is refused, since it cuts a path in two.
    """
    joined = "\0".join(names) + "\0"
    if "e+" in joined or "E+" in joined:
        in_full = {f"{Decimal(name):f}": name for name in names if _EXPONENT.fullmatch(name)}
        if twins := sorted(in_full.keys() & set(names)):
            raise InputError(
                f"{in_full[twins[0]]} and {twins[0]} are one number, written in two ways; write "
                "all ids in full, in R with options(scipen = 99)"
            )
    folded = unicodedata.normalize("NFKC", joined).casefold().replace(".0\0", "\0")
    if folded == joined:
        return
    keys = folded.split("\0")[:-1]
    if len(set(keys)) < len(keys) == len(names):
        twin = Counter(keys).most_common(1)[0][0]
        one, other, *_ = (name for name, key in zip(names, keys, strict=True) if key == twin)
        differ = "differ only in case, Unicode form or a decimal point"
        warn(f"{one} and {other} are two vertices that {differ}; if one, spell them alike")


def named_by_labels(graph: Graph) -> Graph:
    """The graph with its labels for names.

    Vertices that share a label stay apart: each gains its old name, in brackets.
    """
    if graph.captions is None:
        warn("there are no labels, so the vertices keep their names")
        return graph
    uses = Counter(graph.captions)
    pairs = zip(graph.captions, graph.names, strict=True)
    names = [str(label) if uses[label] == 1 else f"{label} [{name}]" for label, name in pairs]
    if len(set(names)) < graph.n:
        raise InputError("the labels do not tell the vertices apart; leave --labels out")
    if shared := [label for label, count in uses.items() if count > 1]:
        warn(f"several vertices have the label '{shared[0]}'; each keeps its own name in brackets")
    return replace(graph, labels=names)


def group_error(name: str) -> InputError:
    return InputError(
        f"an edge ends at the group or subgraph {name[:60]}; link its members instead"
    )


class NamedGraph:
    """Collects named vertices and edges, and makes a `Graph` of them.

    Vertices are numbered by value if all names are integers, else by first appearance.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        self.index: dict[Any, int] = {}
        self.attributes: dict[int, dict[Any, Any]] = {}
        self.tails = array("i")
        self.heads = array("i")
        self.weights = array("d")
        self.one_way = self.weighted = False
        self.groups: set[Hashable] = set()  # names that stand for several vertices
        self.multiplied = 0  # the edges that links between two groups have given
        self.offered: dict[Any, Any] = {}  # the attributes that could have been the weight
        self.parse_number: ParseNumber = as_weight  # a table may have decimal commas
        self.other_headers: list[Any] = []  # of a table, which a message offers as amounts
        self.lines: dict[int, int] = {}  # of the vertices that have a row in a table

    def vertex(self, name: Hashable, attributes: Attributes | None = None) -> int:
        v = self.index.setdefault(name, len(self.index))
        if attributes:
            self.attributes.setdefault(v, {}).update(attributes)
        return v

    def weight(self, attributes: Attributes, line: int = 0) -> float:
        if not (attributes and self.request.own_weights):
            return 1.0
        value = _lookup(attributes, self.request.weight_name)
        if value is None:
            self.offered.update(attributes)
            return 1.0
        self.weighted = True
        return as_weight(value, line)

    def edge(self, tail: int, head: int, weight: float = 1.0, both_ways: bool = False) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.weights.append(weight)
        self.one_way |= not both_ways
        if both_ways and tail != head:
            self.tails.append(head)
            self.heads.append(tail)
            self.weights.append(weight)

    def make_room(self, tails: int, heads: int) -> None:
        """Count the edges of a link between two groups of vertices, and refuse too many in all."""
        if min(tails, heads) > 1:
            self.multiplied += tails * heads
        if self.multiplied > MAX_MULTIPLIED:
            raise InputError(
                f"links between groups of vertices give more edges than the limit of "
                f"{MAX_MULTIPLIED:,}; join such groups through one vertex"
            )

    def _amounts(self, order: list[int]) -> dict[str, Amount]:
        """Read the vertices' work and sizes, and refuse a request for weights that are absent."""
        request = self.request
        if not request.own_weights:
            return {}
        on_edges = [name for name in self.offered if _AMOUNT.fullmatch(str(name))]
        if on_edges and not self.weighted and request.weights is True:
            raise request.no_weights(on_edges)  # or the edges would lose them in silence
        amounts = find_amounts(self._columns(order), request, self.parse_number)
        if isinstance(request.weights, str):
            found = has_header([amount.header for amount in amounts.values()], request.weights)
        else:
            found = bool(amounts)
        if request.weights and self.tails and not (self.weighted or found):
            raise request.no_weights(dict.fromkeys([*self.offered, *self._attribute_names()]))
        return amounts

    def _attribute_names(self) -> list[Any]:
        names = (name for attributes in self.attributes.values() for name in attributes)
        return list(dict.fromkeys([*names, *self.other_headers]))

    def _columns(self, order: list[int]) -> list[Column]:
        """The attributes that could be amounts. Names that differ only in case are one."""
        names = [name for name in self._attribute_names() if could_count(name, self.request)]
        spellings: dict[str, list[Any]] = {}
        for name in names:
            spellings.setdefault(str(name).lower(), []).append(name)
        lines = [self.lines.get(v, 0) for v in order] if self.lines else []
        columns = []
        for alike in spellings.values():
            cells = [_first_of(self.attributes.get(v, {}), alike) for v in order]
            columns.append(Column(alike[0], cells, lines))
        return columns

    def _refuse_edges_at_groups(self) -> None:
        """Refuse an edge that ends at a group, since it would bind none of the group's members."""
        ends = {*self.tails, *self.heads} if self.groups else set()
        if linked := sorted(str(name) for name in self.groups if self.index.get(name) in ends):
            raise group_error(linked[0])

    def finish(self, *, keep_order: bool = False, check_names: bool = True) -> Graph:
        names = list(self.index)
        n = len(self.index)
        check_size(n, len(self.tails))
        self._refuse_edges_at_groups()
        order = np.arange(n)
        if not keep_order and all(_INTEGER.fullmatch(str(name)) for name in names):
            order = np.array(sorted(range(n), key=lambda v: int(names[v])), np.int64)
        elif check_names and all(isinstance(name, str) for name in names):
            warn_of_twins(names)
        number = inverse(order)
        amounts = self._amounts(order.tolist())
        graph = Graph.from_edges(
            n,
            number[np.asarray(self.tails)],
            number[np.asarray(self.heads)],
            self.weights if self.weighted or self.request.weights else None,
            names=[names[v] for v in order.tolist()],
        )
        graph = with_amounts(graph, amounts)
        require_picks(graph, self.request, self._attribute_names())
        if graph.headers.size.lower() == "size" and not (self.lines or self.request.size):
            graph = replace(graph, incidental_sizes=True)  # drawings use that attribute too
        labels = {v: _lookup(attributes, "label") for v, attributes in self.attributes.items()}
        captions = None
        if any(label is not None for label in labels.values()):
            shown = (names[v] if labels.get(v) is None else labels[v] for v in order.tolist())
            captions = [label if isinstance(label, str) else str(label) for label in shown]
        undirected = graph.m > 0 and not self.one_way
        return replace(graph, captions=captions, undirected=undirected)
