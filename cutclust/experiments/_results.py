"""What the experiments return, and its forms as a table and as CSV."""

import csv
import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cutclust._utils.files import PathLike
from cutclust.experiments._timeline import ALL, KINDS
from cutclust.io.text.output import cell, text_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Row:
    """One method on one kind of edit. None stands for what could not be measured.

    Attributes
    ----------
    method : str
    kind : str
        Such as ``"inter-cluster deletion"``, or ``"all"``.
    edits, measured : int
        How many such edits the stream has, and how many of them the method took.
    limited_by : {"", "sample", "budget"}
        Why the method did not take the whole stream. The four means are then estimates.
    seconds, flows, arc_scans, moved : float or None
        Means per edit, summed over the levels. `moved` counts vertices that change cluster.
    checks : int
        After how many of these edits the result was compared.
    exact : float or None
        The share of checks at which every level was the cut clustering.
    ari_exact, ari_truth : float or None
        The mean adjusted Rand index against the cut clustering, over all levels; and against the
        planted clusters, of the level that fits them best.

    Examples
    --------
    >>> import cutclust as cc
    >>> result = cc.experiments.compare(None, cc.Events("abc", "bca"), 1, methods=["flake"])
    >>> row = result.row("flake")
    >>> row.kind, row.measured, row.exact
    ('all', 3, 1.0)
    """

    method: str
    kind: str = ALL
    edits: int = 0
    measured: int = 0
    limited_by: str = ""
    seconds: float | None = None
    flows: float | None = None
    arc_scans: float | None = None
    moved: float | None = None
    checks: int = 0
    exact: float | None = None
    ari_exact: float | None = None
    ari_truth: float | None = None


@dataclass(frozen=True, kw_only=True)
class SweepRow(Row):
    """A `Row` with the task of `sweep` that it belongs to.

    Attributes
    ----------
    input, alpha, options : str
        The path or the generator's settings; the levels; and whatever else shaped the result.
    seed : int or None
        None for a file.
    error : str
        Empty unless the task failed. It then has this one row.

    Examples
    --------
    >>> import cutclust as cc
    >>> row = cc.experiments.sweep({"n": 10, "t_max": 3}, [1], methods=["flake"], n_jobs=1)[-1]
    >>> row.input, row.seed, row.error
    ('n=10 t_max=3', 0, '')
    """

    input: str
    alpha: str
    seed: int | None
    options: str
    error: str = ""


COLUMNS = tuple(field.name for field in dataclasses.fields(Row))

# The table's heading for each field, and its format.
_SHOWN = {
    "edits": ("edits", ",d"),
    "measured": ("measured", ",d"),
    "seconds": ("time/edit", ""),
    "flows": ("flows", ",.2f"),
    "arc_scans": ("arc scans", ",.0f"),
    "moved": ("moved", ",.2f"),
    "checks": ("checks", ",d"),
    "exact": ("exact", ".0%"),
    "ari_exact": ("ARI exact", ".3f"),
    "ari_truth": ("ARI truth", ".3f"),
}
_PLOTTED = {
    "seconds": "seconds",
    "flows": "flows",
    "arc_scans": "arc scans",
    "moved": "vertices moved",
}
_LIMITS = {"sample": "sampled", "budget": "cut short by a time budget"}


@dataclass(frozen=True, repr=False)
class Comparison:
    """The result of `compare`.

    Attributes
    ----------
    alphas : tuple of Fraction
    rows : tuple of Row
        For each method, a row for each kind of edit and then one for all edits.

    Examples
    --------
    >>> import cutclust as cc
    >>> result = cc.experiments.compare(None, cc.Events("abc", "bca"), 1, methods=["flake"])
    >>> result.methods, result.alphas
    (('flake',), (Fraction(1, 1),))
    """

    alphas: tuple[Fraction, ...]
    rows: tuple[Row, ...]

    @property
    def methods(self) -> tuple[str, ...]:
        """The names of the methods, in the order given."""
        return tuple(dict.fromkeys(row.method for row in self.rows))

    def row(self, method: str, kind: str = ALL) -> Row:
        """The row of one method and kind of edit.

        Parameters
        ----------
        method, kind : str

        Returns
        -------
        Row

        Raises
        ------
        KeyError
            If there is no such row.

        Examples
        --------
        >>> import cutclust as cc
        >>> result = cc.experiments.compare(None, cc.Events("abc", "bca"), 1, methods=["flake"])
        >>> result.row("flake").edits
        3
        """
        for row in self.rows:
            if (row.method, row.kind) == (method, kind):
                return row
        raise KeyError(f"there is no row for the method {method!r} and the kind {kind!r}")

    def table(self, *, by_kind: bool = True) -> str:
        """Plain text, which ``print`` shows too. It says which methods took only some edits.

        Parameters
        ----------
        by_kind : bool
            With False there is one row for each method.

        Returns
        -------
        str

        Examples
        --------
        >>> import cutclust as cc
        >>> result = cc.experiments.compare(None, cc.Events("abc", "bca"), 1, methods=["flake"])
        >>> "flake" in result.table(by_kind=False)
        True
        """
        rows = [row for row in self.rows if by_kind or row.kind == ALL]
        shown = [name for name in _SHOWN if any(getattr(row, name) is not None for row in rows)]
        cells = [["method", "kind of edit", *(_SHOWN[name][0] for name in shown)]]
        for row in rows:
            label = one_line(row.method) + " *" * bool(row.limited_by)
            cells.append([label, row.kind, *(shown_as(row, name) for name in shown)])
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join(
                text.ljust(width) if i < 2 else text.rjust(width)
                for i, (text, width) in enumerate(zip(line, widths, strict=True))
            )
            for line in cells
        ]
        for limit, words in _LIMITS.items():
            if names := dict.fromkeys(row.method for row in rows if row.limited_by == limit):
                lines.append(f"* {words}, so estimated: {', '.join(map(one_line, names))}")
        return "\n".join(lines)

    def to_csv(self, path: PathLike) -> None:
        """Write the rows, whole or not at all.

        Parameters
        ----------
        path : str or path

        Raises
        ------
        OSError
            If the file cannot be written.

        Examples
        --------
        >>> import cutclust as cc
        >>> import tempfile
        >>> result = cc.experiments.compare(None, cc.Events("abc", "bca"), 1, methods=["flake"])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     result.to_csv(f"{folder}/rows.csv")
        """
        with text_file(path) as file:
            csv.writer(file).writerows([COLUMNS, *records(self.rows, COLUMNS)])

    def plot(self, column: str = "seconds", *, ax: "Axes | None" = None) -> "Axes":
        """Draw one column as bars. This needs Matplotlib.

        Parameters
        ----------
        column : {"seconds", "flows", "arc_scans", "moved"}
        ax : matplotlib.axes.Axes, optional
            By default a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        ValueError
            For another column.

        Examples
        --------
        >>> import cutclust as cc
        >>> from matplotlib.figure import Figure
        >>> result = cc.experiments.compare(None, cc.Events("abc", "bca"), 1, methods=["flake"])
        >>> ax = result.plot("flows", ax=Figure().add_subplot())
        """
        from cutclust.plot._comparison import Bar, draw_bars

        if column not in _PLOTTED:
            raise ValueError(f"column must be one of {tuple(_PLOTTED)}, not {column!r}")
        values = {(row.method, row.kind): getattr(row, column) for row in self.rows}
        bars = [
            Bar(
                row.method,
                bool(row.limited_by),
                values[row.method, ALL],
                [values.get((row.method, kind)) for kind in KINDS],
            )
            for row in self.rows
            if row.kind == ALL
        ]
        return draw_bars(bars, KINDS, f"{_PLOTTED[column]} per edit", ax)

    def __str__(self) -> str:
        return self.table()

    def __repr__(self) -> str:
        alphas = ", ".join(map(str, self.alphas))
        return f"Comparison(alphas=[{alphas}], methods={list(self.methods)})"


def records(rows: Iterable[Row], columns: Sequence[str]) -> list[list[Any]]:
    """For a CSV writer, which leaves None empty."""
    values = ([getattr(row, name) for name in columns] for row in rows)
    return [[cell(x) if isinstance(x, str) else x for x in record] for record in values]


def shown_as(row: Row, name: str) -> str:
    value = getattr(row, name)
    if value is None:
        return "-"
    if name != "seconds":
        return format(value, _SHOWN[name][1])
    unit, factor = (
        ("s", 1) if value >= 0.9995 else ("ms", 1e3) if value >= 9.995e-4 else ("us", 1e6)
    )
    return f"{value * factor:.3g} {unit}"


def one_line(text: str) -> str:
    """Escape line breaks, and whatever else a terminal would act on."""
    return text if text.isprintable() else repr(text)[1:-1]
