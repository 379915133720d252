"""GraphML. Nested graphs are flattened, and the attribute "weight" is the only one read."""

from xml.parsers import expat

from dirspec.formats.named import MAX_NESTING, NamedGraph
from dirspec.formats.numbers import parse_weight
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line


class _Reader:
    """Handlers for a streaming parser, so that the document is never held as a tree."""

    def __init__(self, weights: bool) -> None:
        self.weights, self.graph, self.graphs = weights, NamedGraph(), 0
        self.open: list[tuple[str, dict[str, str]]] = []
        self.weight_keys: set[str | None] = set()
        self.defaults: dict[str, str] = {}
        self.text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.refuse_entity

    def error(self, problem: str) -> InputError:
        return at_line(self.parser.CurrentLineNumber, problem)

    def refuse_entity(self, *_: object) -> None:
        raise self.error("XML entities are not supported; write their text out")

    def vertex(self, attributes: dict[str, str], key: str) -> int:
        if key not in attributes:
            raise self.error(f"the attribute '{key}' is missing")
        return self.graph.vertex(attributes[key])

    def weight(self, tag: str, attributes: dict[str, str]) -> float:
        text = attributes.get("weight") or self.defaults.get(tag) or self.defaults.get("all")
        return parse_weight(text, self.parser.CurrentLineNumber) if text and self.weights else 1.0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if any(outer == "data" for outer, _ in self.open):
            tag = "foreign"
        if not self.open and tag != "graphml":
            raise self.error(f"this XML file holds <{name[:40]}>; export the graph as GraphML")
        if len(self.open) > MAX_NESTING:
            raise self.error(f"elements nest deeper than the limit of {MAX_NESTING}")
        self.graphs += tag == "graph" and len(self.open) == 1
        if tag == "hyperedge" or self.graphs > 1:
            raise self.error("expected one graph of plain edges; save it on its own")
        if (
            tag == "key"
            and attributes.get("attr.name", attributes.get("id", "")).lower() == "weight"
        ):
            self.weight_keys.add(attributes.get("id"))
        if tag == "node":
            self.vertex(attributes, "id")
        self.open.append((tag, attributes))
        self.text.clear()

    def end(self, name: str) -> None:
        tag, attributes = self.open.pop()
        outer = self.open[-1][1] if self.open else {}
        if tag == "default" and outer.get("id") in self.weight_keys:
            self.defaults[outer.get("for", "all")] = "".join(self.text).strip()
        elif tag == "data" and attributes.get("key") in self.weight_keys:
            outer["weight"] = "".join(self.text).strip()
        elif tag == "node":
            self.graph.sizes[self.vertex(attributes, "id")] = self.weight(tag, attributes)
        elif tag == "edge":
            usual = str(outer.get("edgedefault", "").lower() != "undirected")
            both_ways = attributes.get("directed", usual).lower() in ("false", "0")
            tail, head = self.vertex(attributes, "source"), self.vertex(attributes, "target")
            self.graph.edge(tail, head, self.weight(tag, attributes), both_ways)


def read_graphml(text: str, weights: bool) -> Graph:
    reader = _Reader(weights)
    try:
        reader.parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        raise at_line(error.lineno, f"broken XML: {expat.ErrorString(error.code)}") from None
    if not reader.graphs:
        raise InputError("the file holds no graph")
    return reader.graph.finish(weights)
