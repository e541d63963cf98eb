"""`Communities`, and the settings beside α from which they come."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.alpha import Alpha, to_alpha
from cutclust._exact.scalars import whole_number
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, frozen
from cutclust.clustering.result import Clustering
from cutclust.partition import Partition, labels_for
from cutclust.partition.labels import filled, names_of
from cutclust.saving import State, item, require
from cutclust.stats import Stats

_WIDEST = 256  # factor by which the resolution may differ from 1


class Settings(NamedTuple):
    min_core: int
    resolution: Fraction

    @classmethod
    def checked(cls, min_core: int, resolution: Alpha) -> "Settings":
        problem = f"resolution must be a number from 1/{_WIDEST} to {_WIDEST}, not {resolution!r}"
        try:
            value = to_alpha(resolution)
        except (TypeError, ValueError) as error:
            raise type(error)(problem) from None
        if not Fraction(1, _WIDEST) <= value <= _WIDEST:
            raise ValueError(problem)
        return cls(whole_number(min_core, "min_core", 1), value)

    @classmethod
    def saved(cls, state: State) -> "Settings":
        return cls.checked(item(state, "min_core", int), item(state, "resolution", Fraction))


class Communities(Partition, kind="Communities"):
    """The result of `cut_communities`: a `Partition` whose clusters are connected.

    A community holds one or more whole cores, or else it is a connected component without any.

    Examples
    --------
    >>> import cutclust as cc
    >>> graph = cc.read_graph("examples/teams.txt")
    >>> found = cc.cut_communities(graph)
    >>> found.n_clusters, found.cores.alpha == found.alpha
    (6, True)
    """

    _cores: Clustering
    _settings: Settings

    def __init__(self) -> None:
        raise TypeError("Communities come from cut_communities; for your own labels use Partition")

    @property
    def alpha(self) -> Fraction:
        """The exact α at which the sharpened graph was cut."""
        return self._cores.alpha

    @property
    def min_core(self) -> int:
        """The least number of vertices of a core."""
        return self._settings.min_core

    @property
    def resolution(self) -> Fraction:
        """As it was given; higher is finer."""
        return self._settings.resolution

    @property
    def cores(self) -> Clustering:
        """The cut clustering of ``sharpen(graph)``. Its large clusters are the cores."""
        return self._cores

    @property
    def is_core(self) -> NDArray[np.bool_]:
        """Whether each vertex is in a core, aligned with `labels`."""
        return frozen(cores_for(self._names, self))

    @property
    def stats(self) -> Stats:
        """The work that went into this result."""
        return self._cores.stats

    def _columns(self) -> dict[str, NDArray[Any]]:
        return super()._columns() | {"core": cores_for(self._names, self)}

    def _state(self) -> State:
        return super()._state() | {"cores": self._cores} | self._settings._asdict()

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._cores, self._settings = item(state, "cores", Clustering), Settings.saved(state)
        require(self._cores.names == self.names, "cores")

    def __repr__(self) -> str:
        resolution = "" if self.resolution == 1 else f"resolution={self.resolution}, "
        return f"Communities(alpha={self.alpha}, {resolution}{self._summary()})"


def communities_of(keys: Int32Array, cores: Clustering, settings: Settings) -> Communities:
    """The vertices with the same key, which is below their number, form a community."""
    result = filled(Communities.__new__(Communities), names_of(cores), keys, len(keys))
    result._cores, result._settings = cores, settings
    return result


def cores_for(names: Names, found: Communities) -> NDArray[np.bool_]:
    """`is_core`, aligned with `names`."""
    labels = labels_for(names, found.cores)
    return (np.bincount(labels) >= found.min_core)[labels]
