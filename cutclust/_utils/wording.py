"""Counts and names in messages."""

from collections.abc import Hashable


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    """Escape whatever a terminal would act on."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def weight_of(u: Hashable, v: Hashable) -> str:
    return f"the weight of edge ({u!r}, {v!r})"


def capacity_of(u: Hashable, v: Hashable) -> str:
    return f"the capacity of edge ({u!r}, {v!r})"


def size_of(n_vertices: int, n_edges: int, is_directed: bool = False) -> str:
    edges = counted(n_edges, "arc" if is_directed else "edge")
    return f"{counted(n_vertices, 'vertex', 'vertices')}, {edges}"


def in_row(row: int) -> str:
    return f" in row {row}"


def in_event(number: int) -> str:
    return f" (event {number})"
