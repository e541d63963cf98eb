"""Cluster sizes, merges and splits over time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cutclust._exact.alpha import Alpha, to_alpha
from cutclust._utils.wording import counted
from cutclust.clustering.dynamic.live import DynamicClustering
from cutclust.clustering.hierarchy.table import short_alpha
from cutclust.editing.route import step_through
from cutclust.events import Events, as_events
from cutclust.plot._history import History, Live, Span, spans_of
from cutclust.plot._style import GREY, INK, PALETTE, axes_or_new

_SPANS_PER_BAR = 8
_BAR_SHARE = 0.25  # of the height of the axes


def replay(
    events: Events | Iterable[Sequence[Any]] | History,
    alpha: Alpha | None = None,
    *,
    live: Live | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the sizes of the clusters over time, and below them how many merged and split.

    Each of the largest clusters is a band that keeps its colour for as long as its id lasts. A
    merge is a cluster that holds vertices of several earlier ones, singletons included; a split is
    the reverse.

    Parameters
    ----------
    events : Events, rows (u, v, signed weight change), or History
        Events are applied one by one. A `History` has been recorded already.
    alpha : int, float, Fraction, Decimal or str, optional
        The level to draw. Not needed if `live` or the History has only one.
    live : DynamicClustering, DynamicHierarchy or DynamicCommunities, optional
        The events are applied to it. By default they start from an empty graph.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    TypeError
        If `Events` come with neither `alpha` nor `live`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> edits = [(0, 1, 2), (2, 3, 2), (1, 2, 9), (1, 2, -9)]
    >>> replay(edits, 1, ax=Figure().add_subplot()).get_title()
    'α = 1: 1 merge, 1 split'
    """
    if isinstance(events, History):
        if live is not None:
            raise TypeError("a History has been recorded already, so it takes no live=")
        history, level = events, _level(events, alpha)
    else:
        if live is None:
            if alpha is None:
                raise TypeError("events need alpha, or a live= object to be applied to")
            live = DynamicClustering(None, alpha)
        history = History(live)
        level = _level(history, alpha)
        for time, change in step_through(live, as_events(events)):
            history.record(time, change)

    ax = axes_or_new(ax, (10, 5))
    spans, start, span_width = spans_of(history, level)
    merges = sum(span.merges for span in spans.values())
    splits = sum(span.splits for span in spans.values())
    ax.set_title(
        f"α = {short_alpha(level)}: {counted(merges, 'merge')}, {counted(splits, 'split')}"
    )
    ax.set_xlabel("time")
    ax.set_ylabel("vertices", y=(1 + _BAR_SHARE) / 2)
    if spans:
        width = span_width * _SPANS_PER_BAR or 1.0
        end = start + width * (max(spans) // _SPANS_PER_BAR + 1)
        end += (end - start) / (2 * len(spans))  # so that the last state shows
        _draw_sizes(ax, list(spans.values()), end)
        _draw_counts(ax, spans, start, width)
        ax.set_xlim(start, end)
    return ax


def _level(history: History, alpha: Alpha | None) -> Fraction:
    levels = history.alphas
    if alpha is None and len(levels) == 1:
        return levels[0]
    if alpha is None or to_alpha(alpha) not in levels:
        raise ValueError(f"alpha must be one of the levels {', '.join(map(str, levels))}")
    return to_alpha(alpha)


def _draw_sizes(ax: Axes, spans: list[Span], end: float) -> None:
    times = np.array([span.time for span in spans] + [end])
    area: Counter[int] = Counter()
    first: dict[int, int] = {}
    for number, (span, duration) in enumerate(zip(spans, np.diff(times), strict=True)):
        for id_, size in span.largest.items():
            area[id_] += size * duration
            first.setdefault(id_, number)
    ids = sorted((id_ for id_, _ in area.most_common(2 * len(PALETTE))), key=first.__getitem__)
    spans = [*spans, spans[-1]]
    bands = np.array([[span.largest.get(id_, 0) for span in spans] for id_ in ids])
    bands = bands.reshape(len(ids), len(spans))
    totals = np.array([span.n_vertices for span in spans])
    singletons = np.array([span.n_singletons for span in spans])
    others = totals - singletons - bands.sum(axis=0)

    colours = [*PALETTE[np.arange(len(ids)) % len(PALETTE)], GREY, "0.9"]
    areas = ax.stackplot(times, *bands, others, singletons, colors=colours, step="post", lw=0)
    rest = [(areas[-2], "other clusters", others), (areas[-1], "singletons", singletons)]
    if named := [(patch, label) for patch, label, values in rest if values.any()]:
        ax.legend(
            *zip(*named, strict=True), ncols=2, frameon=False, loc="upper left", borderaxespad=0.1
        )
    top = 1.12 * max(totals.max(), 1)
    ax.set_yticks([y for y in MaxNLocator(6, integer=True).tick_values(0, top) if 0 <= y <= top])
    ax.set_ylim(-top * _BAR_SHARE / (1 - _BAR_SHARE), top)
    ax.axhline(0, color=INK, lw=0.8)


def _draw_counts(ax: Axes, spans: dict[int, Span], start: float, width: float) -> None:
    bars = np.array(list(spans)) // _SPANS_PER_BAR
    merges = np.bincount(bars, [span.merges for span in spans.values()])
    splits = np.bincount(bars, [span.splits for span in spans.values()])
    edges = start + width * np.arange(len(merges) + 1)
    twin = ax.twinx()
    twin.stairs(merges, edges, fill=True, color=INK, label="merges")
    twin.stairs(-splits, edges, fill=True, color=PALETTE[3], label="splits")
    most = max(merges.max(), splits.max(), 1)
    twin.set_yticks([-most, 0, most], [f"{most:,.0f}", "0", f"{most:,.0f}"])
    twin.set_ylim(-1.2 * most, 1.2 * most * (2 / _BAR_SHARE - 1))
    twin.set_ylabel("merges and splits", y=_BAR_SHARE / 2, fontsize="small")
    twin.legend(ncols=2, frameon=False, loc="upper right", borderaxespad=0.1)
