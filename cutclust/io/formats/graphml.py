"""GraphML, also as yEd and Gephi write it."""

import re
from collections.abc import Mapping
from typing import TextIO
from xml.sax.saxutils import quoteattr

from cutclust.graph import Graph, csr_of
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_lines import write_edges
from cutclust.io.formats.elements import DEPTH_LIMIT
from cutclust.io.formats.xml_files import XmlReader, quoted_ids
from cutclust.io.options import Options
from cutclust.io.text._fields import FIELD_LIMIT
from cutclust.io.text.source import Source
from cutclust.partition import Labels


def read_graphml(source: Source, options: Options) -> Arcs:
    """Vertices are named by their ids, or by their labels where an editor has made the ids up."""
    reader = _Reader(source, options)
    reader.parse()
    elements = reader.elements
    are_ids_serial = all(re.fullmatch(r"n\d+(::n\d+)*", name) for name in elements.numbers)
    is_from_gephi = reader.label_key == "label"
    return elements.finish("GraphML", are_ids_serial or is_from_gephi, reader.is_directed)


class _Reader(XmlReader):
    root = "GraphML"

    def __init__(self, source: Source, options: Options) -> None:
        super().__init__(source, options)
        self.label_key: str | None = None
        self._attributes: dict[str, str | None] = {}  # by key; None if it cannot be the weight
        self._key = ""  # the last one declared or used
        self._text: str | None = None  # of the open element, if it is of use
        self._vertex = 0  # the last one begun

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, value = name.rpartition(":")[2] if ":" in name else name, 0
        parent, inherited = self.open[-1]
        if self._text is not None:
            if parent == "other" and self._text.strip():  # yEd puts more elements after a label
                self.elements.labels[self._vertex] = self._text.strip()
            self._text = self.parser.CharacterDataHandler = None
        if len(self.open) >= DEPTH_LIMIT:
            raise self.too_deep()
        if parent in ("data", "default", "other"):
            if tag == "NodeLabel" and self._vertex not in self.elements.labels:  # of yEd
                self._listen()
            tag = "other"
        elif tag == "data":
            key = self._key = attributes.get("key", "")
            if parent == "edge" and key not in self._attributes:  # never declared
                self._attributes[key] = key if self.elements.wants(key) else None
            is_label = parent == "node" and key == self.label_key
            if is_label or (parent == "edge" and self._attributes[key]):
                self._listen()
        elif tag == "edge":
            ends = attributes.get("source"), attributes.get("target")
            value = self.elements.add_edge(*ends, self.line())
            own = attributes.get("directed")
            self.elements.is_directed.append(own in ("true", "1") if own else inherited)
        elif tag == "node":
            value = self._vertex = self.elements.add_vertex(attributes.get("id"), self.line())
        elif tag == "default" and parent == "key" and self._attributes.get(self._key):
            self._listen()
        elif tag == "key":
            self._declare(attributes)
        elif tag == "graph":
            value = attributes.get("edgedefault") == "directed"
            if parent == "graphml":
                self.count_graph(bool(value))
        elif tag == "hyperedge":
            raise self.error("a hyperedge is no edge of a graph")
        self.open.append((tag, value))

    def _declare(self, attributes: dict[str, str]) -> None:
        self._key = attributes.get("id", "")
        name, owner = attributes.get("attr.name", self._key), attributes.get("for", "all")
        if owner in ("edge", "all"):
            self._attributes[self._key] = name if self.elements.wants(name) else None
        if owner in ("node", "all") and (
            name.lower() == "name" or (name.lower() == "label" and not self.label_key)
        ):
            self.label_key = self._key

    def _listen(self) -> None:
        self._text, self.parser.CharacterDataHandler = "", self._characters

    def _characters(self, text: str) -> None:
        self._text = (self._text or "") + text
        if len(self._text) > FIELD_LIMIT:
            raise self.error("a value is longer than the limit of 1 MiB")

    def end(self, name: str) -> None:
        self.open.pop()
        if (text := self._text) is None:
            return
        self._text = self.parser.CharacterDataHandler = None
        if text.strip():
            parent, owner = self.open[-1]
            if parent == "edge":
                self.elements.set_value(owner, self._attributes[self._key] or "", text)
            elif parent == "key":
                self.elements.defaults[self._attributes[self._key] or ""] = text
            else:
                self.elements.labels[owner if parent == "node" else self._vertex] = text.strip()


def write_graphml(file: TextIO, graph: Graph, attributes: Mapping[str, Labels]) -> None:
    """The attributes are whole numbers, aligned with the graph's names."""
    labels = list(attributes.values())
    ids = quoted_ids(graph)
    # NetworKit takes no other type for a weight.
    is_long = graph.resolution == 1 and csr_of(graph).weights.max(initial=0) > 2**53
    kind = "long" if is_long else "double"
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    for i, name in enumerate(map(quoteattr, attributes)):
        file.write(f'<key id="c{i}" for="node" attr.name={name} attr.type="int"/>\n')
    file.write(f'<key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>\n')
    file.write('<graph edgedefault="undirected">\n')
    data = "".join(f'<data key="c{i}">{{}}</data>' for i in range(len(labels)))
    file.writelines(map(f"<node id={{}}>{data}</node>\n".format, ids, *labels))
    edge = '<edge source={0} target={1}><data key="weight">{2}</data></edge>\n'
    write_edges(file, graph, ids, edge)
    file.write("</graph>\n</graphml>\n")
