"""The formats other than edge lists, and how a file is recognised and opened."""

import bz2
import gzip
import io
import lzma
import math
import sys
import warnings
import zipfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from sample_files import EDGE_LISTS, EDGES, GRAPHML, GRAPHS, MATRIX, npz, read_by_scipy

import cutclust as cc
from cutclust.cli import main
from cutclust.io.read import read_arcs
from cutclust.io.text import source as text


def zipped(data):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/graph", data)
    return file.getvalue()


SAVED_AS = {
    "plain": str.encode,
    "no last newline": lambda content: content.rstrip("\n").encode(),
    "windows": lambda content: (content.replace("\n", "\r\n") + "\x1a").encode("utf-8-sig"),
    "utf-16": lambda content: content.encode("utf-16"),
    "unmarked utf-16": lambda content: content.encode("utf-16-be"),
    "gzip": lambda content: gzip.compress(content.encode()),
    "bzip2": lambda content: bz2.compress(content.encode()),
    "xz": lambda content: lzma.compress(content.encode(), preset=0),
    "zip": lambda content: zipped(content.encode()),
}


@pytest.mark.parametrize("name", GRAPHS | EDGE_LISTS)
@pytest.mark.parametrize("block", [3, text.BLOCK])
def test_every_format_is_recognised_by_content(write, monkeypatch, name, block):
    monkeypatch.setattr(text, "BLOCK", block)
    for how, save in SAVED_AS.items():
        graph = cc.read_graph(write(save((GRAPHS | EDGE_LISTS)[name])))
        assert list(graph.edges()) == EDGES, how
        assert list(graph.names) == ([1, 2, 3, 4] if name in GRAPHS else [1, 2, 4]), how


@pytest.mark.parametrize("name", GRAPHS)
def test_a_named_format_and_ignored_weights(write, name):
    graph = cc.read_graph(write(GRAPHS[name], "x.csv"), format=name.split()[0], weight=None)
    assert list(graph.edges()) == [(1, 2, 1), (2, 4, 1)]
    with pytest.raises(cc.FileFormatError, match="without times"):
        cc.read_events(write(GRAPHS[name]))


@pytest.mark.parametrize("name", ["metis", "mtx", "pajek", "gml", "graphml", "dimacs edges"])
@pytest.mark.parametrize("symmetrize", ["min", "mean", "max"])
def test_an_undirected_edge_is_not_half_an_edge(write, name, symmetrize):
    assert list(cc.read_graph(write(GRAPHS[name]), symmetrize=symmetrize).edges()) == EDGES


def test_metis_or_edge_list(write):
    ring = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    assert cc.read_graph(write(ring)).n_edges == 4
    assert cc.read_graph(write(ring), format="edgelist").n_edges == 2
    assert cc.read_graph(write("4 4\n2 4\n1 3\n2 3\n1 2\n")).n_edges == 4
    n = 60_000  # more than is sampled
    lines = [f"{n} {n}", *(f"{(v - 1) % n + 1} {(v + 1) % n + 1}" for v in range(n))]
    assert set(np.diff(cc.read_graph(write("\n".join(lines))).to_scipy().indptr)) == {2}
    star = f"{n} {n - 1}\n{' '.join(map(str, range(2, n + 1)))}\n" + "1\n" * (n - 1)
    assert cc.read_graph(write(star)).n_edges == n - 1


def test_standard_input_and_open_files(monkeypatch, capsys):
    packed = gzip.compress(GRAPHS["metis"].encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert main(["cluster", "-", "--alpha", "1"]) == 0
    out, err = capsys.readouterr()
    assert "4 vertices, 2 edges" in out
    assert "read standard input as METIS" in err
    assert cc.read_graph(io.StringIO("ä ö\n")).names == ("ä", "ö")


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "bsr", "dia"])
@pytest.mark.parametrize("compressed", [False, True])
def test_scipy_npz(write, kind, compressed):
    dense = np.triu(np.random.default_rng(0).integers(3, size=(6, 6)), 1) / 4
    matrix = scipy.sparse.csr_array(dense)
    matrix = matrix.tobsr((2, 3)) if kind == "bsr" else matrix.asformat(kind)
    path = write(npz(matrix, compressed=compressed))
    assert (cc.read_graph(path).to_scipy().toarray() == dense + dense.T).all()
    _, tails, heads, values = read_arcs(path).entries[:4]
    assert (dense[tails, heads] == values).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"indices": [1, 7]}, "outside"),
        ({"indptr": [0, 2, 1]}, "falls"),
        ({"shape": [3, 3]}, "does not fit"),
        ({"shape": [2, 3]}, "square"),
        ({"data": np.array([print, 1], dtype=object)}, "type object"),
        ({"format": "lil"}, "unknown"),
        ({"format": "coo", "row": [0, -1], "col": [1, 0]}, "outside"),
    ],
)
def test_a_forged_npz(tmp_path, change, message):
    arrays = {"format": "csr", "shape": [2, 2], "data": [1, 1], "indices": [1, 0]}
    np.savez(tmp_path / "m.npz", **(arrays | {"indptr": [0, 1, 2]} | change))
    with pytest.raises(cc.FileFormatError, match=message):
        cc.read_graph(tmp_path / "m.npz")


def test_saved_objects(tmp_path):
    path = tmp_path / "saved.npz"
    graph = cc.Graph.from_edges([("a", "b", Fraction(1, 3))])
    graph.save(path)
    assert list(cc.read_graph(path).edges()) == list(graph.edges())
    entries = read_arcs(path).entries
    assert [int(units) * entries.grid.resolution for units in entries.values] == [Fraction(1, 3)]
    cc.cut_clustering(graph, 1).save(path)
    with pytest.raises(cc.FileFormatError, match="saved Clustering"):
        cc.read_graph(path)
    events = cc.Events("ab", "bc", times=[1, 5], window=2)
    events.save(path)
    assert list(cc.read_events(path).edits()) == list(events.edits())
    with pytest.raises(cc.FileFormatError, match="no window"):
        cc.read_events(path, window=3)
    with pytest.raises(cc.FileFormatError, match="read_events"):
        cc.read_graph(path)


def test_generated_streams(write):
    stream = "0 add_vertex 0 0 0\n0 add_vertex 1 0 0\n1 add_edge 0 1\n1 end\n"
    path = write(gzip.compress(stream.encode("utf-16")))
    for format in (None, "stream"):
        kinds = [edit[1] for edit in cc.read_events(path, format=format).edits()]
        assert kinds == ["add_vertex", "add_vertex", "edge"]
    with pytest.raises(cc.FileFormatError, match="read_events"):
        cc.read_graph(path)


def test_arcs_keep_directions_and_digits(write):
    def arcs(content):
        read = read_arcs(write(content))
        _, tails, heads, values = read.entries[:4]
        rows = zip(read.names.take(tails), read.names.take(heads), values, strict=True)
        return read.is_directed, sorted(rows), read.source, read.sink

    assert arcs(GRAPHS["dimacs"]) == (True, EDGES, 1, 4)
    assert arcs(GRAPHS["metis"]) == arcs(GRAPHS["dimacs edges"]) == (False, EDGES, None, None)
    mixed = "*Vertices 3\n*Arcs\n1 2 4\n*Edges\n2 3 6\n"
    assert arcs(mixed)[:2] == (True, [(1, 2, 4), (2, 3, 6), (3, 2, 6)])
    mixed = "source,target,type,weight\n1,2,Directed,4\n2,3,Undirected,6\n"
    assert arcs(mixed)[:2] == (True, [(1, 2, 4), (2, 3, 6), (3, 2, 6)])
    exact = f"a b {2**62}\nb a inf\nb c 1000000000000000.01\n"
    values = [2**62, math.inf, Fraction(10**17 + 1, 100)]
    assert arcs(exact)[:2] == (None, list(zip("abb", "bac", values, strict=True)))


def test_pajek_labels_lists_and_modes(write):
    labels = '*Vertices 3\n1 "New York" 0.1 0.2\n2 b\n3 "c"\n'
    graph = cc.read_graph(write(labels + "*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n"))
    assert list(graph.edges()) == [("New York", "b", 1), ("New York", "c", 1)]
    assert list(cc.read_graph(write("*Vertices 3 1\n*Matrix\n0 2\n")).edges()) == [(1, 3, 2)]
    assert list(cc.read_graph(write("*Vertices 2\n1 x\n2 x\n*Arcs\n1 2 c Red")).edges()) == [
        (1, 2, 1)
    ]
    with pytest.warns(UserWarning, match="promises 4 vertices, but 3 have a label"):
        cc.read_graph(write(labels.replace("3", "4", 1)))


def test_what_networkx_and_igraph_write(tmp_path):
    nx, igraph = pytest.importorskip("networkx"), pytest.importorskip("igraph")
    original = nx.relabel_nodes(nx.karate_club_graph(), lambda v: f"né&<{v}>")
    nx.set_edge_attributes(original, 0.25, "other")
    expected = {(frozenset((u, v)), w) for u, v, w in original.edges(data="weight")}
    path = str(tmp_path / "graph")
    named = igraph.Graph.from_networkx(original, vertex_attr_hashable="name")
    writers = [nx.write_gml, nx.write_graphml_xml, nx.write_edgelist, nx.write_pajek]
    for write in [*writers, lambda _, path: named.write_graphml(path)]:
        with warnings.catch_warnings(action="ignore"):
            write(original, path)
        assert {(frozenset((u, v)), w) for u, v, w in cc.read_graph(path).edges()} == expected
        if write is not nx.write_pajek:
            assert {edge[2] for edge in cc.read_graph(path, weight="other").edges()} == {0.25}


def test_an_xml_declaration_names_the_encoding(write):
    content = GRAPHML.replace("UTF-8", "windows-1252").replace('"3"', '"€"')
    assert "€" in cc.read_graph(write(content.encode("cp1252"))).names


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("mtx", "4 4 2", "4 4 3", "line 3: the header promises 3 entries, but there are 2"),
        ("mtx", "4 4 2", "4 5 2", "must be square"),
        ("mtx", "4 4 2", "4 4", "line 3: expected the sizes"),
        ("mtx", "4 2 7", "5 2 7", r"line 5: the vertex 5 is not one of 1\.\.4"),
        ("mtx", "4 2 7", "4 2", "line 5: expected 'row column value'"),
        ("mtx", "4 2 7", "4 2 -7", "line 5 .* negative='abs'"),
        ("mtx", "integer", "complex", "real numbers"),
        ("mtx dense", "7\n0\n", "7\n", "promises 10 values, but there are 9"),
        ("pajek", "4 2 7", "4 x 7", "line 6: the vertex 'x'"),
        ("pajek", "4 2 7", "*Vertices 2", "second network"),
        ("pajek", "*Edges", "*Events", "line 4: the section"),
        ("pajek matrix", "0 7 0 0\n", "", "matrix is smaller"),
        ("pajek matrix", "0 7 0 0\n", "0 7 0 0 1\n", "matrix is larger"),
        ("dimacs", "4 2", "4 3", "promises 3 edges, but there are 2"),
        ("dimacs", "2 4 7", "2 4", "line 6: expected 'a tail head weight'"),
        ("dimacs", "4 t", "4 s", "line 4: expected one line"),
        ("dimacs", "max", "min", "line 2: expected 'p max'"),
        ("gml", "source 4", "source 8", "line 7: no node has the id '8'"),
        ("gml", "id 3", "id 2", "line 5: the id '2' is given twice"),
        ("gml", "7.0", '"x"', "line 7: the value 'x' is not a number"),
        ("gml", "]\n]", "]", "ends in the middle"),
        ("graphml", "</graphml>", "", "not well-formed"),
        ("graphml", ' source="1"', "", "line 7: an edge needs a source"),
        ("graphml", "</graph>", "</graph><graph/>", "second graph"),
        ("graphml", "<graphml", "<gxl", "root 'gxl'"),
    ],
)
def test_malformed_files(write, name, old, new, message):
    with pytest.raises(cc.FileFormatError, match=message):
        cc.read_graph(write(GRAPHS[name].replace(old, new)))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ('{"nodes": []}', {}, "JSON"),
        ("digraph G {\na -> b\n}", {}, "Graphviz"),
        (b"\x28\xb5\x2f\xfd", {}, "Zstandard"),
        (GRAPHS["gml"], {"weight": "cost"}, "no edge has the attribute 'cost'"),
        (GRAPHS["mtx"], {"weight": "cost"}, "no edge attribute 'cost'"),
        (GRAPHS["mtx"], {"columns": "source,target"}, "applies to edge lists"),
        ("1 2", {"format": "excel"}, "format must be one of"),
        ("1 2", {"format": "npz"}, "not an .npz"),
        ("1 2", {"delimiter": "::"}, "one character"),
        ("1 2", {"encoding": "hex"}, "unknown encoding"),
    ],
    ids=lambda value: ascii(value)[:16],
)
def test_other_formats_and_wrong_options(write, content, options, message):
    with pytest.raises(ValueError, match=message):
        cc.read_graph(write(content), **options)


def test_negative_weights_can_be_resolved(write):
    path = write(MATRIX + "coordinate real symmetric\n3 3 2\n2 1 -1.5\n3 2 2\n")
    assert list(cc.read_graph(path, negative="abs").edges()) == [(1, 2, 1.5), (2, 3, 2)]
    assert list(cc.read_graph(path, negative="drop").edges()) == [(2, 3, 2)]


PUBLIC = {
    "formats/Ragusa16.mtx": (24, 58),
    "formats/chesapeake.mtx": (39, 170),
    "formats/dolphins.net": (62, 159),
    "formats/football.net": (35, 118),
    "formats/foodweb-baydry.konect": (128, 2106),
    "formats/glpk_sample.max": (9, 14),
    "formats/got-network.graphml": (107, 352),
    "formats/lesmis.gml": (77, 254),
    "static/polblogs.graph": (1490, 16715),
    "static/wing.graph": (62032, 121544),
    "temporal/Contacts_Hospital.csv": (75, 1139),
    "temporal/out.opsahl-ucsocial": (1899, 13838),
}


@pytest.mark.parametrize("name", PUBLIC)
def test_public_graphs_without_their_names(data, name):
    graph = cc.read_graph(io.BytesIO((data / name).read_bytes()), symmetrize="sum")
    assert (graph.n_vertices, graph.n_edges) == PUBLIC[name]


def test_public_weights(data):
    folder = data / "formats"
    with pytest.raises(cc.FileFormatError, match="negative='abs'"):
        cc.read_graph(folder / "LFAT5.mtx")
    theirs = abs(read_by_scipy(folder / "LFAT5.mtx"))
    ours = cc.read_graph(folder / "LFAT5.mtx", negative="abs").to_scipy().toarray()
    assert np.allclose(ours, theirs - np.diag(theirs.diagonal()), rtol=1e-6)
    both = [cc.read_graph(folder / name) for name in ("got-edges.csv", "got-network.graphml")]
    table, xml = ({(frozenset((u, v)), w) for u, v, w in graph.edges()} for graph in both)
    assert table == xml


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("CollegeMsg.txt.gz", 59835),
        ("Contacts_Hospital.csv", 32424),
        ("email-Eu-core-temporal.txt.gz", 332334),
        ("sx-mathoverflow.txt.gz", 390441),  # of 506,550 lines; the others are self-loops
    ],
)
def test_public_events(data, name, count):
    assert len(cc.read_events(data / "temporal" / name)) == count


@pytest.mark.parametrize("name", ["comparison1_dcr.graphj", "comparison1_ldcr.graphj"])
def test_public_graphj(data, name):
    events = cc.read_events(io.BytesIO((data / "formats" / name).read_bytes()))
    assert [edit[1] for edit in events.edits() if edit[0] == 0].count("add_vertex") == 100
