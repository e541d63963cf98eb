"""A graph coloured by cluster: as a drawing, or as its adjacency matrix."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from cutclust._names import in_order
from cutclust._utils.wording import counted
from cutclust.communities.result import Communities, cores_for
from cutclust.graph import Graph, GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.partition import Labels, PartitionLike, labels_for
from cutclust.plot._positions import layout
from cutclust.plot._style import (
    AS_TYPED,
    GREY,
    PALETTE,
    axes_or_new,
    cluster_colours,
    label_of,
    ranks_by_size,
)

_KINDS = ("auto", "graph", "matrix")
_SMALL_VERTICES, _SMALL_EDGES = 500, 5000  # the most that "auto" draws as a graph
_MOST_LAID_OUT = 2000
_NAMED_IN_GRAPH, _NAMED_IN_MATRIX = 40, 80
_CELLS = 400  # along a side of the matrix


def clustering(
    graph: GraphLike,
    clusters: PartitionLike,
    *,
    kind: Literal["auto", "graph", "matrix"] = "auto",
    positions: Mapping[Hashable, Any] | Any = None,
    show_names: bool | None = None,
    weight: WeightName = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Draw a graph coloured by cluster, or its adjacency matrix in the order of the clusters.

    Parameters
    ----------
    graph : Graph, adjacency matrix or a graph of another library
    clusters : Partition, labels, mapping or sets of names
        Of `Communities`, the vertices outside the cores are drawn smaller.
    kind : {"auto", "graph", "matrix"}
        "auto" takes the matrix beyond 500 vertices or 5,000 edges, unless there are `positions`.
    positions : mapping or array of shape (n, 2), optional
        Where to draw each vertex. Up to 2,000 vertices can be laid out without them.
    show_names : bool, optional
        By default all are named in a drawing of up to 40 vertices or a matrix of up to 80. A larger
        drawing names the heaviest vertex of each of the largest clusters.
    weight : str or None
        The edge attribute that holds the weights.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If the clusters do not cover the vertices, or the graph is too large to lay out.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> path = Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> clustering(path, [0, 0, 1, 2], ax=Figure().add_subplot()).get_title()
    '4 vertices in 3 clusters, 2 of them singletons'
    """
    if kind not in _KINDS:
        raise ValueError(f"kind must be one of {_KINDS}, not {kind!r}")
    if kind == "matrix" and positions is not None:
        raise ValueError("a matrix takes no positions")
    graph = as_graph(graph, weight)
    n, labels = graph.n_vertices, labels_for(csr_of(graph).names, clusters)
    is_small = n <= _SMALL_VERTICES and graph.n_edges <= _SMALL_EDGES
    points = None
    if kind == "graph" or positions is not None or (kind == "auto" and is_small):
        points = _points(graph, labels, positions)

    ax = axes_or_new(ax, (7.5, 7))
    sizes = np.bincount(labels)
    nouns, is_small_dot = ["cluster"], np.zeros(n, dtype=bool)
    if isinstance(clusters, Communities):
        nouns, is_small_dot = (
            ["community", "communities"],
            ~cores_for(csr_of(graph).names, clusters),
        )
    title = f"{counted(n, 'vertex', 'vertices')} in {counted(len(sizes), *nouns)}"
    if singletons := int((sizes == 1).sum()):
        title += f", {singletons:,} of them {'a singleton' if singletons == 1 else 'singletons'}"
    ax.set_title(title)
    if n and points is None:
        _draw_matrix(ax, graph, labels, n <= _NAMED_IN_MATRIX if show_names is None else show_names)
    elif n and points is not None:
        _draw_graph(ax, graph, labels, points, _named(graph, labels, show_names), is_small_dot)
    return ax


def _points(graph: Graph, labels: Labels, positions: Any) -> NDArray[np.float64]:
    if positions is None:
        if graph.n_vertices > _MOST_LAID_OUT:
            raise ValueError(
                f"at most {_MOST_LAID_OUT:,} vertices can be laid out, not {graph.n_vertices:,}; "
                "give positions=, or use kind='matrix'"
            )
        return layout(graph, labels)
    if isinstance(positions, Mapping):
        positions = in_order(csr_of(graph).names, positions, "position")
    points = np.asarray(positions, dtype=np.float64)
    if points.shape != (graph.n_vertices, 2) or not np.isfinite(points).all():
        raise ValueError(f"positions needs two finite numbers for each of {len(labels)} vertices")
    return points


def _named(graph: Graph, labels: Labels, show_names: bool | None) -> Labels:
    if show_names is not None or graph.n_vertices <= _NAMED_IN_GRAPH:
        return np.arange(graph.n_vertices if show_names or show_names is None else 0)
    by_degree = np.argsort(-csr_of(graph).degrees, kind="stable")
    heaviest = by_degree[np.unique(labels[by_degree], return_index=True)[1]]
    return heaviest[(ranks_by_size(labels) < len(PALETTE)) & (np.bincount(labels) > 1)]


def _draw_graph(
    ax: Axes,
    graph: Graph,
    labels: Labels,
    points: NDArray[np.float64],
    named: Labels,
    is_small_dot: NDArray[np.bool_],
) -> None:
    colours = cluster_colours(labels)[labels]
    tails, heads, weights = csr_of(graph).edge_arrays()
    inside = labels[tails] == labels[heads]
    widths = 0.5 + 2 * np.sqrt(weights.units / weights.units.max(initial=1))
    if np.unique(weights.units).size == 1:
        widths[:] = 0.8
    for chosen, colour in (~inside, GREY), (inside, colours[tails[inside]]):
        segments: Any = np.stack([points[tails[chosen]], points[heads[chosen]]], axis=1)
        if len(segments):
            ax.add_collection(
                LineCollection(segments, colors=colour, linewidths=widths[chosen], alpha=0.45)
            )
    area = np.clip(5000 / graph.n_vertices, 2, 90)
    x, y = points.T
    areas = np.where(is_small_dot, area / 3, area)
    ax.scatter(x, y, s=areas, c=colours, edgecolors="white", linewidths=area / 100, zorder=3)
    for name, point in zip(csr_of(graph).names.take(named), points[named].tolist(), strict=True):
        ax.annotate(
            label_of(name),
            point,
            (0, 7),
            textcoords="offset points",
            ha="center",
            fontsize=8 if len(named) > 20 else 10,
            bbox={"facecolor": "white", "alpha": 0.6, "lw": 0, "pad": 0.5},
            zorder=4,
            **AS_TYPED,
        )
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _draw_matrix(ax: Axes, graph: Graph, labels: Labels, named: bool) -> None:
    n, cells = graph.n_vertices, min(graph.n_vertices, _CELLS)
    ranks = ranks_by_size(labels)
    order = np.lexsort((-csr_of(graph).degrees, ranks[labels]))
    cell = np.argsort(order) * cells // n
    tails, heads, weights = csr_of(graph).edge_arrays()
    sums = np.bincount(cell[tails] * cells + cell[heads], weights.values(), cells**2)
    sums = sums.reshape(cells, cells) + sums.reshape(cells, cells).T

    filled = sums[sums > 0] if graph.n_edges else np.ones(1)
    image = ax.imshow(
        np.ma.masked_equal(sums, 0),
        cmap=ListedColormap(np.linspace([0.6] * 3, [0.0] * 3, 64)),
        norm=LogNorm(filled.min(), max(filled.max(), 2 * filled.min())),
        extent=(0, n, n, 0),
        interpolation="nearest",
    )
    if filled.max() > filled.min():
        bar = ax.figure.colorbar(image, ax=ax, shrink=0.6, format="{x:g}")
        bar.set_label("weight" if cells == n else "weight in a cell")

    by_rank = np.argsort(ranks)
    sizes, colours = np.bincount(labels)[by_rank], cluster_colours(labels)[by_rank]
    visible = int((sizes > n / cells).sum())
    starts = np.cumsum(sizes) - sizes
    boxes = [
        Rectangle((at, at), size, size) for at, size in zip(starts, sizes[:visible], strict=False)
    ]
    tints = colours[:visible] * [1, 1, 1, 0.2]
    ax.add_collection(PatchCollection(boxes, facecolors=tints, edgecolors=colours[:visible]))
    if named:
        names = list(map(label_of, csr_of(graph).names.take(order)))
        size = min(10, 380 / n)
        ax.set_xticks(np.arange(n) + 0.5, names, fontsize=size, rotation=90, **AS_TYPED)
        ax.set_yticks(np.arange(n) + 0.5, names, fontsize=size, **AS_TYPED)
        ax.tick_params(length=0)
    else:
        ax.set_xlabel("vertices, from the largest cluster to the smallest")
