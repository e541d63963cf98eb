import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust._exact.alpha import to_alpha
from cutclust._exact.scalars import round_down
from cutclust._exact.weights import as_printed


@pytest.mark.parametrize(
    "alpha", [0.15, "3/20", "0.15", " 15e-2 ", Fraction(3, 20), Decimal("0.15"), np.float32(0.15)]
)
def test_spellings_of_alpha(alpha):
    assert to_alpha(alpha) == Fraction(3, 20)


@given(st.fractions(0, 1000, max_denominator=10**5))
def test_a_float_means_the_simplest_fraction(value):
    assert to_alpha(float(value)) == value


@given(st.floats(0, 1e308))
def test_that_fraction_rounds_back(value):
    assert float(to_alpha(value)) == value


@pytest.mark.parametrize(
    "alpha", [-1, -0.5, "-1/2", "1/0", "1/", "", "x", "nan", math.nan, math.inf, "1e999999999"]
)
def test_bad_alpha(alpha):
    with pytest.raises(ValueError, match="alpha must be a number of zero or more"):
        cc.cut_clustering([[0]], alpha)


@pytest.mark.parametrize("alpha", [None, True, [1], 1j])
def test_alpha_of_the_wrong_type(alpha):
    with pytest.raises(TypeError, match="alpha must be a number"):
        cc.DynamicClustering(None, alpha)


@given(st.fractions(0, 5), st.integers(1, 40))
def test_round_down(value, limit):
    best = max(Fraction(math.floor(value * q), q) for q in range(1, limit + 1))
    assert round_down(value, limit) == best


def path(weights):
    return cc.Graph.from_edges([(i, i + 1) for i in range(len(weights))], weights)


@pytest.mark.parametrize(
    ("weights", "resolution"),
    [
        ([1, 2.0], 1),
        ([0.1, 2.75], Fraction(1, 100)),
        (np.array([0.1, 2.75], dtype=np.float32), Fraction(1, 100)),
        ([1e-30, 3e-30], Fraction(1, 10**30)),
        ([Fraction(1, 3), Decimal("0.5")], Fraction(1, 6)),
        ([2**53 + 1, 0.1], Fraction(1, 10)),
        (np.array([2**59 + 1, 3], dtype=np.uint64), 1),
    ],
)
def test_exact_weights(weights, resolution):
    graph = path(weights)
    assert graph.resolution == resolution
    assert [weight for _, _, weight in graph.edges()] == [Fraction(str(w)) for w in weights]


@pytest.mark.parametrize("size", [1e-200, 1e-9, 1, 1e9, 1e200])
def test_other_floats_are_rounded_finely(size):
    weights = np.random.default_rng(0).random(20) * size
    graph = path(weights)
    assert graph.resolution <= 1e-14 * size
    errors = [abs(w - Fraction(x)) for (_, _, w), x in zip(graph.edges(), weights, strict=True)]
    assert max(errors) <= graph.resolution


def test_a_weight_that_rounds_to_zero_warns():
    with pytest.warns(UserWarning, match=r"edge \(1, 2\) rounds to zero") as caught:
        assert path([1.5, 1e-30]).n_edges == 1
    assert caught[0].filename == __file__


@pytest.mark.parametrize("weights", [[2**61], [2**70], [2**59] * 9, np.array([2**63], np.uint64)])
def test_integers_that_would_overflow_are_refused(weights):
    with pytest.raises(OverflowError, match="divide them"):
        path(weights)


def test_many_single_floats_mean_what_they_print():
    random = np.random.default_rng(0)
    values = np.r_[np.exp(random.uniform(-40, 20, 40_000)), 2.0 ** np.arange(-50, 9), 0.1, 1e-5]
    singles = np.r_[values, values.round(3)].astype(np.float32)
    expected = [float(x) if x == np.rint(x) else float(str(x)) for x in singles]
    assert as_printed(singles).tolist() == expected
