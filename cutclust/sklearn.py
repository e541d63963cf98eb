"""The methods as scikit-learn estimators. ``import cutclust`` does not load them."""

import numbers
from typing import Any, Self

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.neighbors import kneighbors_graph
    from sklearn.utils.validation import check_non_negative, validate_data
except ImportError as error:
    raise ImportError(
        "the estimators need scikit-learn 1.6 or later: pip install scikit-learn, "
        "or the extra cutclust[sklearn]",
        name="sklearn",
    ) from error

import numpy as np

from cutclust._exact.alpha import Alpha
from cutclust.clustering.static import cut_clustering
from cutclust.communities import cut_communities
from cutclust.dendrogram import paris
from cutclust.graph import Graph
from cutclust.partition import Partition

__all__ = ["CutClustering", "CutCommunities", "Paris"]

_AFFINITIES = ("nearest_neighbors", "precomputed")


class _GraphClusterer(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    affinity: str
    n_neighbors: int
    metric: Any

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster the samples.

        Parameters
        ----------
        X : array or sparse matrix
            The samples, or with ``affinity="precomputed"`` their similarities.
        y : ignored

        Returns
        -------
        self

        Raises
        ------
        ValueError
            If a parameter is not valid, or a precomputed matrix is not square or has a negative
            entry.

        Examples
        --------
        >>> import cutclust as cc
        >>> from cutclust.sklearn import Paris
        >>> Paris(2, n_neighbors=2).fit([[0], [1], [2], [10], [11], [12]]).labels_.tolist()
        [0, 0, 0, 1, 1, 1]
        """
        graph = Graph(self._affinities(X), symmetrize="mean")
        partition = self._cluster(graph)
        self.graph_ = graph
        self.labels_ = partition.labels.copy()
        self.n_clusters_ = partition.n_clusters
        return self

    def _cluster(self, graph: Graph) -> Partition:
        raise NotImplementedError

    def _affinities(self, X: Any) -> Any:
        if self.affinity not in _AFFINITIES:
            raise ValueError(f"affinity must be one of {_AFFINITIES}, not {self.affinity!r}")
        X = validate_data(self, X, accept_sparse="csr")
        if self.affinity == "precomputed":
            check_non_negative(X, type(self).__name__)
            if X.shape[0] != X.shape[1]:
                raise ValueError(f"a precomputed affinity must be square, not of shape {X.shape}")
            return X
        if not isinstance(self.n_neighbors, numbers.Integral) or self.n_neighbors < 1:
            raise ValueError(
                f"n_neighbors must be a whole number above 0, not {self.n_neighbors!r}"
            )
        if X.shape[0] == 1:
            return np.zeros((1, 1))
        return kneighbors_graph(X, min(self.n_neighbors, X.shape[0] - 1), metric=self.metric)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        is_pairwise = "precomputed" in (self.affinity, self.metric)
        tags.input_tags.pairwise = tags.input_tags.positive_only = is_pairwise
        return tags


class CutClustering(_GraphClusterer):
    """`cutclust.cut_clustering` on a graph of the samples.

    Parameters
    ----------
    alpha : int, float, Fraction, Decimal or str
        Lower values give coarser clusterings. ``"auto"`` takes the level of highest modularity.
    affinity : {"nearest_neighbors", "precomputed"}
        Link each sample to its nearest neighbours, or take `X` as an adjacency matrix. A pair
        weighs the mean of its two directions, and the diagonal is ignored.
    n_neighbors : int
        With fewer other samples than this, all are neighbours.
    metric : str or callable
        The distance by which neighbours are found.
    vertex_weights : None or "degree"

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
    n_clusters_ : int
    graph_ : cutclust.Graph
    clustering_ : cutclust.Clustering
        With the α that was used, and the representatives.

    Examples
    --------
    >>> points = [[0], [1], [2], [10], [11], [12]]
    >>> CutClustering(alpha=0.1, n_neighbors=2).fit_predict(points).tolist()
    [0, 0, 0, 1, 1, 1]
    """

    def __init__(
        self,
        alpha: Alpha = "auto",
        *,
        affinity: str = "nearest_neighbors",
        n_neighbors: int = 10,
        metric: Any = "euclidean",
        vertex_weights: Any = None,
    ) -> None:
        self.alpha = alpha
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.vertex_weights = vertex_weights

    def _cluster(self, graph: Graph) -> Partition:
        self.clustering_ = cut_clustering(graph, self.alpha, vertex_weights=self.vertex_weights)
        return self.clustering_


class CutCommunities(_GraphClusterer):
    """`cutclust.cut_communities` on a graph of the samples.

    Parameters
    ----------
    alpha, min_core, resolution
        As for `cutclust.cut_communities`.
    affinity, n_neighbors, metric
        As for `CutClustering`.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
    n_clusters_ : int
    core_sample_indices_ : ndarray
        The samples that are in a core.
    graph_ : cutclust.Graph
    communities_ : cutclust.Communities
        With the α that was used, and the cores.

    Examples
    --------
    >>> points = [[0], [1], [2], [3], [10], [11], [12], [13]]
    >>> CutCommunities(n_neighbors=3).fit_predict(points).tolist()
    [0, 0, 0, 0, 1, 1, 1, 1]
    """

    def __init__(
        self,
        alpha: Alpha = "auto",
        *,
        min_core: int = 4,
        resolution: Alpha = 1,
        affinity: str = "nearest_neighbors",
        n_neighbors: int = 10,
        metric: Any = "euclidean",
    ) -> None:
        self.alpha, self.min_core, self.resolution = alpha, min_core, resolution
        self.affinity, self.n_neighbors, self.metric = affinity, n_neighbors, metric

    def _cluster(self, graph: Graph) -> Partition:
        found = cut_communities(graph, self.alpha, self.min_core, resolution=self.resolution)
        self.communities_, self.core_sample_indices_ = found, np.flatnonzero(found.is_core)
        return found


class Paris(_GraphClusterer):
    """A cut of the `cutclust.paris` dendrogram of a graph of the samples.

    Parameters
    ----------
    n_clusters : int, optional
        By default, the straight cut of highest modularity.
    balanced : bool
        With `n_clusters`, take the balanced cut and not the straight one.
    resolution : float
        Without `n_clusters`, that of the modularity. Higher values give more clusters.
    affinity, n_neighbors, metric
        As for `CutClustering`.
    vertex_weights : {"degree", "uniform"}

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
    n_clusters_ : int
    graph_ : cutclust.Graph
    dendrogram_ : cutclust.Dendrogram

    Examples
    --------
    >>> Paris(2, n_neighbors=3).fit_predict([[0], [1], [2], [10], [11], [12]]).tolist()
    [0, 0, 0, 1, 1, 1]
    """

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        balanced: bool = False,
        resolution: float = 1.0,
        affinity: str = "nearest_neighbors",
        n_neighbors: int = 10,
        metric: Any = "euclidean",
        vertex_weights: Any = "degree",
    ) -> None:
        self.n_clusters, self.balanced, self.resolution = n_clusters, balanced, resolution
        self.affinity, self.n_neighbors, self.metric = affinity, n_neighbors, metric
        self.vertex_weights = vertex_weights

    def _cluster(self, graph: Graph) -> Partition:
        if self.balanced and self.n_clusters is None:
            raise ValueError("balanced=True needs n_clusters")
        tree = paris(graph, vertex_weights=self.vertex_weights)
        if self.n_clusters is None:
            cut = tree.best(resolution=self.resolution)
        else:
            cut = (tree.balanced_cut if self.balanced else tree.cut)(self.n_clusters)
        self.dendrogram_ = tree
        return cut
