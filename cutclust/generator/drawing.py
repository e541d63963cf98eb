"""`generate` and `generate_chunks`."""

import operator
from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np

from cutclust._exact.limits import MAX_VERTICES, TIME_LIMIT
from cutclust.events import Events
from cutclust.generator import memory
from cutclust.generator._process import Process
from cutclust.generator.journal import Journal, Start, joined, to_events
from cutclust.generator.model import DEFAULTS, Model
from cutclust.generator.shuffle import Seed, to_bit_generator
from cutclust.generator.stream import Stream, stream_of

_BATCH = 1 << 16  # records that are drawn in one go
_ADVICE = "; generate_chunks and the command keep only a part of the events at a time"


def generate(
    *,
    n: int | None = None,
    k: int | None = None,
    cl_sizes: Sequence[float] | None = None,
    beta: float | None = None,
    p_in: float | None = None,
    p_in_list: Sequence[float] | None = None,
    deg_in: float | None = None,
    deg_in_list: Sequence[float] | None = None,
    p_out: float | None = None,
    deg_out: float | None = None,
    t_max: int = DEFAULTS["t_max"],
    eta: int = DEFAULTS["eta"],
    p_chi: float = DEFAULTS["p_chi"],
    p_nu: float = DEFAULTS["p_nu"],
    p_omega: float = DEFAULTS["p_omega"],
    p_mu: float = DEFAULTS["p_mu"],
    theta: float = DEFAULTS["theta"],
    p_in_new: Literal["MEAN", "GAUSSIAN"] = DEFAULTS["p_in_new"],
    seed: Seed = None,
) -> Stream:
    """Draw a random graph with planted clusters, and a stream of changes to both.

    The model is that of Görke and Staudt, and the method and the parameters are Kluge's.

    Parameters
    ----------
    n, k : int, default 60 and 2
        The numbers of vertices and clusters at first. A list below also gives k.
    cl_sizes : sequence of float, optional
        The clusters' sizes; with `n`, their proportions.
    beta : float, default 1
        Skews the sizes instead: cluster i of k gets the share (i/k)^(1/β) − ((i−1)/k)^(1/β).
    p_in, p_in_list, deg_in, deg_in_list : float or sequence of float, default p_in=0.1
        One of them: the probability of an edge inside a cluster, or the expected degree there, for
        all clusters or for each.
    p_out, deg_out : float, default p_out=0.01
        One of them: the same between clusters. p_out must not exceed any p_in.
    t_max : int
        The number of steps; 0 gives the initial graph alone.
    eta : int
        A step lasts until this many edges have changed.
    p_chi : float
        The probability that an operation changes one edge, and not a vertex with its edges.
    p_nu : float
        The probability that a vertex operation is an insertion, and not a deletion.
    p_omega : float
        The probability that a step starts a split or a merge.
    p_mu : float
        The probability that this is a split.
    theta : float
        How far, from 0 to 1, the edges must have followed a split or merge before the reference
        clustering takes it over.
    p_in_new : {"MEAN", "GAUSSIAN"}
        A new cluster's p_in is the mean of its parents', or is drawn from a normal distribution
        with the mean and the deviation of the initial ones.
    seed : int, SeedSequence, BitGenerator or Generator, optional
        The same seed gives the same stream.

    Returns
    -------
    Stream

    Raises
    ------
    ValueError
        If parameters are out of range or contradict each other. The message names them.
    MemoryError
        At once, if the expected size does not fit. See `generate_chunks` for long streams.

    Examples
    --------
    >>> stream = generate(n=100, k=4, p_in=0.5, p_out=0.01, t_max=1000, seed=1)
    >>> stream.ground_truth(0)
    Partition(100 vertices, 4 clusters, largest 25)
    >>> from cutclust import DynamicClustering
    >>> live = DynamicClustering(stream.initial_graph, 0.5)
    >>> change = live.apply(stream.events)
    >>> set(live.graph().names) == set(stream.reference(1000).names)
    True
    """
    parameters = dict(locals())
    del parameters["seed"]
    model = Model(parameters)
    journals = Run(model, seed, keeps_all=True).journals()
    opening, parts, n_records = next(journals), [], 0
    for part in journals:
        parts.append(part)
        n_records += len(part.codes)
        if len(parts) > 1:  # the estimate cannot foresee how many labels will change
            what = f"the first {part.last_step:,} steps"
            memory.require_memory(n_records * memory.BYTES_PER_RECORD, what, _ADVICE)
    rest = joined(parts) if parts else opening.split(0)[1]
    parts.clear()
    return stream_of(opening, rest)


def generate_chunks(
    *, chunk_size: int = 100_000, seed: Seed = None, **parameters: Any
) -> Iterator[Events]:
    """The stream of `generate` as consecutive `Events`, in memory that does not grow with it.

    The first chunk builds the initial graph from nothing, at time 0. Each further one has whole
    steps, up to the one that reaches `chunk_size` changes of edges, vertices and labels. A chunk
    carries the truth of its steps, and so costs O(n) besides its events.

    Parameters
    ----------
    chunk_size : int
    seed, **parameters
        As for `generate`.

    Returns
    -------
    iterator of Events

    Raises
    ------
    ValueError, MemoryError
        As for `generate`.

    Examples
    --------
    >>> from cutclust import DynamicClustering
    >>> live = DynamicClustering(None, 0.5)
    >>> for events in generate_chunks(n=40, p_in=0.5, p_chi=1, t_max=3000, chunk_size=1000):
    ...     change = live.apply(events)
    >>> live.n_vertices, len(events.reference().names)
    (40, 40)
    """
    if operator.index(chunk_size) < 1:
        raise ValueError(f"chunk_size must be at least 1, not {chunk_size}")
    return Run(Model(parameters), seed).chunks(min(chunk_size, TIME_LIMIT))


class Run:
    """One pass through a stream. Whatever can be refused is refused on creation."""

    def __init__(self, model: Model, seed: Seed, *, keeps_all: bool = False) -> None:
        _require_room(model, keeps_all)
        self.model = model
        self._process = Process(model, to_bit_generator(seed))

    def journals(self, n_records: int = _BATCH, n_steps: int = TIME_LIMIT) -> Iterator[Journal]:
        """Step 0, and then runs of steps that end once they reach either count."""
        process, n = self._process, self.model.n
        opening = Journal(*process.advance(0, 0), 0)
        opening = opening._replace(steps=np.broadcast_to(np.int64(0), opening.steps.shape))
        if self.model.t_max:
            process.plant(opening.firsts[n:], opening.seconds[n:])
        yield opening
        del opening
        while process.step < self.model.t_max:
            yield Journal(*process.advance(n_records, n_steps), process.step)
        del self._process

    def chunks(self, size: int) -> Iterator[Events]:
        process, start = self._process, Start()
        for journal in self.journals(size):
            events = to_events(journal, start)
            start = Start(process.step, process.n_names, process.labels())
            yield events


def _require_room(model: Model, keeps_all: bool) -> None:
    """Follow the expected size of the graph through the steps, a hundredth at a time."""
    shares = model.sizes / model.n
    inside = (model.p_ins - model.p_out) @ (shares * np.maximum(model.sizes - 1, 0)) / model.n
    density = float(inside) + model.p_out
    n = peak = float(model.n)
    n_records = 0.0
    for _ in range(100 if model.t_max else 0):
        changes = model.p_chi * (n * density > 0) + (1 - model.p_chi) * n * density
        per_step = max(model.eta / changes, 1) if changes * model.patience > 1 else model.patience
        n_operations = per_step * model.t_max / 100
        n_records += n_operations * (changes + (1 - model.p_chi) * (1 if n else model.p_nu))
        n = max(n + n_operations * (1 - model.p_chi) * (2 * model.p_nu - 1), 0)
        peak = max(peak, n)
    n_edges = peak * peak * density / 2
    size = peak * memory.BYTES_PER_VERTEX + n_edges * memory.BYTES_PER_EDGE
    size += len(shares) * memory.BYTES_PER_CLUSTER
    what = f"{peak:,.0f} vertices and an expected {n_edges:,.0f} edges"
    memory.require_memory(size, what + (" (as p_nu makes the graph grow)" * (peak > 2 * model.n)))
    if model.n > MAX_VERTICES:
        raise ValueError(f"n = {model.n} is above the limit of {MAX_VERTICES} vertices")
    if not keeps_all and model.t_max:
        n_records = min(n_records, model.eta)  # a step is never divided
    if keeps_all or model.t_max:
        what = f"the graph and {n_records:,.0f} events (from t_max and eta)"
        size += n_records * memory.BYTES_PER_RECORD
        memory.require_memory(size, what, _ADVICE if keeps_all else "")
