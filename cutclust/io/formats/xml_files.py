"""XML through expat, within limits. A document type's own declarations are refused."""

import re
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from cutclust.graph import Graph
from cutclust.io.formats.edge_lines import distinct_texts
from cutclust.io.formats.elements import DEPTH_LIMIT, Elements
from cutclust.io.options import Options
from cutclust.io.text.source import FileFormatError, Source, excerpt

TAG_LIMIT = 4 << 20
START = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|html|gxl|graph)[\s>])", re.I)

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ROOT = re.compile(rb"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)")


def root_of(source: Source) -> str:
    """The first tag, in lower case."""
    match = _ROOT.search(re.sub(rb"(?s)<!--.*?(-->|$)", b"", source.sample))
    return match[1].decode().lower() if match else ""


class XmlReader:
    """A subclass handles the start and end of each element, and keeps `open` up to date."""

    root = ""

    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.elements = source, Elements(source, options)
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start_root, self.end
        self.open: list[tuple[str, int]] = []  # tags, each with its vertex, edge or direction
        self.n_skipped = self.n_graphs = 0
        self.is_directed = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        self.open.pop()

    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.n_skipped

    def error(self, problem: str) -> FileFormatError:
        return self.source.error(problem, self.line())

    def too_deep(self) -> FileFormatError:
        return self.error(f"elements nest deeper than the limit of {DEPTH_LIMIT}")

    def count_graph(self, is_directed: bool) -> None:
        self.n_graphs, self.is_directed = self.n_graphs + 1, is_directed
        if self.n_graphs > 1:
            raise self.error("a second graph begins; keep one to a file")

    def _doctype(self, name: str, system: str | None, public: str | None, declares: bool) -> None:
        if declares:
            raise self.error("XML that declares entities can expand without end, and is refused")

    def _start_root(self, name: str, attributes: dict[str, str]) -> None:
        if name.rpartition(":")[2] != self.root.lower():
            raise self.error(f"this is XML with the root {excerpt(name)}, not {self.root}")
        self.open.append((self.root.lower(), 0))
        self.parser.StartElementHandler = self.start

    def parse(self) -> None:
        parser, size, is_started = self.parser, 0, False
        try:
            for chunk in self.source.chunks():
                if not is_started:  # XML allows nothing before its declaration
                    self.n_skipped += chunk[: len(chunk) - len(chunk.lstrip())].count(b"\n")
                    chunk = chunk.lstrip()
                    is_started = bool(chunk)
                parser.Parse(chunk, False)
                size += len(chunk)
                if size - parser.CurrentByteIndex > TAG_LIMIT:
                    raise self.error(f"a tag is longer than the limit of {TAG_LIMIT >> 20} MiB")
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = f"this is not well-formed XML ({expat.ErrorString(error.code)})"
            raise self.error(problem) from None
        if not self.n_graphs:
            raise self.source.error("there is no <graph> element")


def quoted_ids(graph: Graph) -> list[str]:
    texts = distinct_texts(list(map(str, graph.names)), graph.names)
    for text in filter(_NOT_XML.search, texts):
        raise ValueError(f"XML cannot hold the name {text!r}; choose another format")
    return list(map(quoteattr, texts))
