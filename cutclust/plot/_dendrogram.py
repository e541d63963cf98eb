"""A dendrogram, condensed if it has many leaves."""

import operator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import NullLocator
from numpy.typing import NDArray

from cutclust._utils.wording import counted
from cutclust.clustering.hierarchy.levels import Hierarchy
from cutclust.dendrogram import Dendrogram
from cutclust.dendrogram.merges import FloatArray
from cutclust.forest import Forest, forest_of
from cutclust.partition import PartitionLike, labels_for
from cutclust.plot._style import (
    AS_TYPED,
    GREY,
    INK,
    axes_or_new,
    cluster_colours,
    label_of,
    log_ticks,
)

_MOST_NAMES = 120


def dendrogram(
    tree: Dendrogram | Hierarchy,
    clusters: "PartitionLike | None" = None,
    *,
    max_leaves: int = 120,
    ax: Axes | None = None,
) -> Axes:
    """Draw a tree of merges, with heights on a logarithmic scale and infinite ones dashed.

    Parameters
    ----------
    tree : Dendrogram or Hierarchy
    clusters : Partition, labels, mapping or sets of names, optional
        A branch that lies within one of them gets its colour.
    max_leaves : int
        A larger tree is condensed to the merges whose smaller side is largest. Each branch below
        them is a wedge as wide as it has vertices; twigs between them leave a gap.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If the clusters do not cover the vertices.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> tree = Dendrogram([[0, 1, 0.5, 2], [2, 3, 2, 3]], names="abc")
    >>> ax = dendrogram(tree, tree.cut(2), ax=Figure().add_subplot())
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['c', 'a', 'b']
    """
    if not isinstance(tree, Dendrogram | Hierarchy):
        raise TypeError(f"tree must be a Dendrogram or a Hierarchy, not {type(tree).__name__}")
    if operator.index(max_leaves) < 2:
        raise ValueError(f"max_leaves must be at least 2, not {max_leaves}")
    unit = "1 / α" if isinstance(tree, Hierarchy) else "height"
    tree = tree.to_dendrogram() if isinstance(tree, Hierarchy) else tree
    n, forest = tree.n_vertices, forest_of(tree)
    colours = _Colours(forest, clusters)
    ax = axes_or_new(ax, (10, 5))
    ax.set_ylabel(unit)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_xticks([])
    if not n:
        return ax

    children = tree.linkage[:, :2].astype(np.intp)
    smaller = forest.sizes[children].min(axis=1)
    # Where two of these merges meet, both sides are larger still, so they form a tree.
    shown = np.sort(np.argsort(smaller, kind="stable")[-(max_leaves - 1) :])
    heights = np.append(np.zeros(n), tree.heights)
    y = np.clip(heights, *_scale(ax, heights[np.append(children[shown], [*(n + shown), -1])]))
    _draw(ax, forest, children, shown, y, np.isinf(heights), colours)

    ax.set_xlim(-0.005 * n, 1.005 * n)
    if n <= min(max_leaves, _MOST_NAMES):
        names = list(map(label_of, forest.names.take(forest.vertices_of(2 * n - 2))))
        longest = max(1, *map(len, names))
        size = min(10, 0.95 * 72 * ax.bbox.width / ax.figure.dpi / n, 200 / longest)
        ax.set_xticks(np.arange(n) + 0.5, names, rotation=90, fontsize=size, **AS_TYPED)
        ax.tick_params(axis="x", length=0)
    else:
        condensed = f"; the {max_leaves:,} largest branches" if n > max_leaves else ""
        ax.set_xlabel(counted(n, "vertex", "vertices") + condensed)
    return ax


class _Colours:
    def __init__(self, forest: Forest, clusters: "PartitionLike | None") -> None:
        self.forest = forest
        self.labels = None if clusters is None else labels_for(forest.names, clusters)
        self.palette = None if self.labels is None else cluster_colours(self.labels)

    def of(self, node: int, otherwise: Any) -> Any:
        if self.labels is None or self.palette is None:
            return otherwise
        labels = self.labels[self.forest.vertices_of(node)]
        return self.palette[labels[0]] if (labels == labels[0]).all() else otherwise


def _scale(ax: Axes, heights: FloatArray) -> tuple[float, float]:
    """Set up the vertical axis, and return where the heights 0 and infinity are drawn."""
    usable = np.clip(heights[(heights > 0) & np.isfinite(heights)], 1e-100, 1e100)
    low, high = (usable.min(), usable.max()) if len(usable) else (1.0, 1.0)
    margin = max(high / low, 20) ** 0.1
    bottom, top = low / margin, high * margin
    ax.set_yscale("log")
    labels = log_ticks(bottom, high * margin**0.5) if len(usable) else {}
    if len(usable) and len(labels) < 2:
        labels = {tick: f"{tick:.3g}" for tick in (low, high)}
    if np.isinf(heights).any():
        labels[top] = "∞"
    ax.set_yticks(list(labels), list(labels.values()), **AS_TYPED)
    ax.yaxis.set_minor_locator(NullLocator())
    ax.set_ylim(bottom, top * margin**0.25)
    return bottom, top


def _draw(
    ax: Axes,
    forest: Forest,
    children: NDArray[np.intp],
    shown: NDArray[np.intp],
    y: FloatArray,
    is_infinite: NDArray[np.bool_],
    colours: _Colours,
) -> None:
    n, starts, sizes = len(forest.names), forest.starts, forest.sizes
    x: dict[int, float] = {}
    open_nodes = np.empty(0, dtype=np.intp)  # drawn, and not yet joined to anything
    lines, line_colours, styles, wedges, wedge_colours = [], [], [], [], []

    def stem(node: int, top: float, style: str) -> float:
        """Draw the way up to `top` from the highest drawn node in this branch, or from a wedge."""
        nonlocal open_nodes
        left, right = starts[node], starts[node] + sizes[node]
        inside = (left <= starts[open_nodes]) & (starts[open_nodes] < right)
        if inside.any():
            node, open_nodes = int(open_nodes[inside][0]), open_nodes[~inside]
        else:
            x[node] = (left + right) / 2
            if node >= n:
                wedges.append([(left, y[0]), (right, y[0]), (x[node], y[node])])
                wedge_colours.append(colours.of(node, GREY))
        line([(x[node], y[node]), (x[node], top)], node, style)
        return x[node]

    def line(points: list[tuple[float, float]], node: int, style: str) -> None:
        lines.append(points)
        line_colours.append(colours.of(node, INK))
        styles.append(style)

    for node in (n + shown).tolist():
        style = "--" if is_infinite[node] else "-"
        ends = [stem(child, y[node], style) for child in children[node - n].tolist()]
        line([(end, y[node]) for end in ends], node, style)
        x[node], open_nodes = sum(ends) / 2, np.append(open_nodes, node)
    if n > 1:
        stem(2 * n - 2, y[-1], "--" if is_infinite[-1] else "-")
    ax.add_collection(PolyCollection(wedges, color=wedge_colours, lw=0.5), autolim=False)
    if lines:
        branches = LineCollection(lines, colors=line_colours, linestyles=styles, linewidths=1)
        ax.add_collection(branches, autolim=False)
