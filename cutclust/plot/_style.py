"""What the pictures share: axes, colours, and names that are drawn as typed."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

from cutclust._utils.wording import printable
from cutclust.partition import Labels

INK = to_rgba("0.2")
GREY = to_rgba("0.72")
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}

# The strong shades first; the greys are kept for what is in no cluster.
PALETTE = colormaps["tab20"]([0, 2, 4, 6, 8, 10, 12, 16, 18, 1, 3, 5, 7, 9, 11, 13, 17, 19])

_LONGEST_NAME = 40


def axes_or_new(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # picks a backend, which a caller's own axes do not need

        return pyplot.figure(figsize=size, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    return ax


def log_ticks(low: float, high: float) -> dict[float, str]:
    """A few round numbers in this range, for a logarithmic axis, with their labels."""
    steps = (1,) if high / low > 300 else (1, 2, 5) if high / low > 8 else range(1, 10)
    ticks = LogLocator(subs=steps, numticks=12).tick_values(low, high)
    return {tick: f"{tick:g}" for tick in ticks if low <= tick <= high}


def label_of(name: Hashable) -> str:
    """Escapes what no font has, and what would break an SVG file. Draw it with `AS_TYPED`."""
    text = printable(str(name))
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def ranks_by_size(labels: Labels) -> NDArray[np.intp]:
    """Per cluster, 0 for the largest and so on."""
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))


def cluster_colours(labels: Labels) -> NDArray[np.float64]:
    """Per cluster, the same in every picture. Singletons are grey."""
    colours: NDArray[np.float64] = PALETTE[ranks_by_size(labels) % len(PALETTE)]
    colours[np.bincount(labels) == 1] = GREY
    return colours
