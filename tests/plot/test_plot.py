"""The pictures hold what the results say, and the commands that draw them."""

import csv
import io
from collections import Counter
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from reference import ROOT

import cutclust as cc
from cutclust.cli import main, picture
from cutclust.editing.route import step_through

TEAMS = ROOT / "examples" / "teams.txt"
MESSAGES = ROOT / "examples" / "messages.txt"


@pytest.fixture
def ax():
    return Figure().add_subplot()


def texts_drawn(ax):
    file = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file, format="svg")
    root = ElementTree.fromstring(file.getvalue())
    return {text.text for text in root.iter("{http://www.w3.org/2000/svg}text")}


def bars(ax):
    """The heights of the horizontal lines of a dendrogram."""
    return sorted(a[1] for a, b in ax.collections[1].get_segments() if a[0] != b[0])


@pytest.mark.parametrize("kind", ["tree", "graph", "matrix"])
def test_names_are_drawn_as_typed(ax, kind):
    names = ["$x_1$", "<b>", r"$\nonsense{$", r"a\$b&c", "bell\a"]
    graph = cc.Graph(nx.path_graph(names))
    tree = cc.paris(graph)
    if kind == "tree":
        assert cc.plot.dendrogram(tree, ax=ax) is ax
    else:
        assert cc.plot.clustering(graph, tree.cut(2), kind=kind, ax=ax) is ax
    assert texts_drawn(ax) >= {*names[:-1], r"bell\x07"}


def test_a_dendrogram_has_every_merge_and_keeps_clusters_together(ax):
    tree = cc.paris(cc.read_graph(TEAMS))
    cc.plot.dendrogram(tree, tree.cut(6), ax=ax)
    assert bars(ax) == tree.heights.tolist()
    teams = [label.get_text().split("-")[0] for label in ax.get_xticklabels()]
    assert all(len(set(teams[i : i + 10])) == 1 for i in range(0, 60, 10))
    assert len({tuple(colour) for colour in ax.collections[1].get_colors()}) == 6 + 1


def test_a_condensed_dendrogram_shows_the_large_branches(ax):
    graph = nx.ring_of_cliques(8, 30)
    graph.add_nodes_from(range(240, 3000))
    tree = cc.paris(graph)
    cc.plot.dendrogram(tree, max_leaves=9, ax=ax)
    widths = [np.ptp(wedge.vertices[:, 0]) for wedge in ax.collections[0].get_paths()]
    assert sorted(widths) == [30] * 8 + [2760]
    assert bars(ax)[:-1] == tree.heights[232:239].tolist()
    assert "∞" in texts_drawn(ax)


@pytest.mark.parametrize("alphas", [None, [0, 1, 4]])
def test_the_levels_of_a_hierarchy(ax, alphas):
    graph = cc.read_graph(TEAMS)
    hierarchy = cc.cut_hierarchy(graph, alphas)
    cc.plot.hierarchy(hierarchy, ax=ax)
    x, counts = (values[-len(hierarchy) :] for values in ax.lines[1].get_data())
    scores = ax.figure.axes[1].lines[0].get_ydata()[-len(hierarchy) :]
    assert x[:-1].tolist() == [float(alpha) for alpha in hierarchy.alphas[:-1]]
    assert counts.tolist() == [level.n_clusters for level in hierarchy]
    assert scores == pytest.approx([cc.metrics.modularity(graph, level) for level in hierarchy])
    assert ax.get_title().startswith("best: 6 clusters")


def test_a_drawing_keeps_clusters_close_and_in_one_colour(ax):
    graph = cc.read_graph(TEAMS)
    labels = cc.paris(graph).cut(6).labels
    dots = cc.plot.clustering(graph, labels, ax=ax).collections[-1]
    assert cc.Partition(map(tuple, dots.get_facecolors())) == cc.Partition(labels)
    points = np.asarray(dots.get_offsets())
    distances = np.linalg.norm(points[:, None] - points, axis=2) + np.diag([np.inf] * 60)
    assert (labels[distances.argmin(axis=1)] == labels).all()


def test_given_positions(ax):
    cc.plot.clustering(nx.path_graph("ab"), [0, 0], positions={"b": (3, 4), "a": (1, 2)}, ax=ax)
    assert ax.collections[-1].get_offsets().tolist() == [[1, 2], [3, 4]]


def test_a_large_graph_becomes_a_matrix_in_the_order_of_its_clusters(ax):
    vertices = np.arange(4000)
    graph = cc.Graph.from_edges(np.column_stack([vertices, (vertices + 2 * 777) % 4000]))
    cells = cc.plot.clustering(graph, vertices % 2, ax=ax).images[0].get_array().filled(0)
    assert cells[:200, :200].sum() == cells[200:, 200:].sum() == 4000 == cells.sum() / 2


def test_a_history_equals_snapshots_and_stays_small():
    live = cc.DynamicHierarchy(cc.read_graph(TEAMS), [4, 1])
    history, states, totals = cc.plot.History(live), {}, Counter()
    for time, change in step_through(live, cc.read_events(MESSAGES, window="3d")[:900]):
        history.record(time, change)
        totals.update(merges=len(change[0].merged), splits=len(change[0].split))
        states[time] = Counter(live.cluster_of(v, 4) for v in live._editor.vertices())
    cc.plot.replay(history, 4, ax=Figure().add_subplot())
    spans = history._tracks[4].spans.values()
    assert 400 < len(spans) <= 1024 < len(states)
    assert {key: sum(getattr(span, key) for span in spans) for key in totals} == totals
    for span in spans:
        sizes = states[span.time]
        assert span.largest == {id_: size for id_, size in sizes.items() if size > 1}
        assert (span.n_vertices, span.n_singletons) == (
            sizes.total(),
            len(sizes) - len(span.largest),
        )


def test_a_replay_of_events(ax):
    events = cc.read_events(MESSAGES, window="7d")
    live = cc.DynamicClustering(None, 1)
    cc.plot.replay(events, live=live, ax=ax)
    merges, splits = (patch.get_data().values.sum() for patch in ax.figure.axes[1].patches)
    assert ax.get_title() == f"α = 1: {merges:.0f} merges, {-splits:.0f} splits" and merges > 0
    assert cc.plot.replay(events, 1, ax=Figure().add_subplot()).get_title() == ax.get_title()
    assert max(band.get_paths()[0].vertices[:, 1].max() for band in ax.collections) == 60
    assert live.n_clusters == 6


@pytest.mark.filterwarnings("ignore::cutclust.TrivialClusteringWarning")
@pytest.mark.parametrize("edges", [[], [(0, 0)], [(0, 1), (2, 2)]])
def test_tiny_inputs_on_new_figures(edges):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    graph = cc.Graph.from_edges(edges)
    tree, levels = cc.paris(graph), cc.cut_hierarchy(graph)
    drawn = [
        cc.plot.dendrogram(tree, tree.best()),
        cc.plot.hierarchy(levels),
        cc.plot.clustering(graph, levels[0]),
        cc.plot.clustering(graph, levels[0], kind="matrix"),
        cc.plot.replay([(u, v, 1) for u, v in edges], 1),
    ]
    assert len({ax.figure for ax in drawn}) == 5
    for ax in drawn:
        ax.figure.canvas.draw()
        pyplot.close(ax.figure)


def test_bad_requests(ax):
    graph = nx.path_graph(3)
    live = cc.DynamicHierarchy(None, [1, 2])
    history = cc.plot.History(live)
    history.record(5, live.add_edge(0, 1))
    for call, message in [
        (lambda: cc.plot.dendrogram(cc.paris(graph).linkage), "must be a Dendrogram"),
        (lambda: cc.plot.dendrogram(cc.paris(graph), max_leaves=1), "at least 2"),
        (lambda: cc.plot.dendrogram(cc.paris(graph), ax=ax.figure), "one Matplotlib Axes"),
        (lambda: cc.plot.hierarchy(graph), "must be a Hierarchy"),
        (lambda: cc.plot.clustering(graph, [0, 1]), "2 labels for 3"),
        (lambda: cc.plot.clustering(graph, [0] * 3, kind="pie"), "kind must be"),
        (lambda: cc.plot.clustering(graph, [0] * 3, positions=[[0, 1]]), "two finite numbers"),
        (lambda: cc.plot.clustering(nx.path_graph(2001), [0] * 2001, kind="graph"), "positions="),
        (lambda: cc.plot.replay([(2, 3, 1)]), "need alpha"),
        (lambda: cc.plot.replay([(2, 3, 1)], live=live), "one of the levels 2, 1"),
        (lambda: history.record(4, live.add_edge(0, 1)), "never fall"),
        (lambda: history.record(6, cc.DynamicClustering(None, 1).add_vertex(0)), "other values"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
    assert live.n_vertices == 2


def command(capsys, *arguments):
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        status = stop.code
    out, err = capsys.readouterr()
    return status, [line.split() for line in out.splitlines()], err


@pytest.mark.parametrize(
    ("name", "file", "start"),
    [
        ("cluster", "a.PNG", b"\x89PNG"),
        ("hierarchy", "a.svg", b"<?xml"),
        ("paris", "a.pdf", b"%PDF"),
    ],
)
def test_the_commands_draw(capsys, tmp_path, name, file, start):
    assert command(capsys, name, TEAMS, "--plot", tmp_path / file)[0] == 0
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]
    for bad, message in ("a.txt", "must end in .png"), ("absent/a.png", "folder does not exist"):
        status, rows, err = command(capsys, name, TEAMS, "--plot", tmp_path / bad)
        assert (status, rows) == (2, []) and message in err


def test_a_replay_has_a_panel_per_level(tmp_path):
    live = cc.DynamicHierarchy(None, [1, 3])
    history = picture.history_of(tmp_path / "a.svg", live)
    history.record(0, live.add_edge("a", "b", 2))
    picture.save_replay(tmp_path / "a.svg", history)
    text = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert 0 < text.index("α = 3:") < text.index("α = 1:")


@pytest.mark.parametrize(
    ("options", "cut"),
    [
        ([], lambda graph: cc.paris(graph).best()),
        (["--clusters", 9], lambda graph: cc.paris(graph).cut(9)),
        (["--clusters", 9, "--balanced"], lambda graph: cc.paris(graph).balanced_cut(9)),
        (
            ["--clusters", 9, "--vertex-weights", "uniform"],
            lambda g: cc.paris(g, vertex_weights="uniform").cut(9),
        ),
        (["--best"], lambda graph: cc.paris(graph).best_cuts(1)[0]),
    ],
)
def test_the_paris_command(capsys, tmp_path, options, cut):
    graph = cc.read_graph(TEAMS)
    status, rows, _ = command(capsys, "paris", TEAMS, *options, "-o", tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(newline="") as file:
        written = dict(list(csv.reader(file))[1:])
    assert status == 0 and cc.Partition(written.values(), names=written) == cut(graph)
    assert rows[2][0] == str(cut(graph).n_clusters)
    assert rows[2][-1] == f"{cc.metrics.modularity(graph, cut(graph)):.4f}"


def test_several_best_cuts_and_newick(capsys, tmp_path):
    _, rows, _ = command(capsys, "paris", TEAMS, "--best", 3, "--newick", tmp_path / "a.nwk")
    tree = cc.paris(cc.read_graph(TEAMS))
    assert [int(row[0]) for row in rows[2:]] == [cut.n_clusters for cut in tree.best_cuts(3)]
    assert [row[0] for row in rows[2:] if row[-1] == "best"] == ["6"]
    assert (tmp_path / "a.nwk").read_text() == tree.to_newick() + "\n"


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--clusters", 4], 2, "1..3"),
        (["--clusters", 0], 2, "above zero"),
        (["--balanced"], 2, "needs --clusters"),
        (["--clusters", 2, "--best"], 2, "not allowed with"),
        (["--best", 2], 0, "only 0 of 2 cuts"),
        ([], 0, "no real clusters"),
    ],
)
def test_what_the_paris_command_says(capsys, write, options, status, message):
    found, _, err = command(capsys, "paris", write("a b\nb c\nc a\n"), *options)
    assert found == status and message in err


def test_vertices_outside_the_cores_are_drawn_smaller():
    graph = nx.lollipop_graph(6, 2)
    found = cc.cut_communities(nx.Graph(list(graph.edges)[::-1]), "1/4")
    ax = cc.plot.clustering(graph, found, ax=Figure().add_subplot())
    areas = dict(zip(graph, ax.collections[-1].get_sizes(), strict=True))
    assert ax.get_title() == "8 vertices in 1 community"
    assert [areas[v] == max(areas.values()) for v in found.names] == found.is_core.tolist()
    assert not found.is_core.all()
