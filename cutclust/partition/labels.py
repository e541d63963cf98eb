"""A partition of named vertices: the form that every clustering takes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.units import Weights
from cutclust._names import Names, as_list, by_name, in_order
from cutclust._utils.arrays import Int32Array, frozen
from cutclust._utils.extras import frame_of, is_a
from cutclust._utils.wording import counted
from cutclust.partition._numbering import number_parts
from cutclust.saving import Savable, State, array, item, require

Result = TypeVar("Result", bound="Partition")
Labels: TypeAlias = NDArray[np.intp]
PartitionLike: TypeAlias = "Partition | Mapping[Any, Hashable] | Iterable[Any]"


class Partition(Savable, kind="Partition"):
    """Disjoint clusters that cover a set of named vertices.

    Two partitions are equal when they have the same clusters, in whatever order.

    Parameters
    ----------
    labels : iterable
        One hashable label per vertex, or a mapping or Series from names to labels. They are
        renumbered from 0 by first appearance.
    names : iterable, optional
        The vertices; by default 0..n-1.

    Raises
    ------
    ValueError
        If the names repeat, or are not as many as the labels.

    Examples
    --------
    >>> Partition([7, 7, 3], names="abc").labels.tolist()
    [0, 0, 1]
    """

    _names: Names
    _labels: Labels
    _n_clusters: int
    _vertex_weights: Weights | None = None  # by which a result has measured its clusters

    def __init__(
        self, labels: Iterable[Hashable], *, names: Iterable[Hashable] | None = None
    ) -> None:
        listed = None if names is None else as_list(names)
        given = None if listed is None else Names.checked(listed, len(listed))
        labels = _with_names(labels, given)
        if isinstance(labels, Mapping):
            given = given or Names.checked(labels, len(labels))
            labels = in_order(given, labels, "cluster")
        numbered = _number_labels(labels)
        if given is not None and len(given) != len(numbered):
            raise ValueError(f"there are {len(given)} names for {len(numbered)} vertices")
        self._set(given or Names(range(len(numbered))), numbered)

    def _set(self, names: Names, labels: Labels) -> None:
        self._names = names
        self._labels = frozen(labels)
        self._n_clusters = int(labels.max(initial=-1)) + 1

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices."""
        return self._names.sequence

    @property
    def labels(self) -> Labels:
        """Each vertex's cluster, aligned with `names`; clusters are numbered by first vertex."""
        return self._labels

    @property
    def n_clusters(self) -> int:
        """The number of clusters, singletons included."""
        return self._n_clusters

    @property
    def sizes(self) -> Labels:
        """The number of vertices in each cluster."""
        return np.bincount(self._labels)

    def clusters(self) -> list[set[Hashable]]:
        """The clusters as sets of names, in the order of their labels.

        Returns
        -------
        list of set

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.Partition("xxy").clusters()
        [{0, 1}, {2}]
        """
        clusters: list[set[Hashable]] = [set() for _ in range(self._n_clusters)]
        for name, label in zip(self.names, self._labels.tolist(), strict=True):
            clusters[label].add(name)
        return clusters

    def cluster_of(self, vertex: Hashable) -> int:
        """The label of one vertex.

        Parameters
        ----------
        vertex : vertex

        Returns
        -------
        int

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.Partition("xxy", names="abc").cluster_of("c")
        1
        """
        return int(self._labels[self._names.number(vertex)])

    def to_frame(self, library: str = "pandas") -> Any:
        """A table with the columns ``vertex`` and ``cluster``, and for communities ``core``.

        Parameters
        ----------
        library : {"pandas", "polars", "pyarrow"}

        Returns
        -------
        DataFrame or Table

        Raises
        ------
        ImportError
            If the library is not installed.

        Examples
        --------
        >>> Partition("xxy", names="abc").to_frame().values.tolist()
        [['a', 0], ['b', 0], ['c', 1]]
        """
        return frame_of({"vertex": list(self.names), **self._columns()}, library)

    def _columns(self) -> dict[str, NDArray[Any]]:
        return {"cluster": self._labels.copy()}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Partition):
            return NotImplemented
        try:
            return np.array_equal(self._labels, labels_for(self._names, other))
        except ValueError:
            return False

    def __hash__(self) -> int:
        return hash(np.sort(self.sizes).tobytes())

    def _state(self) -> State:
        return {"names": self._names, "labels": self._labels.astype(np.int32)}

    def _restore(self, state: State) -> None:
        names = item(state, "names", Names)
        saved = array(state, "labels", np.int32, len(names), 0, len(names))
        labels, _ = number_parts(saved, len(names))
        require(np.array_equal(labels, saved), "labels")
        self._set(names, labels)

    def _summary(self) -> str:
        vertices = counted(len(self._names), "vertex", "vertices")
        largest = self.sizes.max(initial=0)
        return f"{vertices}, {counted(self._n_clusters, 'cluster')}, largest {largest:,}"

    def __repr__(self) -> str:
        return f"Partition({self._summary()})"


def partition_of(names: Names, keys: Int32Array, n_keys: int) -> Partition:
    """The vertices with the same key, which lies in 0..n_keys-1, form a cluster."""
    return filled(Partition.__new__(Partition), names, keys, n_keys)


def filled(bare: Result, names: Names, keys: Int32Array, n_keys: int) -> Result:
    """The same in a bare instance of a subclass."""
    bare._set(names, number_parts(keys, n_keys)[0])
    return bare


def names_of(partition: Partition) -> Names:
    return partition._names


def vertex_weights_of(partition: object, order: Sequence[Hashable]) -> Weights | None:
    """Those with which a result was computed, if any, for its vertices in this order."""
    if not isinstance(partition, Partition) or not partition._vertex_weights:
        return None
    weights = partition._vertex_weights
    return weights._replace(units=weights.units[list(map(partition._names.number, order))])


def _with_names(labels: Any, names: Names | None) -> Any:
    """Another library's labels as a mapping, if they carry names; else as they are."""
    if is_a(labels, "igraph", "VertexClustering"):
        vertices, membership = labels.graph.vs, labels.membership
        own = vertices["name"] if "name" in vertices.attributes() else range(len(membership))
        # The caller may have given the graph other names, in the same order.
        is_renamed = len(set(own)) < len(own) or (names and set(own).isdisjoint(names.sequence))
        return membership if is_renamed else dict(zip(own, membership, strict=True))
    if is_a(labels, "networkit", "Partition"):
        return {v: label for v, label in enumerate(labels.getVector()) if labels.contains(v)}
    if hasattr(labels, "columns") and hasattr(labels, "shape"):
        return _from_frame(labels, names)
    return by_name(labels, names)


def _from_frame(frame: Any, names: Names | None) -> Any:
    headings = list(getattr(frame, "column_names", frame.columns))
    if len(headings) == 1:
        return by_name(frame[headings[0]], names)
    if len(headings) != 2 and headings[:2] != ["vertex", "cluster"]:
        raise ValueError(f"a table of labels needs the columns vertex and cluster, not {headings}")
    order = headings[::-1] if headings[:2] == ["cluster", "vertex"] else headings[:2]
    columns = (frame[heading] for heading in order)
    vertices, labels = (x.to_pylist() if hasattr(x, "to_pylist") else x.to_list() for x in columns)
    return dict(zip(Names.checked(vertices, len(vertices)).sequence, labels, strict=True))


def named_or_plain(partition: PartitionLike, names: Names | None = None) -> Partition | Labels:
    """A Partition if the input names its vertices (a mapping, or sets of names), else labels."""
    if isinstance(partition, Partition):
        return partition
    partition = _with_names(partition, names)
    if not isinstance(partition, Mapping | np.ndarray):
        partition = list(partition)
        if partition and all(isinstance(part, set | frozenset | list) for part in partition):
            size = sum(map(len, partition))
            partition = {name: label for label, part in enumerate(partition) for name in part}
            if len(partition) != size:
                raise ValueError("the clusters overlap")
    if isinstance(partition, Mapping):
        return Partition(partition.values(), names=partition.keys())
    return _number_labels(partition)


def labels_for(names: Names, partition: PartitionLike) -> Labels:
    """Canonical labels aligned with `names`."""
    given = named_or_plain(partition, names)
    if not isinstance(given, Partition):
        if len(given) != len(names):
            raise ValueError(f"there are {len(given)} labels for {len(names)} vertices")
        return given
    if given.names is names.sequence or given.names == names.sequence:
        return given.labels
    labels = dict(zip(given.names, given.labels.tolist(), strict=True))
    return _number_labels(in_order(names, labels, "cluster"))


def _number_labels(labels: Iterable[Hashable]) -> Labels:
    if isinstance(labels, np.ndarray) and labels.ndim != 1:
        raise ValueError(f"labels must be one-dimensional, not of shape {labels.shape}")
    if isinstance(labels, np.ndarray) and labels.dtype != object:
        distinct, keys = np.unique(labels, return_inverse=True)
        return number_parts(keys.astype(np.int32), len(distinct))[0]
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(x, len(numbers)) for x in as_list(labels)], dtype=np.intp)
