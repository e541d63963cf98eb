"""What every graph reader returns: a file's content before it is made undirected."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from cutclust._matrices import Entries
from cutclust._names import Names


class Arcs(NamedTuple):
    """`entries.values` is None, an integer or float array, or a list of exact numbers.

    The values are not checked for sign, and may be infinite. `is_directed` is None where the format
    does not say. Where it is False, `read_arcs` gives each edge once, in either direction.
    """

    names: Names
    entries: Entries
    place: Callable[[int], str]  # where an entry stands in the file, for errors
    layout: str  # a few words on how the file was read
    is_directed: bool | None = None
    source: Hashable | None = None
    sink: Hashable | None = None
