"""Libraries that cutclust does not require."""

import importlib
import sys
from collections.abc import Mapping
from typing import Any

_EXTRAS = {"pyarrow": "parquet", "openpyxl": "excel", "pandas": "pandas", "polars": "polars"}


class MissingExtraError(ImportError):
    pass


def imported(module: str, purpose: str) -> Any:
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {package}: pip install 'cutclust[{_EXTRAS[package]}]'"
        ) from error


def is_a(data: Any, package: str, kind: str) -> bool:
    """Imports nothing: whoever holds such an object has done that."""
    return isinstance(data, getattr(sys.modules.get(package), kind, ()))


def frame_of(columns: Mapping[str, Any], library: str) -> Any:
    """Lists and arrays as a table. Only pandas holds a column of several types; others get text."""
    if library not in ("pandas", "polars", "pyarrow"):
        raise ValueError(f"library must be 'pandas', 'polars' or 'pyarrow', not {library!r}")
    module = imported(library, "this table")
    if library != "pandas":
        columns = {name: _uniform(values) for name, values in columns.items()}
    return (module.table if library == "pyarrow" else module.DataFrame)(dict(columns))


def _uniform(values: Any) -> Any:
    if not isinstance(values, list):
        return values
    kinds = set(map(type, values))
    if kinds in ({str}, {float}) or (kinds == {int} and max(map(abs, values)) < 2**63):
        return values
    return list(map(str, values))
