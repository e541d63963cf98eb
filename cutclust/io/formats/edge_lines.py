"""What the writers share: a line per edge, with exact weights and names that stay apart."""

import itertools
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TextIO

import numpy as np

from cutclust._utils.arrays import Int64Array
from cutclust.graph import Graph, csr_of

_STEP = 1 << 16  # edges at a time


def distinct_texts(texts: list[str], names: Sequence[Hashable]) -> list[str]:
    if len(set(texts)) < len(texts):
        first: dict[str, Hashable] = {}
        for text, name in zip(texts, names, strict=True):
            if first.setdefault(text, name) is not name:
                raise ValueError(f"the names {first[text]!r} and {name!r} would be written alike")
    return texts


def _number(value: Fraction, allows_fractions: bool) -> str:
    """A decimal with all its digits if there is one, else a fraction or the nearest float."""
    numerator, denominator = value.as_integer_ratio()
    places = denominator.bit_length()
    digits, left_over = divmod(numerator * 10**places, denominator)
    if left_over:
        return str(value) if allows_fractions else repr(float(value))
    return f"{Decimal(f'{digits}e-{places}'):f}".rstrip("0").rstrip(".")


def _weight_texts(units: Int64Array, resolution: Fraction, allows_fractions: bool) -> list[Any]:
    if resolution == 1:
        return units.tolist()  # type: ignore[no-any-return]
    distinct, inverse = np.unique(units, return_inverse=True)
    texts = [_number(unit * resolution, allows_fractions) for unit in distinct.tolist()]
    return [texts[i] for i in inverse.tolist()]


def has_weights(graph: Graph) -> bool:
    return graph.resolution != 1 or bool((csr_of(graph).weights != 1).any())


def write_edges(
    file: TextIO,
    graph: Graph,
    names: Sequence[Any],
    template: str,
    allows_fractions: bool = False,
    between: str = "",
) -> None:
    """`template` takes the earlier end, the later end, the weight and the edge's number."""
    tails, heads, weights = csr_of(graph).edge_arrays()
    for start in range(0, len(tails), _STEP):
        part = slice(start, start + _STEP)
        ends = (map(names.__getitem__, end[part].tolist()) for end in (tails, heads))
        values = _weight_texts(weights.units[part], weights.resolution, allows_fractions)
        lines = map(template.format, *ends, values, itertools.count(start))
        file.write(between * bool(start) + between.join(lines))
