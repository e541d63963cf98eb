import csv
import gzip
import json
import os
import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sample_files import read_by_scipy

import cutclust as cc
from cutclust.cli import main

HOSTILE = cc.Graph.from_edges(
    [("=1+1", "</node>&amp;", 2.5), ("#tag", 'a "b", c', 100), ("=1+1", "#tag", 1e-7)]
)
WEIGHTS = st.sampled_from([1, 2, 1000, Fraction(1, 8), Fraction(1, 10**6)])


def weighted_pairs(graph):
    return {(frozenset((u, v)), w) for u, v, w in graph.edges()}


@pytest.mark.filterwarnings("ignore:.*a header, but no edge")
@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), WEIGHTS), max_size=8),
    st.sampled_from(["txt", "csv", "tsv", "graph", "mtx", "graphml", "gexf", "json"]),
    st.sampled_from(["", ".gz", ".bz2"]),
)
def test_round_trips(tmp_path, rows, suffix, compression):
    if suffix == "graph":
        rows = [row for row in rows if row[2] >= 1]
    rows = [(u + 1, v + 1, w) for u, v, w in rows]
    graph = cc.Graph.from_edges(rows, vertices=range(1, 7), symmetrize="sum")
    path = tmp_path / f"graph.{suffix}{compression}"
    with warnings.catch_warnings(record=True, action="always") as caught:
        cc.write_graph(graph, path)
    again = cc.read_graph(path)
    assert list(again.edges()) == list(graph.edges())
    assert bool(caught) == (again.n_vertices < 6)


@given(
    st.lists(st.text('ab ,;|"#%{}\té', min_size=1, max_size=4), min_size=3, max_size=3, unique=True)
)
def test_any_names_come_back(tmp_path, names):
    graph = cc.Graph.from_edges([names[:2], names[1:]])
    for suffix in ("txt", "csv", "tsv", "graphml"):
        cc.write_graph(graph, tmp_path / f"graph.{suffix}")
        assert list(cc.read_graph(tmp_path / f"graph.{suffix}").edges()) == list(graph.edges())


def test_others_read_what_is_written(tmp_path):
    nx = pytest.importorskip("networkx")
    cc.write_graph(HOSTILE, tmp_path / "g.graphml", clusters=[5, 5, 2, 2])
    read = nx.read_graphml(tmp_path / "g.graphml")
    assert dict(read.nodes(data="cluster")) == dict(zip(HOSTILE.names, [0, 0, 1, 1], strict=True))
    assert weighted_pairs(cc.Graph(read)) == weighted_pairs(HOSTILE)
    cc.write_graph(HOSTILE, tmp_path / "g.mtx")
    assert (read_by_scipy(tmp_path / "g.mtx") == HOSTILE.to_scipy().toarray()).all()


def test_metis_text(tmp_path):
    cc.write_graph([[0, 3, 0], [3, 0, 0], [0, 0, 0]], tmp_path / "g", format="metis")
    assert (tmp_path / "g").read_text() == "3 1 1\n2 3\n1 3\n\n"


def test_no_cell_is_a_formula(tmp_path):
    cc.write_graph(HOSTILE, tmp_path / "g.csv")
    with (tmp_path / "g.csv").open(newline="") as file:
        assert list(csv.reader(file))[1] == ["'=1+1", "</node>&amp;", "2.5"]
    cc.write_labels([{"@x"}, {-1}], tmp_path / "labels.tsv.gz")
    written = gzip.decompress((tmp_path / "labels.tsv.gz").read_bytes())
    assert written == b"vertex\tcluster\r\n'@x\t0\r\n-1\t1\r\n"


def test_fractions_stay_exact_in_an_edge_list(tmp_path):
    cc.write_graph(cc.Graph.from_edges([(1, 2, Fraction(1, 3))]), tmp_path / "g.txt")
    assert list(cc.read_graph(tmp_path / "g.txt").edges()) == [(1, 2, Fraction(1, 3))]


def test_labels_of_any_partition(tmp_path):
    cc.write_labels([4, 4, 9], tmp_path / "labels.json")
    vertices = [{"vertex": v, "cluster": v // 2} for v in range(3)]
    assert json.loads((tmp_path / "labels.json").read_text()) == {"vertices": vertices}


@pytest.mark.parametrize(
    ("edge", "name", "options", "message"),
    [
        ((1, 2, 0.5), "g.graph.gz", {}, "whole weights"),
        (("\x1b", "b"), "g.graphml", {}, "XML cannot hold"),
        (("a\nb", "b"), "g.txt", {}, "cannot hold"),
        ((1, "1"), "g.csv", {}, "written alike"),
        ((1, 2), "g.xlsx", {}, "must end in"),
        ((1, 2), "g.csv", {"clusters": [0, 0]}, "only GraphML"),
        ((1, 2), "g.graphml", {"clusters": [0]}, "1 labels for 2"),
    ],
)
def test_a_refusal_leaves_the_old_file(write, tmp_path, edge, name, options, message):
    path = write("old", name)
    with pytest.raises(ValueError, match=message):
        cc.write_graph(cc.Graph.from_edges([edge]), path, **options)
    assert (os.listdir(tmp_path), path.read_text()) == ([name], "old")


def test_commands(write, tmp_path):
    path, output = str(write("a b 5\nc d 5\nb c 1\n")), str(tmp_path / "out.graphml")
    assert main(["convert", path, output]) == 0
    assert list(cc.read_graph(output).edges()) == list(cc.read_graph(path).edges())
    assert main(["convert", path, path]) == 2
    assert main(["hierarchy", path, "--alpha", "2", "-o", output]) == 0
    read = pytest.importorskip("networkx").read_graphml(output)
    assert dict(read.nodes(data="alpha=2")) == {"a": 0, "b": 0, "c": 1, "d": 1}
    assert read.number_of_edges() == 3
