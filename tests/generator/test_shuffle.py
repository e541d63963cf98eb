import itertools
import pickle
import subprocess
import sys
import threading
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import cutclust as cc
from cutclust.saving import restore

ACTIONS = ["select", "deselect", "draw", "drop", "resize"]


def act(shuffle, model, action, number):
    """Do the same to the shuffle and to a plain set."""
    is_possible = {
        "select": number < shuffle.size and number not in model,
        "deselect": number in model,
        "draw": len(model) < shuffle.size,
        "drop": bool(model),
        "resize": max(model, default=-1) < number,
    }[action]
    method = getattr(shuffle, {"draw": "select", "drop": "deselect"}.get(action, action))
    arguments = () if action in ("draw", "drop") else (number,)
    if not is_possible:
        with pytest.raises(ValueError, match="element"):
            method(*arguments)
    elif action == "resize":
        method(number)
        assert shuffle.size == number
    else:
        element = method(*arguments)
        assert 0 <= element < shuffle.size
        assert arguments in ((), (element,))
        assert (element in model) == (action in ("deselect", "drop"))
        model ^= {element}


@given(st.integers(0, 9), st.lists(st.tuples(st.sampled_from(ACTIONS), st.integers(0, 9))))
def test_it_agrees_with_a_set(size, actions):
    shuffle, model = cc.VirtualShuffle(size, seed=0), set()
    for action, number in actions:
        act(shuffle, model, action, number)
        assert sorted(shuffle) == sorted(model)
        assert len(shuffle) == len(model)
        assert {x for x in range(-1, 11) if x in shuffle} == model


@pytest.mark.parametrize("size", [700, 5000, 2**63 - 1])
def test_it_agrees_with_a_set_while_it_fills_and_empties(size):
    random = np.random.default_rng(size)
    shuffle, model = cc.VirtualShuffle(size, seed=1), set()
    for bias in ([3, 1, 5, 1], [1, 2, 1, 6]) * 2:
        for action in random.choice(4, 1500, p=np.divide(bias, 10)):
            act(shuffle, model, ACTIONS[action], int(random.integers(1500)))
        assert sorted(shuffle) == sorted(model)
        assert {x for x in range(1500) if x in shuffle} == {x for x in model if x < 1500}


@pytest.mark.parametrize("selected", [(), (0, 1, 2), (11, 9, 4), (10, 0, 3, 11, 5, 2, 8)])
def test_single_draws_are_uniform(selected):
    shuffle = cc.VirtualShuffle(12, seed=2)
    for element in selected:
        shuffle.select(element)
    drawn = Counter(shuffle.deselect(shuffle.select()) for _ in range(12_000))
    assert set(drawn) == set(range(12)) - set(selected)
    assert chisquare(list(drawn.values())).pvalue > 0.001
    if selected:
        dropped = Counter(shuffle.select(shuffle.deselect()) for _ in range(12_000))
        assert set(dropped) == set(selected)
        assert chisquare(list(dropped.values())).pvalue > 0.001


def test_every_permutation_is_as_likely():
    shuffle, orders = cc.VirtualShuffle(4, seed=3), Counter()
    for _ in range(6000):
        orders[tuple(shuffle.select() for _ in range(4))] += 1
        orders[tuple(shuffle.deselect() for _ in range(4))] += 1
    assert set(orders) == set(itertools.permutations(range(4)))
    assert chisquare(list(orders.values())).pvalue > 0.001


@pytest.mark.parametrize("size", [3 << 30, 3 << 32, 3 << 61])
def test_draws_from_a_huge_range_have_no_bias(size):
    # At three times a power of two, a careless reduction favours a third of the elements.
    shuffle = cc.VirtualShuffle(size, seed=4)
    drawn = np.array([shuffle.select() for _ in range(9000)])
    assert chisquare(np.bincount(drawn // (size // 6), minlength=6)).pvalue > 0.001
    assert chisquare(np.bincount(drawn % 6, minlength=6)).pvalue > 0.001


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_follows_the_selected_elements():
    script = """
import os, cutclust
def used():
    return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
shuffle, before = cutclust.VirtualShuffle(2**62, seed=0), used()
for _ in range(100_000):
    shuffle.select()
for _ in range(300_000):
    shuffle.select(), shuffle.deselect()
print((used() - before) / len(shuffle))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert 8 <= float(result.stdout) < 100


@pytest.mark.parametrize("kind", ["MT19937", "PCG64", "PCG64DXSM", "Philox", "SFC64"])
def test_a_copy_carries_on_as_the_original(kind, tmp_path):
    shuffle = cc.VirtualShuffle(50, seed=getattr(np.random, kind)(5))
    for _ in range(25):
        shuffle.select(), shuffle.select(), shuffle.deselect()
    shuffle.save(tmp_path / "shuffle.npz")
    copies = [pickle.loads(pickle.dumps(shuffle)), cc.load(tmp_path / "shuffle.npz")]
    draws = [[(s.select(), s.deselect()) for _ in range(40)] for s in (shuffle, *copies)]
    assert draws[0] == draws[1] == draws[2]
    assert repr(copies[0]) == "VirtualShuffle(25 of 50 selected)"


@pytest.mark.parametrize(
    "forged",
    [
        {"selected": np.array([7, 7])},
        {"selected": np.array([1, 0])},
        {"selected": np.array([-1])},
        {"selected": np.array([9])},
        {"size": -1},
        {"random": {"bit_generator": "seed"}},
        {"random": {"bit_generator": "PCG64"}},
        {"random": np.random.PCG64(0).state | {"state": {"state": 0, "inc": 0}}},
        {"random": {"bit_generator": "MT19937", "state": {"key": np.ones(624), "pos": -9}}},
    ],
)
def test_a_forged_state_is_refused(forged):
    with pytest.raises(ValueError, match=r"element|size|random"):
        restore("VirtualShuffle", cc.VirtualShuffle(9)._state() | forged, 1)


def test_bad_input():
    for size in (-1, 2**63):
        with pytest.raises(ValueError, match="size must lie"):
            cc.VirtualShuffle(size)
    with pytest.raises(ValueError, match="seed must be"):
        cc.VirtualShuffle(3, seed=-1)
    with pytest.raises(TypeError):
        cc.VirtualShuffle(3).select(1.5)
    with pytest.raises(ValueError, match="no element"):
        cc.VirtualShuffle(3).select(2**70)
    assert "a" not in cc.VirtualShuffle(3)
    with pytest.raises(ValueError, match="never initialised"):
        cc.VirtualShuffle.__new__(cc.VirtualShuffle).select()


def test_threads_take_turns():
    shuffle, drawn = cc.VirtualShuffle(40_000, seed=6), []
    threads = [
        threading.Thread(target=lambda: drawn.extend([shuffle.select() for _ in range(10_000)]))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(drawn) == list(range(40_000))
