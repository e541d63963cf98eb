"""Seeded tests of the distributions, against probabilities worked out from the model alone."""

import itertools
from collections import Counter

import numpy as np
import pytest
from planted import Planted
from scipy.stats import binomtest, chisquare, kstest, truncnorm

import cutclust as cc

LEVEL = 0.001


def blocks(graph, partition):
    """The edges and the pairs within each cluster (diagonal) and between any two."""
    member = np.eye(partition.n_clusters)[list(map(partition.cluster_of, graph.names))]
    sizes = partition.sizes
    halve = 1 + np.eye(len(sizes))
    edges = member.T @ (graph.to_scipy() @ member) / halve
    return edges.astype(int), ((np.outer(sizes, sizes) - np.diag(sizes)) / halve).astype(int)


def final_graph(stream):
    live = cc.DynamicClustering(stream.initial_graph, 10**6)
    live.apply(stream.events)
    return live.graph()


def test_initial_densities():
    p_ins = [0.05, 0.5, 0.97, 0.2]
    stream = cc.generate(cl_sizes=[700, 200, 100, 300], p_in_list=p_ins, t_max=0, seed=0)
    edges, pairs = blocks(stream.initial_graph, stream.ground_truth(0))
    for i, j in itertools.combinations_with_replacement(range(4), 2):
        assert binomtest(edges[i, j], pairs[i, j], p_ins[i] if i == j else 0.01).pvalue > LEVEL


def test_every_initial_graph_has_its_probability():
    random, graphs = np.random.default_rng(0), Counter()
    for _ in range(1000):
        stream = cc.generate(cl_sizes=[2, 2], p_in_list=[0.7, 0.5], p_out=0.4, t_max=0, seed=random)
        graphs[frozenset((u, v) for u, v, _ in stream.initial_graph.edges())] += 1
    p = dict.fromkeys(itertools.combinations(range(4), 2), 0.4) | {(0, 1): 0.7, (2, 3): 0.5}
    expected = [1000 * np.prod([p[e] if e in g else 1 - p[e] for e in p]) for g in graphs]
    assert len(graphs) == 64
    assert chisquare(list(graphs.values()), expected).pvalue > LEVEL


def test_degrees_instead_of_probabilities():
    stream = cc.generate(cl_sizes=[20, 10] * 300, deg_in_list=[4, 8] * 300, deg_out=3, seed=0)
    truth = stream.ground_truth(0)
    inside = np.diag(blocks(stream.initial_graph, truth)[0])
    assert 2 * inside[0::2].sum() / 6000 == pytest.approx(4, rel=0.025)
    assert 2 * inside[1::2].sum() / 3000 == pytest.approx(8, rel=0.01)
    assert 2 * (stream.initial_graph.n_edges - inside.sum()) / 9000 == pytest.approx(3, rel=0.025)


@pytest.mark.parametrize(
    ("p_ins", "p_out"), [([0.6, 0.3], 0.15), ([0.95, 0.8], 0.7), ([0.5, 0.9], 0)]
)
def test_each_edge_event_has_the_papers_probability(p_ins, p_out):
    stream = cc.generate(
        cl_sizes=[3, 2], p_in_list=p_ins, p_out=p_out, p_chi=1, p_omega=0, t_max=300_000, seed=0
    )
    pairs = list(itertools.combinations(range(5), 2))
    p = np.array([p_ins[0] if v < 3 else p_ins[1] if u >= 3 else p_out for u, v in pairs])
    index = np.zeros((5, 5), dtype=int)
    index[tuple(np.transpose(pairs))] = range(10)
    changed = (index + index.T)[stream.events.sources, stream.events.targets]
    start = sum(1 << index[u, v] for u, v, _ in stream.initial_graph.edges())
    states = np.bitwise_xor.accumulate(np.r_[start, 1 << changed])[:-1]
    assert (stream.events.weights == 1 - 2 * (states >> changed & 1)).all()

    observed = np.bincount(10 * states + changed, minlength=10240).reshape(1024, 10)
    weights = np.where(np.arange(1024)[:, None] >> np.arange(10) & 1, 1 - p, p)
    expected = weights / weights.sum(1, keepdims=True) * observed.sum(1, keepdims=True)
    assert not observed[expected == 0].any()
    common = observed.sum(1) >= 500
    cells = common[:, None] & (expected > 0)
    assert cells.sum() >= 60
    assert chisquare(observed[cells], expected[cells], ddof=common.sum() - 1).pvalue > LEVEL


@pytest.mark.parametrize(("p_ins", "p_out"), [([0.8, 0.3, 0.5], 0.1), ([0.9, 0.7, 0.8], 0.6)])
def test_the_probabilities_hold_while_clusters_and_vertices_change(tmp_path, p_ins, p_out):
    random, observed, expected = np.random.default_rng(1), Counter(), Counter()
    for _ in range(30):
        parameters = {"p_chi": 0.9, "p_omega": 0.04, "t_max": 200, "seed": random}
        cc.generate(n=12, p_in_list=p_ins, p_out=p_out, **parameters).write(tmp_path / "s.txt")
        model = Planted(p_ins, p_out)
        for _, lines in model.steps(tmp_path / "s.txt"):
            if [line[0] for line in lines] in (["add_edge"], ["remove_edge"]):
                kinds, weights = {}, {}
                for u, v in itertools.combinations(sorted(model.cluster), 2):
                    p, is_edge = model.probability(u, v), v in model.neighbours[u]
                    kinds[u, v] = is_edge, round(5 * p), p == p_out, v >= 12
                    weights[u, v] = 1 - p if is_edge else p
                observed[kinds[tuple(sorted(lines[0][1:]))]] += 1
                total = sum(weights.values())
                for pair, weight in weights.items():
                    expected[kinds[pair]] += weight / total
            model.end_step(lines)
    assert chisquare([observed[kind] for kind in expected], [*expected.values()]).pvalue > LEVEL


@pytest.mark.parametrize("p_chi", [1, 0.98])
def test_densities_hold_after_a_long_run(p_chi):
    stream = cc.generate(
        n=400, k=8, p_in=0.3, p_out=0.02, p_chi=p_chi, p_omega=2e-4, t_max=200_000, seed=3
    )
    done = Counter(operation.kind for operation in stream.cluster_operations)
    assert min(done["merge_done"], done["split_done"]) >= 10
    # The truth of a moment ago has not been followed yet, so take the pairs that kept their kind.
    graph, before, now = final_graph(stream), stream.ground_truth(175_000), stream.ground_truth()
    old = [v in set(before.names) for v in graph.names]
    names = np.array(graph.names)[old].tolist()
    labels = [np.array(list(map(truth.cluster_of, names))) for truth in (before, now)]
    together = sum(np.equal.outer(each, each).astype(int) for each in labels)
    np.fill_diagonal(together, 1)
    matrix = graph.to_scipy().toarray()[np.ix_(old, old)]
    assert matrix[together == 2].mean() == pytest.approx(0.3, rel=0.06)
    assert matrix[together == 0].mean() == pytest.approx(0.02, rel=0.12)
    assert cc.metrics.adjusted_rand_index(stream.ground_truth(0).labels[:99], now.labels[:99]) < 0.9


def test_new_vertices_follow_beta_and_the_densities():
    stream = cc.generate(
        n=400, k=4, beta=2, p_in=0.03, p_out=0.003, p_chi=0, p_nu=1, p_omega=0, t_max=3000, seed=0
    )
    new = stream.ground_truth().sizes - stream.ground_truth(0).sizes
    assert chisquare(new, new.sum() * np.diff(np.sqrt(np.arange(5) / 4))).pvalue > LEVEL
    edges, pairs = blocks(final_graph(stream), stream.ground_truth())
    for i, j in itertools.combinations_with_replacement(range(4), 2):
        assert binomtest(edges[i, j], pairs[i, j], 0.03 if i == j else 0.003).pvalue > LEVEL


def test_the_kinds_of_operations_have_their_probabilities():
    chances = {"p_chi": 0.7, "p_nu": 0.4, "p_omega": 0.1, "p_mu": 0.8}
    stream = cc.generate(n=20_000, k=1000, p_in=0.9, p_out=0, t_max=5000, seed=0, **chances)
    kinds = Counter(kind for _, kind, *_ in stream.events.edits())
    kinds.update(operation.kind for operation in stream.cluster_operations)
    of_vertices, of_clusters = (
        kinds["add_vertex"] + kinds["remove_vertex"],
        kinds["split"] + kinds["merge"],
    )
    assert binomtest(of_vertices, 5000, 0.3).pvalue > LEVEL
    assert binomtest(kinds["add_vertex"], of_vertices, 0.4).pvalue > LEVEL
    assert binomtest(of_clusters, 5000, 0.1).pvalue > LEVEL
    assert binomtest(kinds["split"], of_clusters, 0.8).pvalue > LEVEL
    gone = [u for _, kind, u, *_ in stream.events.edits() if kind == "remove_vertex" and u < 20_000]
    assert chisquare(np.bincount(np.array(gone) // 2000)).pvalue > LEVEL


def test_clusters_and_halves_are_chosen_uniformly():
    random, chosen, halves = np.random.default_rng(0), Counter(), Counter()
    for _ in range(600):
        stream = cc.generate(cl_sizes=[3, 2, 9], p_chi=1, p_omega=1, t_max=1, seed=random)
        chosen[frozenset(stream.cluster_operations[0].before)] += 1
        if stream.cluster_operations[0].before == (0,):
            halves[tuple(stream.ground_truth().labels[:3])] += 1
    assert (len(chosen), len(halves)) == (6, 3)
    assert chisquare(list(chosen.values())).pvalue > LEVEL
    assert chisquare(list(halves.values())).pvalue > LEVEL


@pytest.mark.parametrize("method", ["MEAN", "GAUSSIAN"])
def test_the_density_of_new_clusters(method):
    # With theta = 1 a split takes long, so few halves are split again.
    stream = cc.generate(
        cl_sizes=[60] * 40,
        p_in_list=[0.2, 0.6] * 20,
        p_out=0,
        p_in_new=method,
        **{"p_chi": 1, "p_omega": 1, "p_mu": 1, "theta": 1, "eta": 4000, "t_max": 55, "seed": 0},
    )
    edges, pairs = map(np.diag, blocks(final_graph(stream), stream.ground_truth()))
    densities = (edges / pairs)[pairs > 400]
    assert len(densities) >= 60
    is_gaussian = kstest(densities, truncnorm(-2, 3, 0.4, 0.2).cdf).pvalue > 0.01
    is_inherited = (abs(abs(densities - 0.4) - 0.2) < 0.09).all()
    assert (is_inherited, is_gaussian) == (method == "MEAN", method == "GAUSSIAN")
