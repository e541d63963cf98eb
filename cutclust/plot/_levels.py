"""The number of clusters and their modularity against α."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from cutclust import metrics
from cutclust._utils.wording import counted
from cutclust.clustering.hierarchy.levels import Hierarchy, graph_under, marked_level
from cutclust.clustering.hierarchy.table import short_alpha
from cutclust.forest import forest_of
from cutclust.graph.undirected import without_loops
from cutclust.plot._style import GREY, PALETTE, axes_or_new, log_ticks

_FAR = Fraction(10**100)  # the axis ends here, well within the range of floats


def hierarchy(levels: Hierarchy, *, ax: Axes | None = None) -> Axes:
    """Draw the number of clusters and their modularity against α, and mark the best level.

    A complete hierarchy gives steps. One at given values of α gives points. The axis is
    logarithmic, with α = 0 at its left end.

    Parameters
    ----------
    levels : Hierarchy
    ax : matplotlib.axes.Axes, optional
        By default a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from cutclust import Graph, cut_hierarchy
    >>> path = Graph.from_edges([(0, 1, 4), (1, 2, 1), (2, 3, 4)])
    >>> hierarchy(cut_hierarchy(path), ax=Figure().add_subplot()).get_title()
    'best: 2 clusters at α = 1/2, modularity 0.389'
    """
    if not isinstance(levels, Hierarchy):
        raise TypeError(f"levels must be a Hierarchy, not {type(levels).__name__}")
    ax = axes_or_new(ax, (8, 4.5))
    forest = forest_of(levels)
    counts = forest.level_sums(np.ones_like(forest.sizes))
    groups = forest.level_sums((forest.sizes > 1).astype(np.int64))
    scores = metrics.modularity(without_loops(graph_under(levels)), levels)

    positive = [float(min(max(alpha, 1 / _FAR), _FAR)) for alpha in levels.alphas if alpha]
    low, high = (positive[-1], positive[0]) if positive else (1.0, 1.0)
    margin = max(high / low, 100) ** 0.08
    x = np.array(positive + [low / margin] * (len(levels) - len(positive)))

    twin = ax.twinx()
    series = [
        (ax, groups, "clusters of two or more", PALETTE[9]),
        (ax, counts, "all clusters", PALETTE[0]),
        (twin, scores, "modularity", PALETTE[1]),
    ]
    lines = []
    for axes, values, label, colour in series:
        if levels.is_complete:
            steps = np.append(high * margin, x), np.append(values[0], values)
            lines += axes.plot(*steps, drawstyle="steps-pre", color=colour, label=label)
        else:
            lines += axes.plot(x, values, "o:", color=colour, label=label)
    ax.set(xscale="log", xlabel="α", ylabel="clusters")
    ticks = log_ticks(low / margin**0.5, high * margin)
    if levels.alphas[-1] == 0:
        ticks[x[-1]] = "0"
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.xaxis.set_minor_locator(NullLocator())
    if counts[0] > 100:
        ax.set_yscale("symlog", linthresh=1, linscale=0.3)
        ax.set_ylim(-0.3, counts[0] ** 1.05)
    else:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    twin.set_ylabel("modularity")
    twin.set_ylim(min(scores.min(), 0) - 0.03, max(scores.max(), 0.3) + 0.03)
    ax.legend(
        handles=lines, ncols=3, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.13)
    )

    if (best := marked_level(levels)) is None:
        ax.set_title("every level is trivial; try paris")
        return ax
    if levels.is_complete:
        ax.axvspan(x[best], x[best - 1] if best else high * margin, color=GREY, alpha=0.35, lw=1)
    else:
        ax.axvline(x[best], color=GREY, zorder=0)
    ax.set_title(
        f"best: {counted(int(counts[best]), 'cluster')} at α = {short_alpha(levels.alphas[best])}, "
        f"modularity {scores[best]:.3f}"
    )
    return ax
