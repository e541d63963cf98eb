"""A comparison of methods as bars, with a mark for each kind of edit."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from cutclust.plot._style import AS_TYPED, GREY, PALETTE, axes_or_new, label_of

_MARKERS = "^^vvPX"


class Bar(NamedTuple):
    """One method. A value is None if it was not measured."""

    name: str
    is_estimated: bool
    overall: float | None
    by_kind: Sequence[float | None]


def draw_bars(bars: Sequence[Bar], kinds: Sequence[str], title: str, ax: Axes | None) -> Axes:
    ax = axes_or_new(ax, (9, 1.5 + 0.45 * len(bars)))
    # A logarithmic axis has no zero.
    overall = {y: bar.overall for y, bar in enumerate(bars) if bar.overall}
    values = list(overall.values())
    if overall:
        ax.barh(list(overall), values, height=0.7, color=GREY, alpha=0.6, label="all edits")
    for index, kind in enumerate(kinds):
        marks = {y: x for y, bar in enumerate(bars) if (x := bar.by_kind[index])}
        values += marks.values()
        if marks:
            shifted = [y + (index - 2.5) / 10 for y in marks]
            ax.plot([*marks.values()], shifted, _MARKERS[index], color=PALETTE[index], label=kind)
    labels = [label_of(bar.name) + " (estimated)" * bar.is_estimated for bar in bars]
    ax.set_yticks(range(len(bars)), labels, **AS_TYPED)
    ax.set(xlabel=title, ylim=(len(bars) - 0.5, -0.5))
    if values:
        ax.set(xscale="log", xlim=(min(values) / 3, max(values) * 3))
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return ax
