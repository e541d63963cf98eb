"""What GML, GraphML, GEXF and JSON share: vertices with ids, and edges with named attributes."""

import math
from array import array
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from cutclust._names import Names, question_forms
from cutclust.graph.attributes import normal
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import Options
from cutclust.io.tables.columns import parse_value, plain_integers, typed
from cutclust.io.text.source import FileFormatError, Source, excerpt

DEPTH_LIMIT = 1000


class _Values:
    """Those of one attribute."""

    def __init__(self) -> None:
        self.edges, self.floats = array("q"), array("d")
        self.exact: dict[int, Any] = {}  # by edge, where no float holds it
        self.error: tuple[int, ValueError] | None = None  # the first; it counts if these are used


class Elements:
    """Lines say where something stands. A format without lines gives the number of the edge."""

    def __init__(self, source: Source, options: Options, has_lines: bool = True) -> None:
        self.source, self.options, self.has_lines = source, options, has_lines
        self.numbers: dict[str, int] = {}  # by id
        self.declared: set[int] = set()
        self.labels: dict[int, str] = {}
        self.defaults: dict[str, str] = {}  # by attribute
        self.chosen: str | None = None  # the attribute with the weights, after `finish`
        self.is_directed = bytearray()
        self.tails, self.heads, self.lines = array("i"), array("i"), array("q")
        self._values: dict[str, _Values] = defaultdict(_Values)  # by normal name
        self._normal: dict[str, str | None] = {}  # None for an attribute that is not wanted
        self._function = options.rule.function()
        self._attributes: dict[int, dict[str, Any]] = defaultdict(dict)  # for that function

    def error(self, problem: str, line: int) -> FileFormatError:
        return self.source.error(problem, line if self.has_lines else None)

    def add_vertex(self, identifier: str | None, line: int) -> int:
        if identifier is None:
            raise self.error("a node has no id", line)
        vertex = self.numbers.setdefault(identifier, len(self.numbers))
        if vertex in self.declared:
            raise self.error(f"the id {excerpt(identifier)} is given twice", line)
        self.declared.add(vertex)
        return vertex

    def add_edge(self, tail: str | None, head: str | None, line: int) -> int:
        if tail is None or head is None:
            raise self.error("an edge needs a source and a target", line)
        numbers = self.numbers
        self.tails.append(numbers.setdefault(tail, len(numbers)))
        self.heads.append(numbers.setdefault(head, len(numbers)))
        self.lines.append(line)
        return len(self.lines) - 1

    def wants(self, attribute: str) -> bool:
        if attribute not in self._normal:
            name = normal(attribute)
            self._normal[attribute] = name if name in self.options.rule.wanted else None
        return self._function is not None or self._normal[attribute] is not None

    def set_value(self, edge: int, attribute: str, text: str) -> None:
        """Of an attribute that is wanted."""
        if self._function:
            self._attributes[edge][attribute] = typed(text.strip())
            return
        values = self._values[self._normal[attribute] or ""]
        value: Any = math.nan
        try:
            value = self.number(text)
        except ValueError as error:
            values.error = values.error or (edge, error)
        if type(value) is not float:
            values.exact[edge], value = value, 0
        values.edges.append(edge)
        values.floats.append(value)

    def number(self, text: str) -> Any:
        if len(text) < 16 and text.isascii() and text.replace(".", "", 1).isdigit():
            return float(text)
        return parse_value(text.strip(), self.options.keeps_digits)

    def check_declared(self) -> None:
        if len(self.declared) < len(self.numbers):
            ids = list(self.numbers)
            for line, *ends in zip(self.lines, self.tails, self.heads, strict=True):
                for end in set(ends) - self.declared:
                    raise self.error(f"no node has the id {excerpt(ids[end])}", line)

    def finish(
        self,
        format: str,
        uses_labels: bool,
        is_directed: bool | None,
        names: Sequence[Hashable] | None = None,
    ) -> Arcs:
        texts = list(self.numbers)
        uses_labels = uses_labels and 0 < len(texts) == len(set(self.labels.values()))
        if uses_labels:
            texts = [self.labels[vertex] for vertex in range(len(texts))]
        names = names or plain_integers(texts) or texts
        question_forms(names)
        attribute, values = self._computed(names) if self._function else self._weights()
        self.chosen = attribute
        layout = f"{format}, with vertices named by {'label' if uses_labels else 'id'} and "
        layout += f"weights from {attribute!r}" if attribute else "no weights"
        tails, heads = (np.array(ends, dtype=np.int32) for ends in (self.tails, self.heads))
        lines, name = self.lines, self.source.name
        where = "on line" if self.has_lines else "in edge"
        entries = Entries(len(names), tails, heads, values)
        arcs = Arcs(Names(names), entries, lambda i: f" {where} {lines[i]} of {name}", layout)
        if not self.is_directed:
            return arcs._replace(is_directed=is_directed)
        return arcs.with_directions(np.frombuffer(self.is_directed, dtype=bool), is_directed)

    def _computed(self, names: Sequence[Hashable]) -> tuple[str, list[Any]]:
        assert self._function is not None
        defaults = {name: typed(text.strip()) for name, text in self.defaults.items()}
        return "a function", [
            self._function(names[u], names[v], defaults | self._attributes.get(edge, {}))
            for edge, (u, v) in enumerate(zip(self.tails, self.heads, strict=True))
        ]

    def _weights(self) -> tuple[str | None, Any]:
        rule, count = self.options.rule, len(self.lines)
        defaults = {normal(name): text for name, text in self.defaults.items()}
        for name in rule.ranked([*self._values, *defaults]):
            given = self._values[name]
            is_text = given.error and not given.exact and np.isnan(given.floats).all()
            if is_text and rule.is_default and name not in ("weight", "value", "capacity"):
                continue
            try:
                default = self.number(defaults[name]) if name in defaults else rule.missing(name)
            except ValueError as error:
                given.error, default = given.error or (0, error), 1
            if given.error and count:
                edge, reason = given.error
                problem = f"the {name} {reason}; to ignore it say weight=None"
                raise self.error(problem, self.lines[edge])
            is_plain = not given.exact and (type(default) is float or default == 1)
            values = np.full(count, default, dtype=np.float64 if is_plain else object)
            values[np.asarray(given.edges)] = given.floats
            for edge, value in given.exact.items():
                values[edge] = value
            return name, values.tolist() if values.dtype == object else values
        if rule.wanted and not rule.is_default and count:
            raise self.source.error(f"no edge has the attribute {rule.weight!r}")
        return None, None
