"""GEXF, Gephi's format, in its versions 1.1 to 1.3. A dynamic file also gives events."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TextIO
from xml.sax.saxutils import quoteattr

from cutclust._exact.scalars import exact
from cutclust._exact.times import Duration, to_time
from cutclust._names import as_list
from cutclust.events import Events
from cutclust.graph import Graph
from cutclust.graph.attributes import normal
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_lines import write_edges
from cutclust.io.formats.elements import DEPTH_LIMIT
from cutclust.io.formats.xml_files import XmlReader, quoted_ids
from cutclust.io.options import Options
from cutclust.io.tables.columns import is_date, parse_date, parse_value
from cutclust.io.text.source import Source, excerpt
from cutclust.partition import Labels

_OF_TIME = frozenset(
    ["start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"]
)


class _Spell(NamedTuple):
    """None leaves that end open."""

    start: Fraction | None
    end: Fraction | None


_ALWAYS = [_Spell(None, None)]


class _Reader(XmlReader):
    root = "GEXF"

    def __init__(self, source: Source, options: Options) -> None:
        super().__init__(source, options)
        self.is_from_networkx = False
        self.spells: dict[tuple[str, int], list[_Spell]] = defaultdict(list)
        self.timed: dict[str, dict[int, list[tuple[_Spell, str]]]] = {}  # by attribute and edge
        self._titles: dict[str, str] = {"weight": "weight"}  # of edge attributes, by id
        self._title = self._text = ""  # the last attribute declared, and its default
        self._wants_weight = self.elements.wants("weight")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, value = name.rpartition(":")[2] if ":" in name else name, 0
        elements, (parent, owner) = self.elements, self.open[-1]
        if len(self.open) >= DEPTH_LIMIT:
            raise self.too_deep()
        if tag == "edge":
            value = elements.add_edge(
                attributes.get("source"), attributes.get("target"), self.line()
            )
            kind = attributes.get("type")
            elements.is_directed.append(kind == "directed" if kind else self.is_directed)
            if self._wants_weight and "weight" in attributes:
                elements.set_value(value, "weight", attributes["weight"])
        elif tag == "node":
            value = elements.add_vertex(attributes.get("id"), self.line())
            if label := attributes.get("label"):
                elements.labels[value] = label
        elif tag in ("attvalues", "spells", "slices"):
            tag, value = f"in {parent}", owner
        elif tag == "attvalue" and parent == "in edge":
            self._add_value(owner, attributes)
        elif tag in ("spell", "slice") and parent in ("in edge", "in node"):
            self.spells[parent[3:], owner] += self._spells_in(attributes) or _ALWAYS
        elif tag == "attributes":
            value = attributes.get("class") == "edge"
        elif tag == "attribute" and parent == "attributes" and owner:
            self._title = attributes.get("title", attributes.get("id", ""))
            self._titles[attributes.get("id", "")] = self._title
        elif tag == "creator" or (tag == "default" and self.open[-2:-1] == [("attributes", 1)]):
            self._text, self.parser.CharacterDataHandler = "", self._characters
        elif tag == "graph":
            self.count_graph(attributes.get("defaultedgetype") == "directed")
        if tag in ("edge", "node") and not _OF_TIME.isdisjoint(attributes):
            self.spells[tag, value] += self._spells_in(attributes)
        self.open.append((tag, value))

    def _characters(self, text: str) -> None:
        self._text = (self._text + text)[:1000]

    def end(self, name: str) -> None:
        tag = self.open.pop()[0]
        if self.parser.CharacterDataHandler is not None:
            self.parser.CharacterDataHandler = None
            if tag == "creator":
                self.is_from_networkx = self._text.startswith("NetworkX")
            elif self._text.strip() and self.elements.wants(self._title):
                self.elements.defaults[self._title] = self._text

    def _add_value(self, edge: int, attributes: dict[str, str]) -> None:
        key = attributes.get("for", attributes.get("id", ""))
        title, text = self._titles.get(key, key), attributes.get("value")
        if text is None or not self.elements.wants(title):
            return
        self.elements.set_value(edge, title, text)
        for spell in [] if _OF_TIME.isdisjoint(attributes) else self._spells_in(attributes):
            self.timed.setdefault(title, {}).setdefault(edge, []).append((spell, text))

    def _spells_in(self, attributes: dict[str, str]) -> list[_Spell]:
        """A timestamp is a spell without an end."""
        if "intervals" in attributes:
            parts = (
                part.strip("<[(])> ").split(",") for part in attributes["intervals"].split(";")
            )
            return [_Spell(self._time(part[0]), self._time(part[-1])) for part in parts]
        if stamps := attributes.get("timestamp", attributes.get("timestamps")):
            return [_Spell(self._time(x), None) for x in stamps.strip("<[]> ").split(",")]
        start, end = (attributes.get(x, attributes.get(f"{x}open", "")) for x in ("start", "end"))
        return [_Spell(self._time(start), self._time(end))] if start or end else []

    def _time(self, text: str) -> Fraction | None:
        text = text.strip()
        if text.lstrip("+-").lower() in ("", "inf", "infinity"):
            return None
        try:
            return to_time(parse_date(text, None) if is_date(text) else parse_value(text, True), "")
        except (ValueError, OverflowError):
            raise self.error(f"the time {excerpt(text)} is no number or ISO date") from None

    def read(self) -> Arcs:
        """Vertices are named by their labels if each has its own, but NetworkX's by their ids."""
        self.parse()
        self.elements.check_declared()
        return self.elements.finish("GEXF", not self.is_from_networkx, self.is_directed)


def read_gexf(source: Source, options: Options) -> Arcs:
    reader = _Reader(source, options)
    arcs = reader.read()
    if reader.spells or reader.timed:
        source.warn(
            "this graph changes over time, and was read with all its edges at their last weights; "
            "read_events, or 'cutclust replay', follows it"
        )
    return arcs


def read_events(source: Source, options: Options, window: Duration | None) -> Events:
    """A spell adds its edge or vertex at its start, and removes it at its end."""
    reader = _Reader(source, options)
    arcs = reader.read()
    spells = [spell for each in reader.spells.values() for spell in each]
    spells += [x for edges in reader.timed.values() for each in edges.values() for x, _ in each]
    times = [time for spell in spells for time in spell if time is not None]
    if not times:
        raise source.error("this is a graph without times; read it with read_graph")
    first, names, rows = min(times), arcs.names.sequence, []
    for v, name in enumerate(names):
        for start, end in _joined(reader.spells.get(("node", v)) or _ALWAYS, first):
            rows.append((start, 0, "add_vertex", name, name, 0))
            rows += [] if end is None else [(end, 3, "remove_vertex", name, name, 0)]
    for edge, (u, v) in enumerate(zip(*map(as_list, arcs.entries[1:3]), strict=True)):
        for start, end, weight in _lives(reader, arcs, edge, first):
            if not 0 <= weight < float("inf"):
                raise source.error(
                    f"the weight {weight} is not allowed", reader.elements.lines[edge]
                )
            rows.append((start, 1, "edge", names[u], names[v], weight))
            rows += [] if end is None else [(end, 2, "edge", names[u], names[v], -weight)]
    rows.sort(key=lambda row: row[:2])
    moments, _, kinds, sources, targets, weights = zip(*rows, strict=True)
    columns: dict[str, Any] = {"weights": weights, "times": moments, "kinds": kinds}
    return Events(sources, targets, **columns, window=window, missing="ignore")


def _joined(spells: list[_Spell], first: Fraction) -> list[_Spell]:
    """Without overlaps, and with `first` for an open start."""
    joined: list[_Spell] = []
    for start, end in sorted(
        ((first if start is None else start, end) for start, end in spells), key=lambda x: x[0]
    ):
        if joined and ((last := joined[-1].end) is None or start <= last):
            joined[-1] = _Spell(joined[-1].start, None if None in (last, end) else max(last, end))  # type: ignore[type-var]
        else:
            joined.append(_Spell(start, end))
    return joined


def _lives(reader: _Reader, arcs: Arcs, edge: int, first: Fraction) -> Iterator[tuple[Any, ...]]:
    """Start, end and weight, for each span in which the edge, a weight and both ends exist."""
    _, tails, heads, values, _ = arcs.entries
    own = reader.spells.get(("edge", edge)) or _ALWAYS
    weighted: list[tuple[_Spell, Any]] = [(_ALWAYS[0], 1 if values is None else values[edge])]
    chosen = reader.elements.chosen
    for title in [title for title in reader.timed if normal(title) == chosen][:1]:
        timed = sorted(reader.timed[title].get(edge, []), key=lambda x: x[0].start or first)
        nexts = [spell.start for spell, _ in timed[1:]] + [None]
        weighted = [
            (
                _Spell(spell.start, after if spell.end is None else spell.end),
                reader.elements.number(x),
            )
            for (spell, x), after in zip(timed, nexts, strict=False)
        ] or weighted
    # Each timestamp of an edge is an event of its own; other spells only say when it exists.
    are_stamps = len(own) > 1 and all(spell.end is None for spell in own)
    spans = own if are_stamps else _joined(own, first)
    for end in (tails[edge], heads[edge]):
        spans = _within(spans, _joined(reader.spells.get(("node", end)) or _ALWAYS, first), first)
    for spell, weight in weighted:
        for start, end in _within(spans, [spell], first):
            yield start, end, weight if isinstance(weight, float) else exact(weight)


def _within(spells: list[_Spell], bounds: list[_Spell], first: Fraction) -> list[_Spell]:
    found = []
    for one in spells:
        for other in bounds:
            start = max(first if x.start is None else x.start for x in (one, other))
            end = min((x.end for x in (one, other) if x.end is not None), default=None)
            found += [_Spell(start, end)] * (end is None or start <= end)
    return found


def write_gexf(file: TextIO, graph: Graph, attributes: Mapping[str, Labels]) -> None:
    """The attributes are whole numbers, aligned with the graph's names."""
    ids = quoted_ids(graph)
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write('<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n')
    file.write('<graph mode="static" defaultedgetype="undirected">\n')
    values = ""
    if attributes:
        file.write('<attributes class="node">\n')
        for i, title in enumerate(map(quoteattr, attributes)):
            file.write(f'<attribute id="{i}" title={title} type="long"/>\n')
            values += f'<attvalue for="{i}" value="{{{i + 1}}}"/>'
        file.write("</attributes>\n")
        values = f"<attvalues>{values}</attvalues>"
    file.write("<nodes>\n")
    node = f"<node id={{0}} label={{0}}>{values}</node>\n"
    file.writelines(map(node.format, ids, *attributes.values()))
    file.write("</nodes>\n<edges>\n")
    write_edges(file, graph, ids, '<edge id="{3}" source={0} target={1} weight="{2}"/>\n')
    file.write("</edges>\n</graph>\n</gexf>\n")
