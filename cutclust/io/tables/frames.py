"""pandas, polars and Arrow tables behind one face."""

import numbers
from collections.abc import Hashable
from typing import Any

import numpy as np

from cutclust._utils.extras import imported, is_a

_SAMPLED_ROWS = 300


class Frame:
    """A pandas index that has a name counts as columns. Any other is `row_labels`."""

    def __init__(self, table: Any) -> None:
        self.row_labels: Any = None  # None if they only count the rows
        self.names_its_axes = False
        if is_a(table, "pandas", "Series"):
            table = table.to_frame("weight")
        if is_a(table, "polars", "LazyFrame"):
            table = table.collect()
        if is_a(table, "pandas", "DataFrame"):
            self._library, self.labels = "pandas", list(table.columns)
            index = table.index
            if index.nlevels == 1 and not _counts_rows(index):
                self.row_labels = index
            self.names_its_axes = index.name is not None and table.columns.name is not None
        elif is_a(table, "polars", "DataFrame"):
            self._library, self.labels = "polars", list(table.columns)
        else:
            if not is_a(table, "pyarrow", "Table"):
                table = imported("pyarrow", "a table of this library").table(table)
            names = table.column_names
            if "__index_level_0__" in names:  # pandas puts its index last
                table = table.select(sorted(names, key=lambda name: name != "__index_level_0__"))
            self._library, self.labels = "pyarrow", list(table.column_names)
        self._table, self.n_rows = table, len(table)

    @property
    def headings(self) -> list[str]:
        return list(map(str, self.labels))

    def with_index_columns(self) -> "Frame | None":
        """With the levels of a pandas index in front, if they have names or are several."""
        if self._library != "pandas" or self._table.index.names == [None]:
            return None
        index = self._table.index
        names = [f"node{i + 1}" if x is None else x for i, x in enumerate(index.names)]
        return Frame(self._table.rename_axis(names).reset_index(allow_duplicates=True))

    def _series(self, at: int, stop: int | None = None) -> Any:
        if self._library == "pandas":
            return self._table.iloc[:stop, at]
        column = self._table.to_series(at) if self._library == "polars" else self._table.column(at)
        return column if stop is None else column[:stop]

    def _listed(self, series: Any) -> list[Any]:
        return list(series.to_pylist() if self._library == "pyarrow" else series.to_list())

    def first_gap(self, at: int) -> int | None:
        """The first row without a value in this column."""
        series = self._series(at)
        if self._library == "pandas":
            gaps = series.isna().to_numpy()
        elif self._library == "polars":
            gaps = (
                (series.fill_nan(None) if series.dtype.is_float() else series).is_null().to_numpy()
            )
        else:
            gaps = series.is_null(nan_is_null=True).to_numpy()
        return int(gaps.argmax()) if gaps.any() else None

    def column(self, at: int) -> Any:
        """An array of numbers or of NumPy's times, or else a list."""
        series = self._series(at)
        kind = str(series.type if self._library == "pyarrow" else series.dtype).lower()
        if self._library == "pandas" and getattr(series.dtype, "tz", None):
            return series.dt.tz_convert(None).to_numpy()
        if kind.startswith(
            ("int", "uint", "float", "double", "bool", "date", "timestamp", "dur", "timedelta")
        ):
            values = series.to_numpy()
            if values.dtype != object:
                return values
        return self._listed(series)

    def coded(self, *columns: int) -> tuple[list[str], Any] | None:
        """The distinct texts of columns without gaps, and a row of their positions for each.

        None unless Arrow holds them, which does this without an object for each cell.
        """
        chunks: list[Any] = []
        for series in map(self._series, columns):
            if self._library == "pandas" and getattr(series.dtype, "storage", "") == "pyarrow":
                series = series.array.__arrow_array__()
            elif self._library == "polars" and str(series.dtype) == "String":
                try:
                    series = series.to_arrow()
                except ImportError:
                    return None
            elif self._library != "pyarrow":
                return None
            if str(series.type) not in ("string", "large_string"):
                return None
            series = series.cast("large_string")
            chunks += getattr(series, "chunks", [series])
        if not self.n_rows:
            return None
        found = imported("pyarrow", "a table").concat_arrays(chunks).dictionary_encode()
        return found.dictionary.to_pylist(), found.indices.to_numpy().reshape(len(columns), -1)

    def texts(self, at: int, stop: int | None = None) -> list[str]:
        """As a file would have the column; a gap is empty."""
        values = self._listed(self._series(at, stop))
        return ["" if _is_gap(value) else as_text(value) for value in values]

    def sample(self) -> list[list[str]]:
        columns = [self.texts(at, _SAMPLED_ROWS) for at in range(min(len(self.labels), 200))]
        return list(map(list, zip(*columns, strict=True)))

    def records(self) -> list[dict[Hashable, Any]]:
        columns = [self._listed(self._series(at)) for at in range(len(self.labels))]
        return [dict(zip(self.labels, row, strict=True)) for row in zip(*columns, strict=True)]

    def is_numeric(self, at: int) -> bool:
        values = self._listed(self._series(at, _SAMPLED_ROWS))
        return all(isinstance(value, numbers.Number) or _is_gap(value) for value in values)


def _counts_rows(index: Any) -> bool:
    if is_a(index, "pandas", "RangeIndex"):
        return bool(index.start == 0 and index.step == 1)
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def _is_gap(value: Any) -> bool:
    return (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, float) and value != value)
    )


def as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value)
