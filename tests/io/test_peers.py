"""What NetworkX, igraph and NetworKit write opens rightly, and they open what cutclust writes."""

import gzip
import io
import json

import networkx as nx
import pytest

import cutclust as cc
from cutclust.cli import main

ig, nk = pytest.importorskip("igraph"), pytest.importorskip("networkit")


def peer_graph(kind, names):
    graph = kind(nx.gnm_random_graph(7, 11, seed=3).edges)
    for u, v, data in graph.edges(data=True):
        data["weight"] = (1 + u * v) / 4
    if graph.is_multigraph():
        u, v = next(iter(graph.edges()))
        graph.add_edge(u, v, weight=0.25)
    return nx.relabel_nodes(graph, dict(enumerate(names)))


def weights(graph):
    return {frozenset((u, v)): float(w) for u, v, w in graph.edges()}


def dumped(convert, **options):
    return lambda graph, path: path.write_text(json.dumps(convert(graph, **options)))


NETWORKX = {
    "gexf": nx.write_gexf,
    "gexf.gz": lambda graph, path: nx.write_gexf(graph, str(path), version="1.1draft"),
    "graphml": nx.write_graphml,
    "gml": lambda graph, path: nx.write_gml(graph, path, str),
    "json": dumped(nx.node_link_data, edges="edges"),
    "links.json": dumped(nx.node_link_data, edges="links"),
    "adjacency.json": dumped(nx.adjacency_data),
    "cyjs": dumped(nx.cytoscape_data),
    "net": nx.write_pajek,
    "txt": nx.write_edgelist,
    "csv": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "edges": nx.write_weighted_edgelist,
    "multi": nx.write_multiline_adjlist,
    "lists": nx.write_adjlist,
}


@pytest.mark.filterwarnings("ignore:.*is not processed")
@pytest.mark.parametrize("names", ["gfedcba", range(10, 17)])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("suffix", NETWORKX)
def test_what_networkx_writes(tmp_path, suffix, kind, names):
    peer, path = peer_graph(kind, names), tmp_path / f"graph.{suffix}"
    NETWORKX[suffix](peer, path)
    options = {"weight": None} if suffix == "lists" else {}
    assert weights(cc.read_graph(path)) == weights(cc.Graph(peer, **options))
    network = cc.read_network(path, directed=peer.is_directed())
    assert network.to_scipy().sum() == cc.FlowNetwork(peer, **options).to_scipy().sum()
    if suffix in ("gexf", "graphml", "gml", "json", "txt", "multi"):
        by_function = cc.read_graph(path, weight=lambda data: 4 * data["weight"])
        assert weights(by_function) == weights(
            cc.Graph(peer, weight=lambda u, v, d: 4 * d["weight"])
        )


@pytest.mark.parametrize("suffix", ["graphml", "gml", "net", "ncol", "lgl", "adj"])
def test_what_igraph_writes(tmp_path, suffix):
    peer, path = peer_graph(nx.Graph, "gfedcba"), tmp_path / f"graph.{suffix}"
    graph = ig.Graph.TupleList(peer.edges(data="weight"), weights=True)
    if suffix == "net":
        graph.vs["id"] = graph.vs["name"]
    graph.write_adjacency(str(path), attribute="weight") if suffix == "adj" else graph.write(
        str(path)
    )
    found = cc.read_graph(path)
    found = cc.Graph(found, names=graph.vs["name"]) if suffix == "adj" else found
    assert weights(found) == weights(cc.Graph(peer))


@pytest.mark.parametrize(
    "format", ["GraphML", "GEXF", "METIS", "EdgeListTabOne", "EdgeListCommaOne"]
)
def test_what_networkit_writes(tmp_path, format):
    graph = nk.Graph(5, weighted=True)
    for u in range(5):
        graph.addEdge(u, (u + 1) % 5, 7 + u * u)
    nk.writeGraph(graph, str(tmp_path / "graph"), getattr(nk.Format, format))
    assert sorted(weights(cc.read_graph(tmp_path / "graph")).values()) == [7, 8, 11, 16, 23]


@pytest.mark.parametrize("scale", [1, 4])
def test_the_peers_open_what_is_written(tmp_path, scale):
    peer = peer_graph(nx.Graph, ["a b", "<&>", "\xe9", "=d", "e", "f", 'g"'])
    graph = cc.Graph(peer, weight=lambda data: scale * data["weight"])
    clusters = cc.cut_clustering(graph, 1)
    for suffix, read in [
        ("graphml", nx.read_graphml),
        ("gexf", nx.read_gexf),
        ("json", lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges")),
    ]:
        cc.write_graph(graph, path := tmp_path / f"graph.{suffix}", clusters=clusters)
        assert weights(cc.Graph(read(path))) == weights(cc.read_graph(path)) == weights(graph)
        assert cc.Partition(nx.get_node_attributes(read(path), "cluster")) == clusters
    expected, path = sorted(weights(graph).values()), str(tmp_path / "graph.graphml")
    assert sorted(ig.Graph.Read_GraphML(path).es["weight"]) == expected
    assert (
        sorted(w for *_, w in nk.readGraph(path, nk.Format.GraphML).iterEdgesWeights()) == expected
    )
    read_by_networkit = nk.readGraph(str(tmp_path / "graph.gexf"), nk.Format.GEXF)[0]
    assert sorted(w for *_, w in read_by_networkit.iterEdgesWeights()) == expected


@pytest.mark.parametrize("name", ["r.gexf", "r.graph.json"])
def test_a_result_with_its_graph(tmp_path, name):
    assert main(["communities", "examples/teams.txt", "-o", str(tmp_path / name)]) == 0
    assert weights(cc.read_graph(tmp_path / name)) == weights(cc.read_graph("examples/teams.txt"))
    assert "core" in (tmp_path / name).read_text()


YED = """<graphml xmlns:y="y"><key for="node" id="d6" yfiles.type="nodegraphics"/><graph>
<node id="n0"><data
key="d6"><y:ShapeNode><y:NodeLabel>a<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node> <node
id="n1"><data key="d6"><y:ShapeNode><y:NodeLabel>b</y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"/></graph></graphml>"""
GEPHI = """<graphml><key attr.name="label" for="node" id="label"/><graph>
<node id="0"><data key="label">a</data></node><node id="1"><data key="label">b</data></node>
<edge source="0" target="1"/></graph></graphml>"""


@pytest.mark.parametrize(
    "text",
    [
        YED,
        GEPHI,
        '<gexf><graph><node id="0" label="a"/><node id="1" label="b"/><edge source="0" target="1"/>'
        "</graph></gexf>",
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
        '{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b"}]}',
        '[{"from": "a", "to": "b"}]',
        "a\tinteracts with\tb\n",
        "a -> b\n",
        "a: b\nb: a\n",
        "# a\nb\n",
        ",a,b\na,,1\nb,1,\n",
        '*Vector v\n*Vertices 2\n.5\n.5\n*Network n\n*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n',
    ],
)
def test_other_writers(text):
    assert list(cc.read_graph(io.StringIO(text)).edges()) == [("a", "b", 1)]


def test_a_dynamic_gexf_gives_events(tmp_path):
    peer, path = nx.Graph(mode="dynamic"), tmp_path / "graph.gexf"
    peer.add_node("c", start=2, end=8)
    peer.add_edge("a", "b", start=1, end=5, weight=2.5)
    peer.add_edge("b", "c", spells=[(0, 3), (6, 20)])
    peer.add_edge("a", "d", strength=[(4, 0, 4), (7, 4, 9)])
    nx.write_gexf(peer, path)
    path.write_bytes(gzip.compress(path.read_bytes()))

    def at(time, **options):
        live = cc.DynamicClustering(None, 1)
        live.apply(cc.read_events(path, **options).between(None, time))
        return {
            "".join(sorted(ends)): w for ends, w in weights(live.graph()).items()
        }, live.n_vertices

    assert at(2.5) == ({"ab": 2.5, "bc": 1, "ad": 1}, 4)
    assert at(5.5) == ({"ad": 1}, 4)
    assert at(7, weight="strength") == ({"bc": 1, "ad": 7}, 4)
    assert at(30, weight="strength") == ({}, 3)
    with pytest.warns(UserWarning, match="changes over time"):
        assert cc.read_graph(path).n_edges == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"// a\ndigraph {\na -> b\n}", "Graphviz"),
        (b">>graph6<<DQc\n", "graph6"),
        (b"LEDA.GRAPH\nstring\n", "LEDA"),
        (b"dl n=5\nformat = edgelist1\n", "DL"),
        (b"nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF"),
        (b"1 one\n2 two\n#\n1 2\n", "TGF"),
        (b"\x80\x04\x95", "pickle"),
        (b'<?xml version="1.0"?><gxl/>', "root 'gxl'"),
        (b'{"a": 1}\n{"a": 2}\n', "JSON Lines"),
        (b'{"name": "tree", "children": []}', "no node-link graph"),
        (b'{"edges": ' + b"[" * 5000, "nests deeper"),
        (b"<gexf>" + b"<a>" * 5000, "nest deeper"),
        (b'<!DOCTYPE gexf [<!ENTITY a "b">]><gexf/>', "entities"),
        (b"3 2 1\n2 5\n1 6 3 7\n2 7\n", "line 2 .* not listed alike"),
        (b"%%MatrixMarket matrix coordinate pattern general\n9999999 9999999 1\n1 2\n", "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_by_name(content, message):
    with pytest.raises(cc.FileFormatError, match=message):
        cc.read_graph(io.BytesIO(content))
