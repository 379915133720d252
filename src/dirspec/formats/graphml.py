"""GraphML and GEXF. Nested graphs are flattened, and the document is never held as a tree.

NetworkX's reader drops the nodes of a nested graph, and refuses a mix of edges with and without
direction.
"""

from typing import NamedTuple
from xml.parsers import expat

from dirspec.formats.named import MAX_NESTING, NamedGraph
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line, warn


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    data: dict[str, str]  # what its children say of it, by the name of their key


class _Reader:
    """Handlers of a streaming parser for GraphML and GEXF, which differ only in their words."""

    def __init__(self, request: Request) -> None:
        self.graph = NamedGraph(request)
        self.graphs = 0
        self.gexf = False
        self.open: list[_Element] = []
        self.keys: dict[tuple[str, str], str] = {}  # by owner and id
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "all": {}}
        self.text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.refuse_entity

    def error(self, problem: str) -> InputError:
        return at_line(self.parser.CurrentLineNumber, problem)

    def refuse_entity(self, *_: object) -> None:
        raise self.error("XML entities are not supported; write their text out")

    def vertex(self, element: _Element, key: str, data: dict[str, str] | None = None) -> int:
        if key not in element.attributes:
            raise self.error(f"the attribute '{key}' is missing")
        return self.graph.vertex(element.attributes[key], data)

    def nearest(self, *tags: str) -> _Element:
        found = (element for element in reversed(self.open) if element.tag in tags)
        return next(found, _Element("", {}, {}))

    def owner(self, key: _Element) -> str:
        """Whether a key is declared for nodes, for edges or for all."""
        return key.attributes.get("for") or self.nearest("attributes").attributes.get(
            "class", "all"
        )

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if tag != "nodelabel" and any(outer.tag == "data" for outer in self.open):
            tag = "foreign"
        if not self.open and tag not in ("graphml", "gexf"):
            raise self.error(f"this XML file holds <{name[:40]}>; export it as GraphML or GEXF")
        if len(self.open) > MAX_NESTING:
            raise self.error(f"elements nest deeper than the limit of {MAX_NESTING}")
        self.gexf |= tag == "gexf"
        self.graphs += tag == "graph" and len(self.open) == 1
        if tag == "hyperedge" or self.graphs > 1:
            raise self.error("expected one graph of plain edges; save it on its own")
        element = _Element(tag, attributes, {})
        if tag in ("key", "attribute"):
            key = attributes.get("id", "")
            title = attributes.get("attr.name") or attributes.get("title") or key
            self.keys[self.owner(element), key] = element.data["title"] = title
        elif tag == "node":
            self.vertex(element, "id")
            group = attributes.get("pid") or self.nearest("node").attributes.get("id")
            self.graph.groups.update([group] if group else [])
        elif tag == "graph" and attributes.get("mode") == "dynamic":
            warn("the graph changes with time; the edges of all times are read together")
        self.open.append(element)
        self.text.clear()

    def both_ways(self, edge: dict[str, str]) -> bool:
        graph = self.nearest("graph").attributes
        if self.gexf:
            return edge.get("type", graph.get("defaultedgetype", "undirected")) != "directed"
        usual = str(graph.get("edgedefault", "").lower() != "undirected")
        return edge.get("directed", usual).lower() in ("false", "0")

    def end(self, name: str) -> None:
        element = self.open.pop()
        text = "".join(self.text).strip()
        tag, attributes, data = element
        if tag == "default" and (key := self.nearest("key", "attribute")).tag:
            self.defaults.get(self.owner(key), {})[key.data["title"]] = text
        elif tag in ("data", "attvalue"):
            owner = self.nearest("node", "edge", "graph")
            reference = attributes.get("key") or attributes.get("for") or attributes.get("id", "")
            title = self.keys.get((owner.tag, reference)) or self.keys.get(("all", reference))
            owner.data[title or reference] = attributes.get("value", text)
        elif tag == "nodelabel":  # yEd's
            self.nearest("node").data.setdefault("label", text)
        elif tag in ("node", "edge"):
            inline = {key: attributes[key] for key in ("weight", "label") if key in attributes}
            data = self.defaults["all"] | self.defaults[tag] | inline | data
            if tag == "node":
                self.vertex(element, "id", {"label": data.get("name", "")} | data)
                return
            tail, head = self.vertex(element, "source"), self.vertex(element, "target")
            weight = self.graph.weight(data, self.parser.CurrentLineNumber)
            self.graph.edge(tail, head, weight, self.both_ways(attributes))


def read_xml(text: str, request: Request) -> Graph:
    reader = _Reader(request)
    try:
        reader.parser.Parse(text.lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise at_line(error.lineno, f"broken XML: {expat.ErrorString(error.code)}") from None
    if not reader.graphs:
        raise InputError("the file holds no graph")
    return reader.graph.finish()
