"""GML: nested lists of keys and values, with ``node [ id ]`` and ``edge [ source target ]``."""

import html
import re
from collections.abc import Iterator

from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.elements import DEPTH_LIMIT, Elements
from cutclust.io.options import Options
from cutclust.io.text._fields import FIELD_LIMIT
from cutclust.io.text.source import Source, excerpt

START = re.compile(
    rb'(?:\s*+(?:#.*+|(?!graph\b)[a-z]\w*+[ \t]++(?:"[^"]*+"|[-\d.]++)))*+\s*graph\s*\[',
    re.IGNORECASE,
)
_TOKEN = re.compile(r'[^\s\[\]"#][^\s\[\]"]*|[\n\[\]]|"[^"]*"?|#.*')
_ENTITY = re.compile(r"&(#[0-9]{1,8}|#[xX][0-9a-fA-F]{1,7}|\w{1,32});")


def read_gml(source: Source, options: Options) -> Arcs:
    """Vertices are named by their labels if each has its own, else by their ids."""
    elements = Elements(source, options)
    path: list[str] = []  # the keys of the open lists
    item: dict[str, str] = {}  # the open node or edge
    key: str | None = None
    item_line = n_graphs = 0
    flags = {"directed": False, "multigraph": False}
    for token, line in _tokens(source):
        if token == "]" and key is None and path:
            if len(path) == 2 and path[0] == "graph":
                _add(elements, path[1], item, item_line)
            path.pop()
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise source.error(f"expected a key, but found {excerpt(token)}", line)
            key = token.lower()
        elif token == "[":
            path.append(key)
            key = None
            n_graphs += path == ["graph"]
            if n_graphs > 1:
                raise source.error("a second graph begins; keep one to a file", line)
            if len(path) > DEPTH_LIMIT:
                raise source.error(f"lists nest deeper than the limit of {DEPTH_LIMIT}", line)
            if len(path) == 2:
                item, item_line = {}, line
        elif token == "]":
            raise source.error(f"the key {excerpt(key)} has no value", line)
        else:
            if len(path) == 2:
                item[key] = _unquote(token)
            elif key in flags and path == ["graph"]:
                flags[key] = _unquote(token).lower() in ("1", "true")
            key = None
    if path or key:
        raise source.error("the file ends in the middle of a list")
    if not n_graphs:
        raise source.error("there is no 'graph [ ... ]'")
    elements.check_declared()
    return elements.finish("GML", True, flags["directed"])._replace(
        is_multigraph=flags["multigraph"]
    )


def _add(elements: Elements, kind: str, item: dict[str, str], line: int) -> None:
    if kind == "node":
        vertex = elements.add_vertex(item.get("id"), line)
        if label := item.get("label") or item.get("name"):
            elements.labels[vertex] = label
    elif kind == "edge":
        edge = elements.add_edge(item.get("source"), item.get("target"), line)
        for attribute in filter(elements.wants, item):
            elements.set_value(edge, attribute, item[attribute])


def _unquote(token: str) -> str:
    if token[0] != '"':
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])


def _tokens(source: Source) -> Iterator[tuple[str, int]]:
    line, rest = 1, ""
    for chunk in source.chunks():
        text = rest + chunk.decode()
        tokens = _TOKEN.findall(text)
        rest = tokens.pop() if tokens and text.endswith(tokens[-1]) else ""  # it may go on
        for token in tokens:
            if token == "\n":
                line += 1
            elif token[0] != "#":
                yield token, line
                if token[0] == '"':
                    line += token.count("\n")
        if len(rest) > FIELD_LIMIT:
            raise source.error("a value is longer than the limit of 1 MiB", line)
    if rest.count('"') == 1 and rest[0] == '"':
        raise source.error("a quote is not closed", line)
    if rest.strip("\n") and rest[0] != "#":
        yield rest, line
