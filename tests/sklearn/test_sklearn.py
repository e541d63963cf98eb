import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import cutclust as cc
from cutclust.sklearn import CutClustering, CutCommunities, Paris


@pytest.mark.filterwarnings("ignore::UserWarning")  # skipped checks, and graphs without clusters
@pytest.mark.parametrize("affinity", ["nearest_neighbors", "precomputed"])
@pytest.mark.parametrize("kind", [CutClustering, CutCommunities, Paris])
def test_the_checks_of_scikit_learn(kind, affinity):
    # That one check hands over coordinates even to an estimator tagged as pairwise.
    unfit = {"check_clustering": "not square"} if affinity == "precomputed" else None
    results = check_estimator(kind(affinity=affinity), expected_failed_checks=unfit)
    assert sum(result["status"] == "passed" for result in results) > 35


@pytest.mark.parametrize("estimator", [CutClustering(), Paris(4), Paris(4, balanced=True)])
def test_blobs_in_a_pipeline(estimator):
    points, truth = make_blobs(120, centers=[[0, 0], [9, 0], [0, 9], [9, 9]], random_state=0)
    labels = make_pipeline(StandardScaler(), estimator).fit_predict(points)
    assert adjusted_rand_score(truth, labels) == 1 and estimator.n_clusters_ == 4


def test_moons_and_the_resolution():
    points, truth = make_moons(300, noise=0.06, random_state=0)
    assert adjusted_rand_score(truth, Paris(2).fit_predict(points)) == 1
    assert Paris(resolution=4).fit(points).n_clusters_ > Paris().fit(points).n_clusters_ > 2


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array, scipy.sparse.csc_matrix])
def test_a_precomputed_affinity_gives_the_result_of_the_function(form):
    graph = cc.read_graph("examples/teams.txt")
    matrix = form(graph.to_scipy().toarray())
    fitted = CutClustering(4, affinity="precomputed").fit(matrix)
    assert fitted.labels_.tolist() == cc.cut_clustering(graph, 4).labels.tolist()
    tree = Paris(affinity="precomputed").fit(matrix).dendrogram_
    assert tree.linkage == pytest.approx(cc.paris(graph).linkage)


def test_a_directed_neighbour_graph_is_averaged():
    points, _ = make_blobs(60, random_state=1)
    directed = kneighbors_graph(points, 5, metric="manhattan")
    own = Paris(n_neighbors=5, metric="manhattan").fit(points)
    assert own.dendrogram_ == Paris(affinity="precomputed").fit(directed).dendrogram_
    assert np.array_equal(own.graph_.to_scipy().toarray(), (directed + directed.T).toarray() / 2)


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (Paris(affinity="rbf"), "affinity must be"),
        (Paris(affinity="precomputed"), "square"),
        (Paris(n_neighbors=0), "n_neighbors"),
        (Paris(balanced=True), "needs n_clusters"),
        (Paris(9), r"1\.\.3"),
        (CutClustering(-1), "alpha must be"),
    ],
)
def test_bad_parameters(estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit([[0, 1], [1, 2], [5, 5]])


def test_the_extras_load_on_demand_and_say_what_to_install():
    script = """
import sys, cutclust.cli.paris
assert not {"sklearn", "matplotlib"} & set(sys.modules)
sys.modules.update(sklearn=None, matplotlib=None)
for name in "sklearn", "plot":
    try:
        __import__(f"cutclust.{name}")
    except ImportError as error:
        print(error)
cutclust.cli.main(["paris", "absent.txt", "--plot", "tree.png"])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "pip install scikit-learn" in done.stdout and "pip install matplotlib" in done.stdout
    assert done.returncode == 2 and "--plot: pictures need Matplotlib" in done.stderr


def test_communities_of_blobs_that_touch():
    points, truth = make_blobs(150, centers=[[0, 0], [5, 0], [2.5, 4.5]], random_state=0)
    fitted = CutCommunities(n_neighbors=25).fit(points)
    nearest = KMeans(3, random_state=0).fit_predict(points)
    assert adjusted_rand_score(truth, fitted.labels_) > 0.9 * adjusted_rand_score(truth, nearest)
    assert fitted.communities_ == cc.cut_communities(fitted.graph_)
    assert fitted.communities_.is_core.nonzero()[0].tolist() == fitted.core_sample_indices_.tolist()
