"""A comparison as bars, with a mark for each kind of edit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cutclust.experiments._results import ALL, Row
from cutclust.experiments._timeline import KINDS
from cutclust.plot._style import AS_TYPED, GREY, PALETTE, axes_or_new, label_of

if TYPE_CHECKING:  # cutclust.plot is the one to say that Matplotlib is missing
    from matplotlib.axes import Axes

_TITLES = {
    "seconds": "seconds per edit",
    "flows": "flows per edit",
    "arc_scans": "arc scans per edit",
    "moved": "vertices moved per edit",
}
_MARKERS = "^^vvPX"


def draw(rows: Sequence[Row], column: str, ax: "Axes | None") -> "Axes":
    if column not in _TITLES:
        raise ValueError(f"column must be one of {tuple(_TITLES)}, not {column!r}")
    totals = [row for row in rows if row.kind == ALL]
    place = {row.method: y for y, row in enumerate(totals)}
    ax = axes_or_new(ax, (9, 1.5 + 0.45 * len(totals)))
    shown = [row for row in rows if getattr(row, column)]  # a logarithmic axis has no zero
    for index, kind in enumerate((ALL, *KINDS), -1):
        xs = [getattr(row, column) for row in shown if row.kind == kind]
        ys = [place[row.method] for row in shown if row.kind == kind]
        if xs and kind == ALL:
            ax.barh(ys, xs, height=0.7, color=GREY, alpha=0.6, label="all edits")
        elif xs:
            shifted = [y + (index - 2.5) / 10 for y in ys]
            ax.plot(xs, shifted, _MARKERS[index], color=PALETTE[index], label=kind)
    labels = [label_of(row.method) + " (estimated)" * bool(row.limited_by) for row in totals]
    ax.set_yticks(range(len(totals)), labels, **AS_TYPED)
    ax.set(xlabel=_TITLES[column], ylim=(len(totals) - 0.5, -0.5))
    if shown:
        values = [getattr(row, column) for row in shown]
        ax.set(xscale="log", xlim=(min(values) / 3, max(values) * 3))
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return ax
