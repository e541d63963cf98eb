"""The public .pxd, through outside clients that are compiled here."""

import importlib
import os
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import oracle
import pytest
import scipy.sparse
from model import Model
from scipy.sparse.csgraph import maximum_flow

import cutclust as cc

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    for source in [
        "../../examples/embedding/setup.py",
        "../../examples/embedding/client.pyx",
        "probe.pyx",
    ]:
        shutil.copy(HERE / source, folder)
    build = [sys.executable, "setup.py", "build_ext", "--inplace"]
    subprocess.run(build, cwd=folder, env=os.environ | {"CFLAGS": "-O0 -g0"}, check=True)
    sys.path.append(str(folder))
    yield importlib.import_module
    sys.path.remove(str(folder))


@pytest.mark.parametrize("seed", range(10))
def test_flows_cold_and_warm_equal_scipy(compiled, seed):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(0, 12, (2, 50), dtype=np.int32)
    capacities = rng.integers(0, 4, 50)

    def value(amounts):
        matrix = scipy.sparse.csr_array((amounts.astype(np.int32), (tails, heads)), shape=(12, 12))
        return maximum_flow(matrix, 0, 1).flow_value

    flows, side, without = compiled("client").vital_arcs(12, tails, heads, capacities, 0, 1)
    net = np.bincount(tails, flows, 12) - np.bincount(heads, flows, 12)
    assert net.tolist() == [value(capacities), -value(capacities)] + [0] * 10
    assert ((flows >= 0) & (flows <= capacities)).all()
    assert capacities[np.isin(tails, side) & ~np.isin(heads, side)].sum() == net[0]
    assert without.tolist() == [value(capacities * (np.arange(50) != i)) for i in range(50)]


def test_clustering_and_shuffle_equal_fresh_runs(compiled):
    edges = np.array(list(oracle.random_edges(random.Random(0), 60, 130)), dtype=np.int32)
    alpha, present = Fraction(1, 2), np.ones(len(edges), dtype=bool)
    record, ids = compiled("client").percolate(60, *edges.T.copy(), alpha, 200)
    for step, (edge, count) in enumerate(record):
        assert present[edge] == (step % 3 != 2)
        present[edge] ^= True
        fresh = cc.cut_clustering(cc.Graph.from_edges(edges[present], vertices=range(60)), alpha)
        assert fresh.n_clusters == count
    assert fresh == cc.Partition(ids)


def change(probe, rows):
    u, v, amounts = zip(*rows, strict=True)
    probe.change(np.array(u, np.int32), np.array(v, np.int32), np.array(amounts, np.int64))


def test_batches_and_vertices(compiled):
    probe, model = compiled("probe").Probe(2, 3), Model(random.Random(1), 30)
    for step in range(120):
        if step % 4:
            change(probe, [model.edge_row()[:3] for _ in range([1, 5, 80][step % 3])])
        else:
            v, _, _, kind = model.vertex_row()
            getattr(probe, kind)(v)
        graph = model.graph()
        found = cc.Partition(map(probe.cluster_of, graph.names), names=graph.names)
        assert found == cc.cut_clustering(graph, "2/3")


def test_refusals_change_nothing(compiled):
    probe = compiled("probe").Probe(1, 1)
    change(probe, [(0, 1, 2)])
    probe.select(3)
    for call, error, message in [
        (lambda: change(probe, [(0, 1, -2), (0, 1, -1)]), ValueError, "more weight"),
        (lambda: change(probe, [(0, -1, 1)]), ValueError, "vertex -1"),
        (lambda: change(probe, [(0, 1, 2**63 - 1)]), OverflowError, "too large"),
        (lambda: probe.remove_vertex(7), cc.UnknownVertexError, "7"),
        (lambda: probe.cluster_of(10**6), cc.UnknownVertexError, "1000000"),
        (lambda: probe.select(3), ValueError, "already"),
        (lambda: probe.select(4), ValueError, "outside 0..3"),
        (lambda: probe.deselect(0), ValueError, "not selected"),
        (lambda: probe.resize(3), ValueError, "fall outside"),
        (lambda: compiled("probe").Probe(1, 0), ValueError, "denominator"),
        (probe.use_null, ValueError, "NULL"),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert probe.cluster_of(0) == probe.cluster_of(1)
    probe.resize(2**62)
    probe.select(2**61)
    probe.deselect(3)
    assert (probe.selected(2**61), probe.selected(3)) == ((1, 1), (0, 1))
    ends = np.array([[0], [1]], dtype=np.int32)
    with pytest.raises(OverflowError, match="unbounded"):
        compiled("client").vital_arcs(2, *ends, np.array([2**63 - 1]), 0, 1)
    with pytest.raises(ValueError, match="must be different"):
        compiled("client").vital_arcs(2, *ends, np.array([1]), 1, 1)


def test_type_information_ships():
    package = Path(cc.get_include(), "cutclust")
    assert (package / "py.typed").exists()
    for module in package.rglob("*.so"):
        assert module.with_name(module.name.split(".")[0] + ".pyi").exists()
