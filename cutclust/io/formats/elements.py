"""What GML and GraphML share: vertices with ids, and edges with named attributes."""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from cutclust._names import Names
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import Options
from cutclust.io.tables.columns import parse_value, plain_integers
from cutclust.io.text.source import Source, excerpt

DEPTH_LIMIT = 1000


class Elements:
    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.options = source, options
        self.numbers: dict[str, int] = {}  # by id
        self.declared: set[int] = set()
        self.labels: dict[int, str] = {}
        self.defaults: dict[str, str] = {}  # by attribute
        self.is_directed: list[bool] = []
        self._tails, self._heads, self._lines = array("i"), array("i"), array("q")
        self._values: dict[str, dict[int, str]] = defaultdict(dict)  # by attribute, then by edge
        wanted = options.weight
        self._wanted = [] if wanted is None else [wanted.lower()]
        if wanted == "weight":
            self._wanted += ["value", "capacity"]

    def _number(self, identifier: str) -> int:
        return self.numbers.setdefault(identifier, len(self.numbers))

    def add_vertex(self, identifier: str | None, line: int) -> int:
        if identifier is None:
            raise self.source.error("a node has no id", line)
        vertex = self._number(identifier)
        if vertex in self.declared:
            raise self.source.error(f"the id {excerpt(identifier)} is given twice", line)
        self.declared.add(vertex)
        return vertex

    def add_edge(self, tail: str | None, head: str | None, line: int) -> int:
        if tail is None or head is None:
            raise self.source.error("an edge needs a source and a target", line)
        self._tails.append(self._number(tail))
        self._heads.append(self._number(head))
        self._lines.append(line)
        return len(self._lines) - 1

    def wants(self, attribute: str) -> bool:
        return attribute.lower() in self._wanted

    def set_value(self, edge: int, attribute: str, text: str) -> None:
        self._values[attribute.lower()][edge] = text

    def check_declared(self) -> None:
        if len(self.declared) < len(self.numbers):
            ids = list(self.numbers)
            for line, *ends in zip(self._lines, self._tails, self._heads, strict=True):
                for end in set(ends) - self.declared:
                    raise self.source.error(f"no node has the id {excerpt(ids[end])}", line)

    def finish(self, format: str, uses_labels: bool, is_directed: bool) -> Arcs:
        texts = list(self.numbers)
        uses_labels = uses_labels and 0 < len(texts) == len(set(self.labels.values()))
        if uses_labels:
            texts = [self.labels[vertex] for vertex in range(len(texts))]
        names: Sequence[Hashable] = plain_integers(texts) or texts
        attribute, values = self._weights()
        layout = f"{format}, with vertices named by {'label' if uses_labels else 'id'} and "
        layout += f"weights from {attribute!r}" if attribute else "no weights"
        tails, heads = (np.array(ends, dtype=np.int32) for ends in (self._tails, self._heads))
        lines, name = self._lines, self.source.name
        entries = Entries(len(names), tails, heads, values)
        arcs = Arcs(Names(names), entries, lambda i: f" on line {lines[i]} of {name}", layout)
        if not self.is_directed:
            return arcs._replace(is_directed=is_directed)
        return arcs.with_directions(np.array(self.is_directed), is_directed)

    def _weights(self) -> tuple[str | None, Any]:
        found = [name for name in self._wanted if name in self._values or name in self.defaults]
        if not found:
            if self.options.weight not in ("weight", None) and self._lines:
                raise self.source.error(f"no edge has the attribute {self.options.weight!r}")
            return None, None
        texts, default = self._values[found[0]], self.defaults.get(found[0], "1")
        values = []
        for edge, line in enumerate(self._lines):
            try:
                text = texts.get(edge, default).strip()
                values.append(parse_value(text, self.options.keeps_digits))
            except ValueError as error:
                problem = f"the {found[0]} {error}; to ignore it say weight=None"
                raise self.source.error(problem, line) from None
        is_plain = all(type(value) is float for value in values)
        return found[0], np.array(values, dtype=np.float64) if is_plain else values
