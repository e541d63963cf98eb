"""Any dynamic object against a fresh run on its graph."""

import math

import cutclust as cc


def assert_is_fresh(live):
    match live:
        case cc.DynamicClustering():
            assert live.clustering() == cc.cut_clustering(live.graph(), live.alpha)
        case cc.DynamicHierarchy():
            assert live.hierarchy() == cc.cut_hierarchy(live.graph(), live.alphas)
        case cc.DynamicCommunities():
            assert live.communities() == cc.cut_communities(live.graph(), live.alpha, live.min_core)
        case cc.DynamicCutTree():
            assert live.tree().total_weight == cc.cut_tree(live.graph()).total_weight
        case _:
            assert math.isclose(live.value, cc.minimum_cut(live.network()).value, rel_tol=1e-9)
