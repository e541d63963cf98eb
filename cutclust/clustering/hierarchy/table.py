"""The levels of a hierarchy as a plain-text table."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.wording import counted
from cutclust.forest import Forest

_WIDEST_FRACTION = 13


def level_table(
    forest: Forest,
    alphas: Sequence[Fraction],
    is_complete: bool,
    modularity: NDArray[np.float64],
    best: int | None,
    max_rows: int | None,
) -> str:
    clusters = forest.level_sums(np.ones_like(forest.sizes))
    singletons = forest.level_sums((forest.sizes == 1).astype(np.int64))
    largest = forest.level_maxima(forest.sizes)

    # The ends and the best level always show; then those at which most clusters disappear.
    drop = -np.diff(clusters, prepend=0)
    drop[[0, -1, best or 0]] = len(forest.names) + 1
    shown = np.sort(np.argsort(-drop, kind="stable")[:max_rows])

    bounds = ["alpha from", "below"] if is_complete else ["alpha"]
    rows = [["level", *bounds, "clusters", "singletons", "largest", "modularity", ""]]
    for level in shown.tolist():
        span = [short_alpha(alphas[level]), short_alpha(alphas[level - 1]) if level else "inf"]
        counts = [f"{column[level]:,}" for column in (clusters, singletons, largest)]
        score = f"{round(modularity[level], 4) + 0:.4f}"
        rows.append([str(level), *span[: len(bounds)], *counts, score, "best" * (level == best)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]
    if hidden := len(alphas) - len(shown):
        lines.append(f"({counted(hidden, 'more level')} with smaller changes not shown)")
    return "\n".join(lines)


def short_alpha(alpha: Fraction | float) -> str:
    return str(alpha) if len(str(alpha)) <= _WIDEST_FRACTION else f"~{float(alpha):.7g}"
