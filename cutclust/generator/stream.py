"""A generated graph with its changes and its truth."""

import operator
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple, Self

import numpy as np

from cutclust._utils.files import PathLike
from cutclust._utils.wording import counted
from cutclust.events import Events, log_of
from cutclust.events.truth import Truth
from cutclust.generator._journal import ClusterCode
from cutclust.generator.journal import Journal, joined, outcome, to_events
from cutclust.graph import Graph
from cutclust.partition import Partition
from cutclust.saving import Savable, State, array, item, require


class ClusterOperation(NamedTuple):
    """Clusters go by the labels of `Stream.write_labels`, which are never used again."""

    step: int
    kind: str  # "merge", "split", "merge_done" or "split_done"
    before: tuple[int, ...]
    after: tuple[int, ...]


class StreamFiles(NamedTuple):
    """The file formats build on this package, so it is handed them. Writers take journals."""

    read: Callable[[PathLike], Journal]
    open_stream: Callable[[PathLike, int], AbstractContextManager[Callable[[Journal], None]]]
    open_labels: Callable[[PathLike], AbstractContextManager[Callable[[Journal], None]]]


_files: StreamFiles


def use_files(files: StreamFiles) -> None:
    global _files
    _files = files


class Stream(Savable, kind="Stream"):
    """An initial graph, the events that follow it, and the planted clusters at each step.

    `generate` and `Stream.read` return one. Vertices are named 0, 1, 2, ... in the order in which
    they come, and a name is never used again.

    Examples
    --------
    >>> from cutclust import generate
    >>> stream = generate(n=10, p_in=1, p_out=0, t_max=0)
    >>> stream
    Stream(10 vertices and 20 edges at first, 0 events in 0 steps)
    >>> stream.ground_truth(0).labels.tolist()
    [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]
    """

    _opening: Journal  # step 0
    _rest: Journal
    _initial_graph: Graph
    _events: Events
    _truth: Truth

    def __init__(self) -> None:
        raise TypeError("a Stream comes from cutclust.generate or Stream.read")

    def _set(self, opening: Journal, rest: Journal) -> None:
        self._opening, self._rest = opening, rest
        self._initial_graph, start = outcome(opening)
        self._events = to_events(rest, start)
        truth = log_of(self._events).truth
        assert truth is not None
        self._truth = truth

    @property
    def initial_graph(self) -> Graph:
        """The graph of step 0."""
        return self._initial_graph

    @property
    def events(self) -> Events:
        """The edits that follow `initial_graph`. Their times are the steps, from 1."""
        return self._events

    @property
    def t_max(self) -> int:
        """The last step."""
        return self._rest.last_step

    @property
    def cluster_operations(self) -> list[ClusterOperation]:
        """When each split and merge starts and is done: rows of (step, kind, before, after)."""
        result = []
        for step, code, *clusters in (
            self._opening.operations.tolist() + self._rest.operations.tolist()
        ):
            kind = ClusterCode(code).name.lower()
            cut = 2 if kind.startswith("merge") else 1
            result.append(ClusterOperation(step, kind, (*clusters[:cut],), (*clusters[cut:],)))
        return result

    def ground_truth(self, step: int | None = None) -> Partition:
        """The planted clusters, which drive the edges.

        Parameters
        ----------
        step : int, optional
            The step at whose end to take them; by default the last.

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If the stream has no such step.

        Examples
        --------
        >>> import cutclust as cc
        >>> stream = cc.generate(n=20, k=2, p_omega=0, p_chi=1, t_max=5, seed=0)
        >>> stream.ground_truth(0)
        Partition(20 vertices, 2 clusters, largest 10)
        """
        return self._truth.after_step("clusters", self._step(step))

    def reference(self, step: int | None = None) -> Partition:
        """As `ground_truth`, but without the splits and merges that the edges do not show yet.

        Parameters
        ----------
        step : int, optional

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If the stream has no such step.

        Examples
        --------
        >>> import cutclust as cc
        >>> stream = cc.generate(n=20, k=2, p_omega=0, p_chi=1, t_max=5, seed=0)
        >>> stream.reference() == stream.ground_truth()
        True
        """
        return self._truth.after_step("references", self._step(step))

    def _step(self, step: int | None) -> int:
        return self.t_max if step is None else operator.index(step)

    @classmethod
    def read(cls, path: PathLike) -> Self:
        """Read GraphJ, in either variant, or a text event stream; plain or compressed.

        Parameters
        ----------
        path : str or path

        Returns
        -------
        Stream

        Raises
        ------
        FileFormatError
            If the file is cut short, or an operation does not fit the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> import tempfile
        >>> stream = cc.generate(n=20, k=2, p_omega=0, p_chi=1, t_max=5, seed=0)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     stream.write(f"{folder}/stream.graphj")
        ...     cc.Stream.read(f"{folder}/stream.graphj").ground_truth()
        Partition(20 vertices, 2 clusters, largest 10)
        """
        stream = cls.__new__(cls)
        stream._set(*_files.read(path).split(0))
        return stream

    def write(self, path: PathLike) -> None:
        """Write GraphJ if the name ends in ``.graphj``, and text for ``.txt`` or ``.events``.

        Both hold the initial graph, the events and the truth. A further ``.gz``, ``.bz2`` or
        ``.xz`` compresses the file.

        Parameters
        ----------
        path : str or path

        Raises
        ------
        ValueError
            If the name has another ending.
        OSError
            If the file cannot be written.

        Examples
        --------
        >>> import cutclust as cc
        >>> import pathlib, tempfile
        >>> stream = cc.generate(n=20, k=2, p_omega=0, p_chi=1, t_max=5, seed=0)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     stream.write(f"{folder}/stream.txt")
        ...     pathlib.Path(folder, "stream.txt").read_text().splitlines()[:2]
        ['# cutclust event stream', '0 add_vertex 0 0 0']
        """
        with _files.open_stream(path, self.t_max) as write:
            write(self._opening)
            write(self._rest)

    def write_labels(self, path: PathLike) -> None:
        """Write CSV rows ``step,vertex,cluster,reference``: one whenever a vertex's labels change.

        The labels of a deleted vertex are empty.

        Parameters
        ----------
        path : str or path

        Raises
        ------
        OSError
            If the file cannot be written.

        Examples
        --------
        >>> import cutclust as cc
        >>> import pathlib, tempfile
        >>> stream = cc.generate(n=20, k=2, p_omega=0, p_chi=1, t_max=5, seed=0)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     stream.write_labels(f"{folder}/labels.csv")
        ...     pathlib.Path(folder, "labels.csv").read_text().split()[:2]
        ['step,vertex,cluster,reference', '0,0,0,0']
        """
        with _files.open_labels(path) as write:
            write(self._opening)
            write(self._rest)

    def _state(self) -> State:
        whole = joined([self._opening, self._rest])
        return whole._asdict() | {"operations": whole.operations.ravel()}

    def _restore(self, state: State) -> None:
        steps, operations = array(state, "steps", np.int64), array(state, "operations", np.int64)
        require(len(operations) % 5 == 0, "operations")
        whole = Journal(
            steps,
            array(state, "codes", np.uint8, len(steps)),
            array(state, "firsts", np.int32, len(steps)),
            array(state, "seconds", np.int32, len(steps)),
            operations.reshape(-1, 5),
            item(state, "last_step", int),
        )
        if problem := whole.problem():
            raise ValueError(problem)
        self._set(*whole.split(0))

    def __repr__(self) -> str:
        graph = self._initial_graph
        return (
            f"Stream({counted(graph.n_vertices, 'vertex', 'vertices')} and "
            f"{counted(graph.n_edges, 'edge')} at first, "
            f"{counted(len(self._events), 'event')} in {counted(self.t_max, 'step')})"
        )


def stream_of(opening: Journal, rest: Journal) -> Stream:
    stream = Stream.__new__(Stream)
    stream._set(opening, rest)
    return stream
