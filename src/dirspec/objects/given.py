"""A graph as a Python program gave it, and results in that program's own names."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from dirspec.formats.request import Request
from dirspec.graph.dag_rules import check_rule
from dirspec.graph.digraph import Graph
from dirspec.graph.verify import most_parts, whole_numbers
from dirspec.objects.graphs import as_graph
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError


class Given(NamedTuple):
    graph: Graph
    by_name: bool  # whether the caller speaks of vertices by name, or by index
    rule: str | None

    @classmethod
    def of(cls, graph: Any, request: Request, dag: str | None) -> "Given":
        ours, by_name = as_graph(graph, request)
        rule = ("components" if ours.whole_cycles else None) if dag is None else check_rule(dag)
        return cls(ours.reversed() if request.reverse else ours, by_name, rule)

    def indices(self, names: Iterable[Hashable]) -> list[int]:
        try:
            return [self.graph.index_of[name] for name in names]
        except (KeyError, TypeError) as error:
            raise InputError(f"the graph has no vertex {error}; is this the right graph?") from None

    def names_of(self, vertices: Ints) -> list[Any]:
        names = self.graph.names if self.by_name else range(self.graph.n)
        return [names[v] for v in vertices.tolist()]

    def order_in(self, order: Any) -> Any:
        """Turn the caller's order into vertex indices. For a `Graph`, an integer is an index."""
        if self.by_name:
            return self.indices(order)
        is_numbers = getattr(getattr(order, "dtype", None), "kind", "O") in "biuf"
        if is_numbers or not self.graph.named or not isinstance(order, Iterable):
            return order
        vertices = list(order)
        found = iter(self.indices([v for v in vertices if not isinstance(v, Real)]))
        return [v if isinstance(v, Real) else next(found) for v in vertices]

    def order_out(self, order: Ints) -> Any:
        return self.names_of(order) if self.by_name else order

    def partition_in(self, parts: Any, members: Ints) -> Any:
        """Turn the caller's partition, a sequence or a mapping, into the `members`' parts."""
        if hasattr(parts, "to_dict") and (self.by_name or parts.index.dtype.kind == "O"):
            parts = parts.to_dict()  # a pandas Series
        if not isinstance(parts, Mapping):
            part = whole_numbers(parts, "a partition")
            return part[members] if len(part) == self.graph.n else part
        by_vertex = dict(zip(self.indices(parts.keys()), dict(parts).values(), strict=True))
        if missing := set(members.tolist()) - by_vertex.keys():
            name = self.graph.names[min(missing)]
            raise InputError(f"vertex {name} has no part; give each vertex one")
        return [by_vertex[v] for v in members.tolist()]

    def _vertex(self, given: Any, what: str, by_text: Mapping[str, int]) -> int:
        """The vertex that a pin or a group means. In a `Graph`, a number is an index."""
        graph = self.graph
        if self.by_name or not isinstance(given, Real):
            as_text = not self.by_name and isinstance(given, str) and given not in graph.index_of
            return by_text[given] if as_text and given in by_text else self.indices([given])[0]
        (index,) = whole_numbers(np.array([given]), what).tolist()
        if not 0 <= index < graph.n:
            raise InputError(
                f"{what} has the index {index}, but the graph's are 0 to {graph.n - 1}; give a "
                "name as text"
            )
        if by_text.get(str(index), index) != index:
            raise InputError(
                f"{index} in {what} could be the vertex named {index}, or the one at that index, "
                f'which is named {graph.names[index]}; give the name as text: "{index}" or '
                f'"{graph.names[index]}"'
            )
        return int(index)

    def _vertices(
        self, names: Any, vertex: Ints, what: str, by_text: Mapping[str, int]
    ) -> list[int]:
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise InputError(f"{what} needs collections of vertices, not {names!r}")
        indices = [self._vertex(name, what, by_text) for name in sorted(names, key=repr)]
        if (vertex[indices] < 0).any():
            raise InputError(f"{what} names a vertex that the rule for cycles left out")
        return list(vertex[indices].tolist())

    def constraints_in(self, options: Mapping[str, Any], vertex: Ints) -> dict[str, Any]:
        """Check the options `groups` and `pins`, and renumber their vertices by `vertex`."""
        groups = options.get("groups")
        pins = options.get("pins")
        found = dict[str, Any]()
        names = () if groups is None and pins is None else self.graph.names
        by_text = {str(name): v for v, name in enumerate(names)}
        if isinstance(groups, Mapping):
            raise InputError("groups must be a list of lists of vertices, not a dict")
        if groups is not None:
            lists = groups if isinstance(groups, Iterable) else [groups]
            found["groups"] = [self._vertices(group, vertex, "groups", by_text) for group in lists]
        if pins is not None and not isinstance(pins, Mapping):
            raise InputError("pins must be a dict from a vertex to its part")
        for name, part in (pins or {}).items():
            if not isinstance(part, Integral) or not 0 <= int(part) < most_parts(self.graph):
                raise InputError(
                    f"{name} is pinned to {part!r}; number the parts 0, 1, 2 and so on"
                )
            (v,) = self._vertices([name], vertex, "pins", by_text)
            if found.setdefault("pins", {}).setdefault(v, int(part)) != part:
                raise InputError(
                    f"{name} is on a cycle with a vertex that is pinned to another part"
                )
        return found

    def partition_out(self, part: Ints) -> Any:
        """Return a partition as the caller gave the graph: as an array, or as a dict by name.

        A vertex that a rule left out is in part −1, or missing from a dict.
        """
        if not self.by_name:
            return part
        return {name: p for name, p in zip(self.graph.names, part.tolist(), strict=True) if p >= 0}
