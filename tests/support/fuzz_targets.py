"""What the fuzzer runs. Each target takes bytes, and raises only if cutclust is at fault."""

import contextlib
import json
import math
import pickle
import random
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from damage import OPTIONS, SAMPLES, forge, members, outcome, tamper
from fresh import assert_is_fresh
from saved_samples import FOLDER, content

import cutclust as cc
from cutclust.io.read import read_arcs
from cutclust.io.text import source as text


class Target(NamedTuple):
    run: Callable[[bytes], None]
    seeds: list[bytes]


class Tape:
    """Draws as `random` does, from the fuzzer's bytes."""

    def __init__(self, data):
        self.left = list(reversed(data))

    def randrange(self, end):
        number = 0
        for _ in range(1 if end <= 256 else 2):
            number = 256 * number + (self.left.pop() if self.left else 0)
        return number % end

    def choice(self, values):
        return values[self.randrange(len(values))]

    def random(self):
        return self.randrange(256) / 256


def noise(count, length):
    return [random.Random(seed).randbytes(length) for seed in range(count)]


# Parsers. Three bytes choose the reader, its options and the size of its blocks.


def parser(samples, options):
    def run(data):
        draw, data = Tape(data[:3]), data[3:]
        read, chosen = draw.choice([cc.read_graph, cc.read_events, read_arcs]), draw.choice(options)
        whole = outcome(read, data, chosen)
        if 0 < (block := draw.randrange(256)) < 40:
            with mock.patch.object(text, "BLOCK", block + len(data) // 50):
                assert outcome(read, data, chosen) == whole

    return Target(run, [bytes([i, 0, 0]) + sample for sample in samples for i in range(3)])


def samples_of(*names):
    return [sample for name, sample in SAMPLES.items() if name.split()[0] in names]


def formats(*names):
    return [{}, {}, {"weight": None}, {"negative": "abs"}, *({"format": name} for name in names)]


def generated_streams():
    stream = cc.generate(n=6, k=2, p_in=0.8, p_omega=0.3, p_chi=0.5, t_max=12, seed=1)
    with tempfile.TemporaryDirectory() as folder:
        for name in ("a.graphj", "a.events"):
            stream.write(Path(folder, name))
            yield Path(folder, name).read_bytes()


# Saved objects

STORED = sorted(json.loads((FOLDER / "contents.json").read_text()))


def load(data):
    """With right checksums. What passes the checks may be another object, but must be safe."""
    draw = Tape(data[:40])
    header, arrays = members(draw.choice(STORED))
    while len(draw.left) > 3 and header:
        tamper(header, arrays, draw)
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore")
        try:
            loaded = cc.load(forge(Path(folder, "forged.npz"), header, arrays))
        except cc.FileFormatError:
            return
        with contextlib.suppress(ValueError, OverflowError, TypeError):
            content(loaded)


# Edits

N = 9
PALETTES = [
    [1],
    [1, 1, 2, 3],
    [1, 0.5, 0.1, Fraction(1, 3)],
    [1, 2**20, 2**40, 2**55],
    [1 / 3, 2 / 3, 1, 1e6 / 7, 1e-6],
]
ALPHAS = [0, 1, Fraction(1, 2), Fraction(1, 3), Fraction(1, 64), 2 / 3, 3]


def dynamic_object(draw):
    alpha, kind = draw.choice(ALPHAS), draw.randrange(6)
    if kind > 3:
        network = cc.FlowNetwork.from_edges([], vertices=range(N), directed=kind == 4)
        return cc.DynamicFlow(network, draw.choice([0, [0, 2]]), 1)
    return [
        lambda: cc.DynamicClustering(None, alpha),
        lambda: cc.DynamicHierarchy(None, [alpha, Fraction(1, 5), 2]),
        lambda: cc.DynamicCommunities(None, alpha / 8, 3),
        lambda: cc.DynamicCutTree(None),
    ][kind]()


def edit(live, draw, palette, weights):
    """One call. `weights` follows it if it is accepted."""
    u, v, weight, way = (
        draw.randrange(N),
        draw.randrange(N),
        draw.choice(palette),
        draw.randrange(16),
    )
    is_flow = isinstance(live, cc.DynamicFlow)
    key = tuple if is_flow and live.is_directed else frozenset
    if way < 8:
        live.add_edge(u, v, weight)
        weights[key((u, v))] += weight
    elif way < 10:
        live.remove_edge(u, v)
        weights[key((u, v))] = 0
    elif way < 12:
        (live.set_capacity if is_flow else live.set_weight)(u, v, weight)
        weights[key((u, v))] = weight
    elif way == 12:
        live.remove_vertex(u)
        for pair in [pair for pair in weights if u in pair]:
            del weights[pair]
    elif way == 13 and hasattr(live, "set_alpha"):
        live.set_alpha(draw.choice(ALPHAS))
    else:
        rows = [(u, v, -weight)] * (way == 14)
        rows += [(draw.randrange(N), draw.randrange(N), weight) for _ in range(draw.randrange(6))]
        live.apply(rows)
        for *pair, change in rows:
            weights[key(pair)] += change


def edit_a_graph(draw, palette):
    live, weights = dynamic_object(draw), Counter()
    while draw.left:
        with contextlib.suppress(ValueError, OverflowError):
            edit(live, draw, palette, weights)
        if draw.random() > 0.97:
            live = pickle.loads(pickle.dumps(live))
        assert_is_fresh(live)
    weight_of = live.capacity if isinstance(live, cc.DynamicFlow) else live.weight
    tolerance = 1e-9 * max(palette) * any(isinstance(x, float) for x in palette)
    for pair, weight in weights.items():
        if len(set(pair)) == 2 and all(v in live for v in pair):
            assert abs(weight_of(*pair) - weight) <= tolerance


def edit_a_grid(draw, palette):
    values = [0, math.inf, *map(float, palette)]
    grid = cc.GridCut(np.zeros(draw.choice([(3, 4), (2, 2, 3)])), 0, draw.choice(values))
    while draw.left:
        where, amounts = (
            draw.choice([..., 0, (0, 0), (1, 1), (1, -1)]),
            [draw.choice(values) for _ in "ab"],
        )
        with contextlib.suppress(cc.UnboundedFlowError, OverflowError, IndexError):
            if (axis := draw.randrange(5)) < len(grid.shape):
                grid.set_neighbours(axis, where, amounts[0], backward=amounts[1])
            else:
                grid.set_terminals(where, source=amounts[0], sink=amounts[1])
        fresh = cc.DynamicFlow(grid.network())
        assert math.isclose(grid.value, fresh.value, rel_tol=1e-9)
        if grid.exact_value == fresh.exact_value:
            assert fresh.source_side == {fresh.source, *np.flatnonzero(grid.source_mask)}


def edits(data):
    draw = Tape(data[:300])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        (edit_a_graph if draw.randrange(8) else edit_a_grid)(draw, draw.choice(PALETTES))


TABLES = samples_of("snap", "konect", "gephi", "excel", "networkx", "dated", "r", "contacts")
NUMBERED, LISTS = ["metis", "mtx", "pajek", "dimacs"], ["sif", "adjlist", "lgl", "matrix"]
TARGETS = {
    "edge-lists": parser([*TABLES, SAMPLES["bipartite"]], [*OPTIONS, {"bipartite": True}]),
    "numbered": parser(samples_of(*NUMBERED), formats(*NUMBERED)),
    "lists": parser(samples_of(*LISTS, "multiline", "bare"), formats(*LISTS)),
    "gml-json": parser(samples_of("gml", "json"), formats("gml", "json")),
    "xml": parser(samples_of("graphml", "gexf"), formats("graphml", "gexf")),
    "streams": parser(
        [*generated_streams(), *samples_of("npz", "gzip")], formats("graphj", "stream")
    ),
    "load": Target(load, [bytes([i]) + noise(i + 1, 5)[i] for i in range(len(STORED))]),
    "edits": Target(edits, noise(60, 120)),
}
