"""The options that the readers share, checked once."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from cutclust.graph.attributes import WeightName, WeightRule

Columns: TypeAlias = str | Sequence[str | int] | Mapping[str, str | int] | None
Negative: TypeAlias = Literal["abs", "drop"] | None
OnBadLines: TypeAlias = Literal["error", "skip"]

GRAPH_FORMATS: tuple[str, ...] = ("metis", "mtx", "pajek", "gml", "graphml", "dimacs", "npz")
GRAPH_FORMATS += ("gexf", "json", "sif", "adjlist", "matrix", "lgl", "parquet", "xlsx")
TABLE_FORMATS = ("edgelist", "csv", "tsv", "snap", "konect", "sociopatterns")
EVENT_FORMATS = ("graphj", "stream")
FORMATS = TABLE_FORMATS + GRAPH_FORMATS + EVENT_FORMATS
NEGATIVE: tuple[str, ...] = get_args(get_args(Negative)[0])
ON_BAD_LINES: tuple[str, ...] = get_args(OnBadLines)

_DELIMITERS = {" ": 0, "space": 0, "tab": ord("\t"), r"\t": ord("\t")}


@dataclass(frozen=True)
class Options:
    """As `read_graph` and `read_events` describe them."""

    format: str | None = None
    columns: Columns = None
    weight: WeightName = "weight"
    negative: Negative = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: str = "#%"
    time_format: str | None = None
    encoding: str | None = None
    keeps_digits: bool = False  # beyond the 15 that any float holds, at a cost in time
    on_bad_lines: OnBadLines = "error"
    bipartite: bool | None = None
    sheet: str | None = None
    is_network: bool = False  # the weights are capacities

    def __post_init__(self) -> None:
        choices = {"format": FORMATS, "negative": NEGATIVE, "decimal": (".", ",")}
        flags = {"header": (True, False), "bipartite": (True, False), "on_bad_lines": ON_BAD_LINES}
        for name, allowed in (choices | flags).items():
            if getattr(self, name) not in (None, *allowed):
                raise ValueError(f"{name} must be one of {allowed}, not {getattr(self, name)!r}")
        if not (isinstance(self.weight, str | None) or callable(self.weight)):
            raise TypeError(f"weight must be a string or None, or a function, not {self.weight!r}")
        for name in ("delimiter", "time_format", "encoding", "sheet"):
            if not isinstance(getattr(self, name), str | None):
                raise TypeError(f"{name} must be a string or None, not {getattr(self, name)!r}")
        if not isinstance(self.comments, str) or not self.comments.isascii():
            raise ValueError(f"comments must be a string of ASCII marks, not {self.comments!r}")
        given = self.delimiter
        if given not in (None, *_DELIMITERS) and not re.fullmatch(
            r"[\x01-\t\x1c-!#-~]", str(given)
        ):
            raise ValueError(f"delimiter must be one character, such as ';', not {given!r}")

    @property
    def rule(self) -> WeightRule:
        return WeightRule(self.weight, self.is_network)

    @property
    def delimiter_byte(self) -> int | None:
        """0 stands for runs of blanks."""
        if self.delimiter is None:
            return ord("\t") if self.format == "tsv" else None
        return _DELIMITERS.get(self.delimiter, ord(self.delimiter[0]))

    def table_options(self) -> list[str]:
        """The names of those given that concern edge lists alone."""
        names = ("columns", "header", "delimiter", "time_format", "bipartite")
        return [name for name in names if getattr(self, name) is not None]


READER_OPTIONS = tuple(field.name for field in dataclasses.fields(Options))
