"""GraphML, through expat. A document type's own declarations are refused, so nothing expands."""

import re
from collections.abc import Mapping
from typing import TextIO
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from cutclust.graph import Graph
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_lines import distinct_texts, write_edges
from cutclust.io.formats.elements import DEPTH_LIMIT, Elements
from cutclust.io.options import Options
from cutclust.io.text._fields import FIELD_LIMIT
from cutclust.io.text.source import Source, excerpt
from cutclust.partition import Labels

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
START = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml[\s>])", re.IGNORECASE)
TAG_LIMIT = 4 << 20


def read_graphml(source: Source, options: Options) -> Arcs:
    """Vertices are named by their ids, or by their labels where the ids are just n0, n1, ..."""
    reader = _Reader(source, options)
    parser, size, is_started = reader.parser, 0, False
    try:
        for chunk in source.chunks():
            if not is_started:  # XML allows nothing before its declaration
                reader.n_skipped += chunk[: len(chunk) - len(chunk.lstrip())].count(b"\n")
                chunk = chunk.lstrip()
                is_started = bool(chunk)
            parser.Parse(chunk, False)
            size += len(chunk)
            if size - parser.CurrentByteIndex > TAG_LIMIT:
                raise reader.error(f"a tag is longer than the limit of {TAG_LIMIT >> 20} MiB")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise reader.error(
            f"this is not well-formed XML ({expat.ErrorString(error.code)})"
        ) from None
    if not reader.n_graphs:
        raise source.error("there is no <graph> element")
    elements = reader.elements
    are_ids_serial = all(re.fullmatch(r"n\d+", identifier) for identifier in elements.numbers)
    return elements.finish("GraphML", are_ids_serial, reader.is_directed)


class _Reader:
    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.elements = source, Elements(source, options)
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        self.n_skipped = self.n_graphs = 0
        self.is_directed = False
        self._open: list[tuple[str, int]] = []  # tags, each with its vertex, edge or direction
        self._weight_keys: dict[str, str] = {}  # the attribute of each key that may be the weight
        self._label_key: str | None = None
        self._key = ""  # the last one declared or used
        self._text: str | None = None  # of the open <data> or <default>, if it is of use

    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.n_skipped

    def error(self, problem: str) -> ValueError:
        return self.source.error(problem, self._line())

    def _doctype(self, name: str, system: str | None, public: str | None, declares: bool) -> None:
        if declares:
            raise self.error("XML that declares entities can expand without end, and is refused")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, value = name.rpartition(":")[2], 0
        parent, inherited = self._open[-1] if self._open else ("", 0)
        self._text = None
        if not parent and tag != "graphml":
            raise self.error(f"this is XML with the root {excerpt(name)}, not GraphML")
        if len(self._open) >= DEPTH_LIMIT:
            raise self.error(f"elements nest deeper than the limit of {DEPTH_LIMIT}")
        if parent in ("data", "default", "other"):
            tag = "other"
        elif tag == "edge":
            ends = attributes.get("source"), attributes.get("target")
            value = self.elements.add_edge(*ends, self._line())
            own = attributes.get("directed")
            self.elements.is_directed.append(own in ("true", "1") if own else bool(inherited))
        elif tag == "node":
            value = self.elements.add_vertex(attributes.get("id"), self._line())
        elif tag == "data":
            self._key = attributes.get("key", "")
            is_weight = parent == "edge" and self._key in self._weight_keys
            if is_weight or (parent == "node" and self._key == self._label_key):
                self._text = ""
        elif tag == "default" and parent == "key" and self._key in self._weight_keys:
            self._text = ""
        elif tag == "key":
            self._declare(attributes)
        elif tag == "graph":
            value = attributes.get("edgedefault") == "directed"
            if parent == "graphml":
                self.n_graphs, self.is_directed = self.n_graphs + 1, bool(value)
            if self.n_graphs > 1:
                raise self.error("a second graph begins; keep one to a file")
        elif tag == "hyperedge":
            raise self.error("a hyperedge is no edge of a graph")
        self._open.append((tag, value))

    def _declare(self, attributes: dict[str, str]) -> None:
        self._key = attributes.get("id", "")
        name, owner = attributes.get("attr.name", self._key).lower(), attributes.get("for", "all")
        if owner in ("edge", "all") and self.elements.wants(name):
            self._weight_keys[self._key] = name
        if owner in ("node", "all") and (
            name == "name" or (name == "label" and not self._label_key)
        ):
            self._label_key = self._key

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text += text
            if len(self._text) > FIELD_LIMIT:
                raise self.error("a value is longer than the limit of 1 MiB")

    def _end(self, name: str) -> None:
        self._open.pop()
        text, self._text = self._text, None
        if text and text.strip():
            parent, owner = self._open[-1]
            if parent == "node":
                self.elements.labels[owner] = text.strip()
            elif parent == "edge":
                self.elements.set_value(owner, self._weight_keys[self._key], text)
            else:
                self.elements.defaults[self._weight_keys[self._key]] = text


def write_graphml(file: TextIO, graph: Graph, attributes: Mapping[str, Labels]) -> None:
    """The attributes are whole numbers, aligned with the graph's names."""
    labels = list(attributes.values())
    texts = distinct_texts(list(map(str, graph.names)), graph.names)
    for text in filter(_NOT_XML.search, texts):
        raise ValueError(f"XML cannot hold the name {text!r}; choose another format")
    ids = list(map(quoteattr, texts))
    kind = "long" if graph.resolution == 1 else "double"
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
