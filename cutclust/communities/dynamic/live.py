"""`DynamicCommunities`."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from cutclust._exact.alpha import Alpha
from cutclust._names import Names
from cutclust._utils.wording import counted
from cutclust.clustering.dynamic._cluster_editor import ClusterEditor
from cutclust.clustering.dynamic.clustered import OneLevel
from cutclust.clustering.dynamic.live import DynamicHierarchy
from cutclust.clustering.result import Clustering, clustering_of
from cutclust.communities.dynamic._keeper import Keeper
from cutclust.communities.result import Communities, Settings, communities_of
from cutclust.communities.static import cut_communities
from cutclust.editing.tuning import first_tuning
from cutclust.graph import Graph, GraphLike, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.saving import State


class DynamicCommunities(OneLevel, kind="DynamicCommunities"):
    """Communities that equal a fresh `cut_communities` at the same α after every edit.

    The edits, their `Change` and the lasting ids are those of `DynamicClustering`.

    Parameters
    ----------
    graph : Graph, anything that `Graph` takes, or None
        The graph to start from, which is copied. None starts empty.
    alpha : int, float, Fraction, Decimal or str
        ``"auto"`` picks it once, from the starting graph.
    min_core, resolution, weight : optional
        As for `cut_communities`.

    Raises
    ------
    ValueError
        If a weight or α is negative, or `min_core` or `resolution` is out of range.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> from itertools import combinations
    >>> edges = [*combinations("abcd", 2), *combinations("wxyz", 2), ("d", "w")]
    >>> live = DynamicCommunities(Graph.from_edges(edges), "1/16")
    >>> live.add_vertex("new", ["x", "y"]).moved
    {'new': (None, 1)}
    """

    _is_sharpened = True
    _settings: Settings
    _keeper: Keeper

    def __init__(
        self,
        graph: GraphLike,
        alpha: Alpha = "auto",
        min_core: int = 4,
        *,
        resolution: Alpha = 1,
        weight: WeightName = "weight",
    ) -> None:
        start, self._settings = Graph(graph, weight=weight), Settings.checked(min_core, resolution)
        tuning = first_tuning(start, [self._resolve(alpha, lambda: start)], is_sharpened=True)
        self._keeper = Keeper(start.names, *self._settings)
        self._editor = ClusterEditor(csr_of(start), tuning, self._keeper)

    @property
    def min_core(self) -> int:
        """The least number of vertices of a core."""
        return self._settings.min_core

    @property
    def resolution(self) -> Fraction:
        """As it was given; higher is finer."""
        return self._settings.resolution

    def in_core(self, vertex: Hashable) -> bool:
        """Whether the vertex is in a core, in O(1).

        Parameters
        ----------
        vertex : vertex

        Returns
        -------
        bool

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> graph = cc.read_graph("examples/teams.txt")
        >>> cc.DynamicCommunities(graph).in_core("data-2")
        True
        """
        with self._editor:
            return self._editor.size_among(vertex, self._keeper.cores) >= self.min_core

    def communities(self) -> Communities:
        """A snapshot, in linear time.

        Returns
        -------
        Communities
            Its labels count from 0, as always, and are not the lasting ids.

        Examples
        --------
        >>> import cutclust as cc
        >>> graph = cc.read_graph("examples/teams.txt")
        >>> cc.DynamicCommunities(graph).communities().n_clusters
        6
        """
        with self._editor:
            names, owners = self._editor.vertices(), self._editor.owners_among(self._keeper.cores)
            cores = clustering_of(Names(names), owners, self.alpha, None, self.stats)
            return communities_of(self._editor.owners(0), cores, self._settings)

    def _auto_alpha(self, graph: Graph) -> Fraction:
        return cut_communities(graph, "auto", self.min_core, resolution=self.resolution).alpha

    def _result_state(self) -> State:
        return super()._result_state() | self._settings._asdict()

    def _restored_method(self, graph: Graph, state: State) -> Keeper:
        self._settings = Settings.saved(state)
        self._keeper = Keeper(graph.names, *self._settings)
        return self._keeper

    def __repr__(self) -> str:
        found = counted(self.n_clusters, "community", "communities")
        return f"DynamicCommunities(alpha={self.alpha}, {self._summary()}, {found})"


def snapshots(live: DynamicHierarchy | DynamicCommunities) -> Sequence[Clustering | Communities]:
    """One for each α, for callers that serve both kinds of result."""
    if isinstance(live, DynamicCommunities):
        return [live.communities()]
    return [live.clustering(alpha) for alpha in live.alphas]
