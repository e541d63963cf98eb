"""Changes and lasting ids, against what the ids before and after an edit imply."""

import copy
import pickle
import random
from collections import Counter

import pytest
from model import Model
from oracle import ALPHAS

import cutclust as cc


def ids_of(live, alpha):
    return {v: live.cluster_of(v, alpha) for v in live.graph().names}


def implied_change(alpha, old, new):
    pairs = {(old[v], new[v]) for v in old.keys() & new.keys()}
    parents = {b: tuple(sorted(a for a, other in pairs if other == b)) for _, b in pairs}
    heirs = {a: tuple(sorted(b for other, b in pairs if other == a)) for a, _ in pairs}
    return cc.LevelChange(
        alpha,
        {v: (old.get(v), new.get(v)) for v in old | new if old.get(v) != new.get(v)},
        tuple(sorted(set(new.values()) - set(old.values()))),
        tuple(sorted(set(old.values()) - set(new.values()))),
        {key: others for key, others in parents.items() if len(others) > 1},
        {key: others for key, others in heirs.items() if len(others) > 1},
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_change_is_the_difference_of_the_ids(seed):
    rng = random.Random(seed)
    model = Model(rng, rng.choice([5, 12, 40]), rng.choice([0.7, 1.5]))
    live = cc.DynamicHierarchy(None, rng.sample(ALPHAS, 2))
    retired = {alpha: set() for alpha in live.alphas}
    for _ in range(80):
        before = {alpha: ids_of(live, alpha) for alpha in live.alphas}
        change = model.edit(live)
        for alpha, level in zip(live.alphas, change, strict=True):
            after = ids_of(live, alpha)
            assert level == implied_change(alpha, before[alpha], after)
            assert cc.Partition(after.values(), names=after) == live.clustering(alpha)
            assert not retired[alpha] & set(after.values())
            retired[alpha].update(level.vanished)
        assert bool(change) == any(before[a] != ids_of(live, a) for a in live.alphas)


@pytest.mark.parametrize("seed", range(40))
def test_an_id_follows_the_largest_overlap(seed):
    rng = random.Random(seed)
    model = Model(rng, rng.choice([8, 30]), density=1)
    live = cc.DynamicClustering(None, rng.choice(ALPHAS))
    old = {}
    for _ in range(150):
        if rng.random() < 0.1:
            change = live.set_alpha(rng.choice(ALPHAS))
        else:
            change = live.apply([model.edge_row()[:3] for _ in range(rng.choice([1, 1, 8]))])
        new = {v: live.cluster_of(v) for v in model.vertices}
        assert change[0] == implied_change(live.alpha, old, new)
        overlap = Counter((old[v], new[v]) for v in old)
        for (a, b), size in overlap.items():
            # A pair loses only to one at least as large that took its id or its cluster.
            assert max(overlap[a, a], overlap[b, b]) >= size
        old = new


def test_a_merge_and_a_split():
    live = cc.DynamicClustering(
        cc.Graph.from_edges([("a", "b", 5), ("c", "d", 5), ("d", "e", 5)]), 1
    )
    assert [live.cluster_of(v) for v in "abcde"] == [0, 0, 1, 1, 1]
    change = live.add_edge("b", "d", 9)
    assert (change.moved, change.vanished) == ({"a": (0, 1), "b": (0, 1)}, (0,))
    assert (change.merged, live.members("a")) == ({1: (0, 1)}, set("abcde"))
    change = live.remove_edge("b", "d")
    assert (change.split, change.appeared) == ({1: (1, 2)}, (2,))
    assert pickle.loads(pickle.dumps(change)) == change
    with pytest.raises(TypeError, match="read-only"):
        change.moved["a"] = (0, 0)
    assert not live.add_edge("a", "b")


@pytest.mark.parametrize("duplicate", [copy.copy, lambda live: pickle.loads(pickle.dumps(live))])
@pytest.mark.parametrize("seed", range(10))
def test_a_copy_carries_on_with_the_same_ids(seed, duplicate):
    model = Model(random.Random(seed), 20)
    live = cc.DynamicHierarchy(None, [2, 1, "1/2"])
    for _ in range(60):
        model.edit(live)
    twin, twin_model = duplicate(live), copy.deepcopy(model)
    assert twin.stats == live.stats
    for _ in range(60):
        assert twin_model.edit(twin) == model.edit(live)
