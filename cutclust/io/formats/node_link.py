"""JSON with lists of nodes and of edges, as NetworkX, D3, Cytoscape and graphology write it."""

import json
import re
from collections.abc import Hashable, Mapping
from typing import Any, TextIO

from cutclust._names import as_list
from cutclust.graph import Graph
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_lines import distinct_texts, write_edges
from cutclust.io.formats.elements import DEPTH_LIMIT, Elements
from cutclust.io.options import Options
from cutclust.io.text.source import Source, excerpt
from cutclust.partition import Labels

START = re.compile(rb'\s*(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*[\[{])')

_EXPECTED = 'this JSON is no node-link graph, with lists of "nodes" and of "edges" or "links"'
_DEEPEST_NAME = 32


def read_node_link(source: Source, options: Options) -> Arcs:
    """Vertices are named by their ids. Nodes without ids go by their names, or else by position."""
    content = _content(source)
    nodes, edges = _lists(source, content)
    elements = Elements(source, options, has_lines=False)
    names: list[Hashable] = []
    for number, node in enumerate(nodes):
        names.append(_name(source, _first(node, "id", "key", "name", default=number)))
        elements.add_vertex(repr(names[-1]), number)
    if "elements" in content:  # Cytoscape makes the ids up
        labels = [_name(source, _first(node, "value", "name", "id")) for node in nodes]
        names = labels if len(set(labels)) == len(labels) else names
    ids = list(elements.numbers)
    ends = [
        [_name(source, _first(edge, *keys)) for edge in edges]
        for keys in (("source", "from"), ("target", "to"))
    ]
    keys = _keys(ends, ids)
    for number, (edge, tail, head) in enumerate(zip(edges, *ends, strict=True)):
        tail, head = (None if end is None else keys(end) for end in (tail, head))
        elements.add_edge(tail, head, number)
        for attribute, value in edge.items():
            if value is not None and elements.wants(attribute):
                text = str(int(value) if isinstance(value, bool) else value)
                elements.set_value(number, attribute, text)
    if nodes:
        elements.check_declared()
    else:
        names = list(dict.fromkeys(end for pair in zip(*ends, strict=True) for end in pair))
    if len(set(names)) < len(elements.numbers):
        raise source.error("two of its ids are the same number")
    kind = (
        content.get("options", {}).get("type") if isinstance(content.get("options"), dict) else None
    )
    is_directed = content.get("directed", {"directed": True, "undirected": False}.get(str(kind)))
    is_directed = is_directed if isinstance(is_directed, bool) else None
    arcs = elements.finish("node-link JSON", False, is_directed, names)
    is_multigraph = content.get("multigraph") is True and "adjacency" not in content
    return arcs._replace(is_multigraph=is_multigraph)


def _content(source: Source) -> dict[str, Any]:
    text = b"".join(source.chunks())
    depth = 0
    for brackets in re.finditer(rb"[\[{]+|[\]}]+", re.sub(rb'"(?:[^"\\]++|\\.)*+"?', b"", text)):
        depth += len(brackets[0]) * (1 if brackets[0][0] in b"[{" else -1)
        if depth > DEPTH_LIMIT:
            raise source.error(f"it nests deeper than the limit of {DEPTH_LIMIT}")
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        kind = "JSON Lines, or several documents" if error.msg == "Extra data" else "no whole JSON"
        raise source.error(f"this is {kind} ({error.msg})", error.lineno) from None
    except (RecursionError, ValueError) as error:
        raise source.error(f"this JSON is beyond a limit of the parser ({error})") from None
    if isinstance(content, list):
        return {"edges": content}
    if not isinstance(content, dict):
        raise source.error(_EXPECTED)
    inner = content.get("graph")  # the JSON Graph Format
    return (
        inner
        if "nodes" not in content and isinstance(inner, dict) and "nodes" in inner
        else content
    )


def _lists(source: Source, content: dict[str, Any]) -> tuple[list[Any], list[Any]]:
    """Nodes and edges, each as one flat dict."""
    holder = content.get("elements", content)
    if not isinstance(holder, dict):
        raise source.error(_EXPECTED)
    nodes, edges = holder.get("nodes", []), _first(holder, "edges", "links")
    if isinstance(nodes, dict):
        nodes = list(nodes)
    lists = holder.get("adjacency")
    if (
        edges is None
        and isinstance(lists, list)
        and isinstance(nodes, list)
        and len(lists) == len(nodes)
    ):
        try:
            pairs = zip(nodes, lists, strict=True)
            edges = [{**x, "source": v["id"], "target": x["id"]} for v, row in pairs for x in row]
        except (KeyError, TypeError):
            raise source.error(_EXPECTED) from None
    if not (isinstance(nodes, list) and isinstance(edges, list)):
        raise source.error(_EXPECTED)
    flat_edges = []
    for edge in edges:
        if isinstance(edge, list) and len(edge) in (2, 3):
            edge = dict(zip(("source", "target", "weight"), edge, strict=False))
        if not isinstance(edge, dict) or _first(flat := _flat(edge), "source", "from") is None:
            raise source.error(f"{_EXPECTED}; {excerpt(str(edge))} is no edge")
        flat_edges.append(flat)
    return [_flat(x) if isinstance(x, dict) else {"id": x} for x in nodes], flat_edges


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    for key in ("data", "attributes", "metadata"):
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return item


def _first(item: dict[str, Any], *keys: str, default: Any = None) -> Any:
    return next((item[key] for key in keys if key in item), default)


def _name(source: Source, value: Any, depth: int = 0) -> Any:
    """A list is the tuple that NetworkX wrote. D3 puts a whole node in place of its id."""
    if depth > _DEEPEST_NAME or value != value:
        raise source.error("an id is NaN, or nests too deep")
    if isinstance(value, dict):
        return _name(source, value.get("id"), depth + 1)
    return tuple(_name(source, x, depth + 1) for x in value) if isinstance(value, list) else value


def _keys(ends: list[list[Any]], ids: list[str]) -> Any:
    """How the ends of edges refer to nodes: by id, by its text, or by position."""
    known, given = set(ids), {end for column in ends for end in column if end is not None}
    if not ids or all(repr(end) in known for end in given):
        return repr
    if all(repr(str(end)) in known for end in given):
        return lambda end: repr(str(end))
    are_texts = all(identifier[0] in "'\"" for identifier in ids)
    if are_texts and all(type(end) is int and 0 <= end < len(ids) for end in given):
        return ids.__getitem__
    return repr


def write_node_link(file: TextIO, graph: Graph, attributes: Mapping[str, Labels]) -> None:
    """As ``networkx.node_link_data`` has it. The attributes are aligned with the graph's names."""
    encode = json.JSONEncoder(default=str).encode
    ids = distinct_texts(list(map(encode, graph.names)), graph.names)
    columns = {"id": graph.names} | {name: as_list(values) for name, values in attributes.items()}
    rows = zip(*columns.values(), strict=True)
    nodes = ",\n".join(encode(dict(zip(columns, row, strict=True))) for row in rows)
    file.write(
        f'{{"directed": false, "multigraph": false, "graph": {{}},\n"nodes": [\n{nodes}\n],\n'
    )
    file.write('"edges": [')
    write_edges(file, graph, ids, '\n{{"source": {0}, "target": {1}, "weight": {2}}}', between=",")
    file.write("\n]}\n")
