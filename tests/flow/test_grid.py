"""Grids against the same network from a list of arcs, which is tested against brute force."""

import math
import pickle
import signal

import numpy as np
import pytest
from flow_oracle import arcs_of, brute_force
from hypothesis import given, settings
from hypothesis import strategies as st
from interrupts import interrupted

import cutclust as cc
from cutclust.saving import restore

INF = math.inf
KINDS = [[0, 1, 1, 2, 3], [0, 1, 2, INF], [0, 0.5, 0.25, 1.1], [1, 2**29, 2**40, 3]]


class Model:
    """The arrays, and the arcs that they stand for."""

    def __init__(self, shape, draw):
        self.cells = np.arange(math.prod(shape)).reshape(shape)
        self.source, self.sink = draw(shape), draw(shape)
        shapes = [np.diff(self.cells, axis=axis).shape for axis in range(len(shape))]
        self.forward, self.backward = list(map(draw, shapes)), list(map(draw, shapes))

    def grid(self):
        return cc.GridCut(self.source, self.sink, self.forward, backward=self.backward)

    def edges(self):
        n = self.cells.size
        for at, v in np.ndenumerate(self.cells):
            yield from [(n, v, self.source[at]), (v, n + 1, self.sink[at])]
            for axis, length in enumerate(self.cells.shape):
                if at[axis] + 1 < length:
                    w = np.roll(self.cells, -1, axis)[at]
                    yield from [(v, w, self.forward[axis][at]), (w, v, self.backward[axis][at])]

    def check(self, grid, tolerance=0):
        n = self.cells.size
        network = cc.FlowNetwork.from_edges(list(self.edges()), vertices=range(n + 2))
        cut = cc.minimum_cut(network, n, n + 1)
        assert abs(grid.exact_value - cut.exact_value) <= tolerance * cut.exact_value
        assert grid.source_mask.shape == self.cells.shape
        assert grid.source_mask.ravel().tolist() == cut.source_mask[:n].tolist()
        assert cc.minimum_cut(grid.network()).exact_value == grid.exact_value

    def edit(self, grid, random, draw, share=0.3):
        """A refused edit must leave both as they were."""
        axis = int(random.integers(-self.cells.ndim, 2 * self.cells.ndim))
        is_inner = axis < self.cells.ndim and random.random() < 0.7
        arrays = (self.forward[axis], self.backward[axis]) if is_inner else (self.source, self.sink)
        where = random.random(arrays[0].shape) < share
        first, second = draw((2, where.sum()))
        try:
            if is_inner:
                value = grid.set_neighbours(axis, where, first, backward=second)
            else:
                value = grid.set_terminals(np.nonzero(where), source=first, sink=second)
        except cc.UnboundedFlowError:
            return
        arrays[0][where], arrays[1][where] = first, second
        assert value == grid.value


@given(
    st.sampled_from([(1,), (4,), (1, 3), (2, 3), (2, 2, 2)]),
    st.sampled_from(KINDS[:2]),
    st.integers(0, 99),
)
def test_small_grids_agree_with_brute_force(shape, kind, seed):
    model = Model(shape, lambda size: np.random.default_rng([seed, *size]).choice(kind, size))
    model.sink = np.random.default_rng(seed).choice(kind, shape)
    n = model.cells.size
    value, sides = brute_force(range(n), arcs_of(model.edges()), n, n + 1)
    if value == INF:
        with pytest.raises(cc.UnboundedFlowError):
            model.grid()
    else:
        grid = model.grid()
        assert (grid.value, {n, *np.flatnonzero(grid.source_mask)}) == (value, min(sides, key=len))


@settings(max_examples=80)
@given(st.sampled_from([(5,), (4, 5), (3, 2, 3)]), st.permutations(KINDS), st.integers(0, 999))
def test_edits_of_every_kind(shape, kinds, seed):
    random = np.random.default_rng(seed)
    model = Model(shape, lambda size: random.choice(KINDS[0], size).astype(float))
    grid = model.grid()
    for kind in kinds[:2]:
        for _ in range(4):
            model.edit(grid, random, lambda size, kind=kind: random.choice(kind, size))
            model.check(grid)
    model.check(pickle.loads(pickle.dumps(grid)))


@pytest.mark.parametrize("patience", [(0, 0), (0, 10**6), (1, 1), (48, 999)])
def test_edits_across_the_hand_overs(patience):
    random = np.random.default_rng(0)
    model = Model((14, 15), lambda size: random.integers(0, 9, size))
    grid = model.grid()
    grid._lattice.tree_patience, grid._lattice.branch_patience = patience
    for _ in range(25):
        model.edit(grid, random, lambda size: random.integers(0, 30, size), 0.05)
        model.check(grid)


def test_floats_keep_their_digits_at_any_size():
    random = np.random.default_rng(1)
    model = Model((5, 6), random.random)
    grid = model.grid()
    for scale, share in [(1, 0.3), (1e18, 0.05), (1e-9, 1), (1e30, 0.02), (1e7, 1)]:
        for _ in range(12):
            model.edit(grid, random, lambda size, scale=scale: scale * random.random(size), share)
        model.check(grid, 1e-9)
        model.check(pickle.loads(pickle.dumps(grid)), 1e-9)


def test_infinity_beside_integers_and_floats():
    grid = cc.GridCut([2**60 + 1, 5, 0], [INF, 1, 0], [[0, INF]])
    assert grid.set_terminals(2, source=3, sink=INF) == 2**60 + 9
    grid = cc.GridCut(np.zeros(3, dtype=int), 0, INF)
    assert grid.set_terminals(..., source=1e-6, sink=1 / 3) == pytest.approx(3e-6, rel=1e-9)


def test_forms_of_input():
    shade = np.array([[9, 8, 1], [9, 4, 0]], dtype=np.uint8)
    expected = cc.GridCut(shade, 9 - shade, [np.full((1, 3), 2), np.full((2, 2), 2)])
    for source in (shade.tolist(), shade.astype(np.float32), np.asfortranarray(shade)):
        for neighbours in (2, (2, 2), np.array([2.0, 2.0])):
            assert cc.GridCut(source, 9 - shade, neighbours).value == expected.value
    assert cc.GridCut(shade, 5, 0).source_mask.tolist() == (shade > 5).tolist()
    assert cc.GridCut(np.float32([0.1, 0.2]), 1, 0).value == 0.3
    expected.set_terminals(([0, 0], [1, 1]), sink=[0, 99])  # the last one counts
    assert not expected.source_mask[0, 1]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: cc.GridCut(1, 1, 1), ValueError, "arrays of one shape"),
        (lambda g: cc.GridCut([[1, 2]], [1, 2], 1), ValueError, "arrays of one shape"),
        (lambda g: cc.GridCut([], [], 1), ValueError, "needs a cell"),
        (lambda g: cc.GridCut([[1, 2]], 1, [1]), ValueError, "each of the 2 axes"),
        (lambda g: cc.GridCut([[1, 2]], 1, np.ones((2, 2))), ValueError, "not one array"),
        (lambda g: cc.GridCut([1, 2], 1, [[1, 1]]), ValueError, r"shape \(1,\)"),
        (lambda g: cc.GridCut(["a"], 1, 1), TypeError, "integers or floats"),
        (lambda g: cc.GridCut([1, 2], 1, 1, backward=-1), ValueError, r"cell \(1,\) back along"),
        (
            lambda g: g.set_terminals((1, 0), sink=np.nan),
            ValueError,
            r"sink capacity of cell \(1, 0",
        ),
        (lambda g: g.set_terminals(0, sink=[1, 2, 3]), ValueError, "shape"),
        (lambda g: g.set_terminals(2, sink=1), IndexError, "out of bounds"),
        (lambda g: g.set_terminals(0), TypeError, "source=, sink= or both"),
        (lambda g: g.set_terminals(0, source=INF, sink=INF), cc.UnboundedFlowError, "unbounded"),
        (lambda g: g.set_terminals(..., source=2**62, sink=2**62), OverflowError, "divide"),
        (lambda g: g.set_neighbours(2, 0, 1), ValueError, "no axis 2"),
    ],
)
def test_bad_input_changes_nothing(call, error, message):
    grid = cc.GridCut([[5, 0], [4, 1]], 2, 1)
    before = grid.value, grid.source_mask.tolist(), list(grid.network().edges())
    with pytest.raises(error, match=message):
        call(grid)
    assert (grid.value, grid.source_mask.tolist(), list(grid.network().edges())) == before


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
def test_a_signal_takes_an_edit_back():
    random = np.random.default_rng(0)
    ties = [random.integers(1, 999, shape) for shape in [(399, 400), (400, 399)]]
    grid = cc.GridCut(np.zeros((400, 400), dtype=int), 0, ties)
    grid.set_terminals(0, source=9999)
    with interrupted():
        grid.set_terminals(-1, sink=9999)
    assert grid.value == 0 and grid.source_mask.all()


def test_a_damaged_state_is_refused():
    _, (kind, state, version) = cc.GridCut([[1 / 3, 0]], 1 / 7, 1).__reduce__()
    everywhere = state["capacities"] | {"units": state["capacities"]["units"] + 1}
    for damage in (
        {"shape": (2, 1)},
        {"shape": (4,)},
        {"capacities": everywhere},
        {"floats": None},
    ):
        with pytest.raises(ValueError, match="saved"):
            restore(kind, state | damage, version)
