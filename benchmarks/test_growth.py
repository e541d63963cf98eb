"""Ten times the size, on inputs whose cost is apt to grow faster than that."""

import pytest
import shapes
from timing import measure, measure_other, versus

import cutclust as cc


def growing(alpha):
    return lambda edges: shapes.grown(edges, alpha)


def ring_of_cliques(n):
    return cc.Graph.from_edges(shapes.cliques(n))


def rising_cycle(n):
    return cc.Graph.from_edges([*shapes.path(n), (n - 1, 0)], range(1, n + 1))


# The smaller size, the input, the work, and the target.
CASES = {
    "attachment, grown at 0.01": (4000, shapes.attachment, growing(0.01), 20),
    "attachment, grown at 0": (4000, shapes.attachment, growing(0), None),
    "path, grown at 0": (1000, shapes.path, growing(0), 20),
    "ring of cliques, grown at 0": (1000, shapes.cliques, growing(0), None),
    "star, grown at 1/2": (2000, shapes.star, growing("1/2"), None),
    "neighbours, hierarchy": (8000, shapes.neighbours, cc.cut_hierarchy, 20),
    "neighbours, cut tree": (2000, shapes.neighbours, cc.cut_tree, 30),
    "rising path at 2": (10_000, shapes.rising_path, lambda g: cc.cut_clustering(g, 2), 20),
    "rising path, hierarchy": (1000, shapes.rising_path, cc.cut_hierarchy, None),
    "rising cycle at 2": (1000, rising_cycle, lambda g: cc.cut_clustering(g, 2), None),
    "cycle, cut tree": (10_000, shapes.cycle, cc.cut_tree, 30),
    "ring of cliques, cut tree": (2000, ring_of_cliques, cc.cut_tree, None),
}


@pytest.mark.parametrize("name", CASES)
def test_ten_times_the_size(benchmark, record, name):
    n, make, work, target = CASES[name]
    small, large = make(n), make(10 * n)
    short, _ = measure_other(lambda: work(small))
    long, result = measure(benchmark, lambda: work(large), 3)
    if isinstance(result, cc.DynamicClustering):
        assert result.clustering() == cc.cut_clustering(result.graph(), result.alpha)
    record(
        f"ten times the size, times the time: {name}",
        long / short,
        versus(long, short),
        at_most=target,
    )
