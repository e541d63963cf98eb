import json

import networkx as nx
import pytest

import cutclust as cc
from cutclust.cli import main
from cutclust.io.networks import read_network

DIMACS = (
    f"c two ways\np max 5 4\nn 1 s\nn 4 t\na 1 2 {2**53 + 1}\na 2 4 {2**62}\na 1 3 5\na 4 3 5\n"
)


@pytest.fixture
def flow(capsys):
    def flow(*arguments):
        return main(["flow", *map(str, arguments)]), *capsys.readouterr()

    return flow


def test_dimacs(write):
    network = read_network(write(DIMACS, "a.max"))
    assert (network.n_vertices, network.source, network.sink) == (5, 1, 4)
    assert cc.maximum_flow(network).value == 2**53 + 1
    both_ways = read_network(write(DIMACS, "a.max"), directed=False)
    assert cc.DynamicFlow(both_ways).value == 2**53 + 6


def test_glpk_sample(data, flow):
    path = data / "formats" / "glpk_sample.max"
    assert cc.maximum_flow(read_network(path)).value == 29
    assert "value        29\n" in flow(path)[1]


def test_an_undirected_format(data):
    path = data / "static" / "lesmis.graph"
    network, graph = read_network(path), cc.read_graph(path)
    assert (network.is_directed, list(network.edges())) == (False, list(graph.edges()))


def test_an_edge_list(write):
    path = write("source,target,capacity\ns,a,0.1\na,t,inf\ns,t,2\nt,s,9\n", "a.csv")
    assert cc.maximum_flow(read_network(path), "s", "t").value == 2.1


@pytest.mark.parametrize("writer", [nx.write_graphml, nx.write_gml])
def test_a_capacity_attribute(writer, tmp_path):
    graph = nx.DiGraph([("s", "a", {"capacity": 4}), ("a", "t", {"capacity": 7})])
    writer(graph, tmp_path / "network")
    assert cc.maximum_flow(read_network(tmp_path / "network"), "s", "t").value == 4


def test_the_command(write, flow, tmp_path):
    path = write("=s a 3\na 7 2\n7 =s 1\n")
    ends = "--source", "=s", "--sink", "7"
    status, out, _ = flow(path, *ends, "-o", tmp_path / "flow.csv")
    assert status == 0
    assert out.splitlines() == [
        "network      3 vertices, 3 arcs",
        "from         '=s' to '7'",
        "value        2",
        "source side  2 vertices",
        "cut          1 arc: 'a' -> '7'",
    ]
    assert (tmp_path / "flow.csv").read_text().split() == ["source,target,flow", "'=s,a,2", "a,7,2"]
    flow(path, *ends, "--undirected", "-o", tmp_path / "flow.json")
    record = json.loads((tmp_path / "flow.json").read_text())
    assert (record["value"], record["source_side"], len(record["flow"])) == (3, ["=s", "a"], 3)
    assert "value        5\n" in flow(write(DIMACS, "a.max"), "--sink", 3, "--source", 4)[1]


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("1 2 3\n", [], "names no source; give one with --source"),
        ("1 2 3\n", ["--source", 1, "--sink", 9], "unknown vertex '9' for --sink"),
        ("1 2 3\n", ["--source", 1, "--sink", 1], "both 1"),
        ("1 2 -3\n", ["--source", 1, "--sink", 2], "must not be negative"),
        ("1 2 inf\n", ["--source", 1, "--sink", 2], "unbounded"),
        (DIMACS.replace(str(2**62), str(2**62 + 1)), [], "is above 2**62"),
    ],
)
def test_bad_input_to_the_command(write, flow, content, arguments, message):
    status, out, error = flow(write(content), *arguments)
    assert (status, out) == (2, "") and message in error
