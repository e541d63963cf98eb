"""One rule puts a number on a grid, whichever object and call it comes through."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE
from cutclust._exact.rounding import regrid
from cutclust._exact.units import Weights

UNITS = st.integers(-40, 40) | st.sampled_from([INFINITE, -INFINITE, 2**62, -(2**61) - 1])
STEPS = st.sampled_from(
    [Fraction(1), Fraction(2), Fraction(10), Fraction(2, 3), Fraction(1, 10**20)]
)


@given(st.lists(UNITS, max_size=20), STEPS, STEPS)
def test_regrid_rounds_as_python_does(units, old, new):
    found = regrid(Weights(np.array(units, dtype=np.int64), old), new).tolist()
    for unit, moved in zip(units, found, strict=True):
        expected = unit if abs(unit) == INFINITE else round(unit * old / new)
        if abs(unit) == INFINITE or abs(expected) <= CAPACITY_LIMIT:
            assert moved == expected
        else:
            assert CAPACITY_LIMIT < moved * (1 if unit > 0 else -1) < INFINITE


@pytest.mark.parametrize("halves", [3, 5, 7])
@pytest.mark.parametrize("rows", [0, 1, 20])
@pytest.mark.parametrize("kind", ["flow", "clustering", "tree"])
def test_a_tie_between_two_steps_goes_to_the_even_one(kind, rows, halves):
    graph = cc.Graph.from_edges([("s", "t", 1e6 / 3)])
    live = {
        "flow": lambda: cc.DynamicFlow(graph, "s", "t"),
        "clustering": lambda: cc.DynamicClustering(graph, 0),
        "tree": lambda: cc.DynamicCutTree(graph),
    }[kind]()
    amount = graph.resolution * halves / 2
    if rows:
        live.apply([("s", v, amount) for v in range(rows)])
    else:
        live.add_edge("s", 0, amount)
    found = live.capacity("s", 0) if kind == "flow" else live.weight("s", 0)
    assert found == graph.resolution * round(halves / 2)
