"""The checks of the debug build accept a sound object, and notice one wrong number in it."""

import os
import random

import oracle
import pytest

import cutclust as cc


def graph():
    return oracle.build(12, oracle.random_edges(random.Random(1), 12, 24))


def test_a_level(probe):
    count = probe.stored_entries(cc.DynamicClustering(graph(), 1))
    assert count > 20
    for entry in range(count):
        live = cc.DynamicClustering(graph(), 1)
        probe.check_a_level(live, entry, 0)
        with pytest.raises(AssertionError, match="broken invariant"):
            probe.check_a_level(live, entry, 1)


@pytest.mark.parametrize("place", range(12))
def test_a_tree_and_a_flow(probe, place):
    tree, flow = cc.DynamicCutTree(graph()), cc.DynamicFlow(graph(), 0, 11)
    for check, live in (probe.check_a_tree, tree), (probe.check_a_flow, flow):
        check(live, place, 0)
        with pytest.raises(AssertionError, match="broken invariant"):
            check(live, place, 1)


def test_a_graph(probe):
    live = cc.DynamicClustering(graph(), 1)
    probe.check_a_graph(live, 0)
    with pytest.raises(AssertionError, match="one weight"):
        probe.check_a_graph(live, 1)


@pytest.mark.skipif(os.environ.get("CUTCLUST_DEBUG") != "1", reason="needs the debug build")
def test_the_debug_build_checks_after_an_edit(probe):
    damaged = [
        (cc.DynamicClustering(graph(), 1), probe.check_a_level),
        (cc.DynamicCutTree(graph()), probe.check_a_tree),
        (cc.DynamicFlow(graph(), 0, 11), probe.check_a_flow),
    ]
    for live, damage in damaged:
        with pytest.raises(AssertionError):
            damage(live, 3, 1)
        with pytest.raises(AssertionError, match="broken invariant"):
            live.add_edge("far", "away")
