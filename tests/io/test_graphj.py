"""GraphJ, the text event stream and the labels."""

import csv
import struct
import tracemalloc

import pytest

import cutclust as cc
from cutclust.io.formats import event_stream, graphj

BUSY = {"n": 20, "k": 3, "p_in": 0.5, "p_omega": 0.2, "t_max": 80, "seed": 1}


def pack(operations, cluster_operations=(), doubles=None):
    """A file from rows of an opcode and its arguments."""
    data = b""
    for rows in (operations, cluster_operations):
        arguments = [argument for row in rows for argument in row[1:]]
        data += struct.pack(">ii", len(rows), len(arguments))
        if rows is cluster_operations and doubles is not None:
            data += struct.pack(">i", len(doubles))
        data += bytes(row[0] for row in rows) + struct.pack(f">{len(arguments)}i", *arguments)
    return data + struct.pack(f">{len(doubles or ())}d", *(doubles or ()))


SMALL = [(1, 1, 1), (1, 1, 1), (1, 2, 2), (3, 2, 1), (7,), (5, 1, 3), (5, 2, 3), (5, 3, 3)]
SMALL += [(3, 3, 1), (7,), (4, 1, 2), (2, 2), (6, 1, 3), (6, 3, 3), (7,)]
SMALL_CLUSTERS = [(0,), (1, 1, 2, 3), (0,), (3, 1, 2, 3), (0,)]
SMALL_TEXT = """# cutclust event stream
0 add_vertex 0 0 0
0 add_vertex 1 0 0
0 add_vertex 2 1 1
0 add_edge 1 0
1 merge 0 1 2
1 set_cluster 0 2
1 set_cluster 1 2
1 set_cluster 2 2
1 add_edge 2 0
2 merge_done 0 1 2
2 remove_edge 0 1
2 remove_vertex 1
2 set_reference 0 2
2 set_reference 2 2
3 end
"""


@pytest.mark.parametrize(
    "content",
    [
        pack(SMALL, SMALL_CLUSTERS),
        pack(SMALL, SMALL_CLUSTERS, []),
        pack(SMALL, SMALL_CLUSTERS, [0.5, 0.25]),
        SMALL_TEXT,
        SMALL_TEXT.replace("\n", "\r\n").encode("utf-16"),
        SMALL_TEXT.replace("\n", " # note\r\r").encode("utf-8-sig"),
        SMALL_TEXT.partition("\n")[2].replace(" ", "\t ").rstrip(),
    ],
    ids=range(7),
)
def test_a_small_stream_in_every_form(write, tmp_path, content):
    stream = cc.Stream.read(write(content, "input"))
    assert list(stream.initial_graph.edges()) == [(0, 1, 1)]
    edits = [(1, "edge", 2, 0, 1), (2, "edge", 0, 1, -1), (2, "remove_vertex", 1, 1, 0)]
    assert list(stream.events.edits()) == edits
    assert stream.ground_truth(1).clusters() == [{0, 1, 2}]
    assert stream.reference(1).clusters() == [{0, 1}, {2}]
    assert stream.reference(3).clusters() == [{0, 2}]
    assert stream.cluster_operations == [
        (1, "merge", (0, 1), (2,)),
        (2, "merge_done", (0, 1), (2,)),
    ]
    stream.write(tmp_path / "out.graphj")
    stream.write(tmp_path / "out.txt")
    assert (tmp_path / "out.graphj").read_bytes() == pack(SMALL, SMALL_CLUSTERS)
    assert (tmp_path / "out.txt").read_text() == SMALL_TEXT
    events = cc.read_events(tmp_path / "input")
    assert list(events.between(1).edits()) == edits
    assert (len(events), events.reference(1)) == (7, stream.reference(1))


def test_step_zero_may_delete(write):
    rows = [(1, 1, 1)] * 4 + [(3, 1, 2), (3, 3, 4), (3, 1, 4), (4, 2, 1), (4, 1, 4), (2, 2)]
    graph = cc.Stream.read(write(pack(rows))).initial_graph
    assert (graph.names, list(graph.edges())) == ((0, 2, 3), [(2, 3, 1)])


@pytest.mark.parametrize(
    ("kind", "t_max", "n_edges", "n_vertices"),
    [("ldcr", 1000, 2162 - 1789, 368 - 240), ("dcr", 1001, 1944 - 1783, 338 - 269)],
)
def test_the_java_programs_files(data, tmp_path, kind, t_max, n_edges, n_vertices):
    path = data / "formats" / f"comparison1_{kind}.graphj"
    stream, events = cc.Stream.read(path), cc.read_events(path)
    assert (stream.t_max, stream.initial_graph.n_vertices) == (t_max, 100)
    assert stream.ground_truth(0).n_clusters == 5
    live = cc.DynamicClustering(None, "1/2")
    live.apply(events, batch=False)
    assert (live.n_edges, live.n_vertices) == (n_edges, n_vertices)
    assert live.clustering() == cc.cut_clustering(live.graph(), "1/2")
    assert set(events.ground_truth().names) == set(live.graph().names)
    stream.write(tmp_path / "copy.graphj")
    assert ((tmp_path / "copy.graphj").read_bytes() == path.read_bytes()) == (kind == "ldcr")


@pytest.mark.parametrize("name", ["s.graphj", "s.txt", "s.GRAPHJ.gz", "s.events.xz"])
@pytest.mark.parametrize("changed", [{}, {"t_max": 0}, {"n": 1, "k": 1, "p_chi": 1}])
def test_a_stream_comes_back(tmp_path, monkeypatch, name, changed):
    monkeypatch.setattr(event_stream, "_LINES", 7)
    stream = cc.generate(**BUSY | changed)
    stream.write(tmp_path / name)
    copy = cc.Stream.read(tmp_path / name)
    assert list(copy.initial_graph.edges()) == list(stream.initial_graph.edges())
    assert list(copy.events.edits()) == list(stream.events.edits())
    assert copy.cluster_operations == stream.cluster_operations
    for step in range(stream.t_max + 1):
        assert copy.ground_truth(step) == stream.ground_truth(step)
        assert copy.reference(step) == stream.reference(step)


def test_labels(tmp_path):
    stream = cc.generate(**BUSY)
    stream.write_labels(tmp_path / "labels.csv")
    with open(tmp_path / "labels.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    for step in range(81):
        last = {int(row["vertex"]): row for row in rows if int(row["step"]) <= step}
        for column, expected in [("cluster", stream.ground_truth), ("reference", stream.reference)]:
            labels = {v: row[column] for v, row in last.items() if row[column]}
            assert cc.Partition(labels.values(), names=labels) == expected(step)


def test_every_truncation_is_noticed(write):
    for data in (pack(SMALL, SMALL_CLUSTERS), pack(SMALL, SMALL_CLUSTERS, [0.5])):
        for size in range(len(data)):
            with pytest.raises(cc.FileFormatError, match=r"cut: this .*GraphJ"):
                graphj.read_events(data[:size], "cut")
            assert graphj.looks_like(data[:size]) == (size > 8)
    for size in range(len(SMALL_TEXT) - 1):
        with pytest.raises(cc.FileFormatError, match=r"truncated|line \d+: expected"):
            event_stream.read_events(SMALL_TEXT[:size].encode(), "cut")


def test_a_changed_byte_is_refused_or_gives_a_sound_stream():
    data, n_refused = pack(SMALL, SMALL_CLUSTERS), 0
    tracemalloc.start()
    try:
        for at in range(len(data)):
            for byte in (0, 2, 4, 0x7F, 0xFF):
                try:
                    events = graphj.read_events(data[:at] + bytes([byte]) + data[at + 1 :], "")
                except cc.FileFormatError:
                    n_refused += 1
                else:
                    live = cc.DynamicClustering(None, 1)
                    live.apply(events)
                    assert set(events.reference().names) == set(live.graph().names)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()
    assert n_refused > 2 * len(data)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pack([*SMALL, (3, 1, 3)]), r"in step 3 the edge \(1, 3\) is inserted twice"),
        (pack([*SMALL[:4], (4, 1, 3)]), r"the edge \(1, 3\) is deleted, but"),
        (pack([*SMALL, (3, 1, 2)]), "there is no vertex 2"),
        (pack([*SMALL, (5, 0, 1)]), "there is no vertex 0"),
        (pack([*SMALL, (3, 1, 1)]), "joins vertex 1 to itself"),
        (pack([*SMALL, (2, 1)]), "vertex 1 is deleted before its edges"),
        (pack([*SMALL, (1, -(2**31), 1)]), "cluster's number is out of range"),
        (pack([*SMALL, (9,)]), "byte 23 is 9, which is no graph opcode"),
        (pack([*SMALL, (3, 1)]), "take 25 arguments, not 24"),
        (pack(SMALL[:4], SMALL_CLUSTERS), "step 1 does not lie between 0 and the last, 0"),
        (pack(SMALL) + b"more!", "ends 5 bytes before"),
        (b"\x7f\xff\xff\xff" + pack(SMALL)[4:], "cannot hold the 2,147,483,647 graph"),
        (SMALL_TEXT.replace("add_edge 2 0", "add_edge 2"), "line 10: expected 'STEP add_edge U V'"),
        (SMALL_TEXT.replace("edge 2 0", "edge 2 0 1"), "line 10: expected"),
        (SMALL_TEXT.replace("edge 2 0", "edge 2 4294967296"), "line 10: expected"),
        (SMALL_TEXT.replace("3 end", "9" * 30 + " end"), "line 16: expected"),
        (SMALL_TEXT.replace("merge ", "join "), "line 6: .* one of the words"),
        (SMALL_TEXT.replace("vertex 2", "vertex 5"), "vertex 5 is added, but the next name"),
        (SMALL_TEXT.replace("2 remove_v", "1 remove_v"), "step 1 follows step 2"),
        (SMALL_TEXT.replace("edge 2 0", "edge 0 1"), r"the edge \(0, 1\) is inserted twice"),
        (SMALL_TEXT * 2, "joined to another"),
        ("1 2 3\n", "neither GraphJ nor"),
    ],
    ids=range(22),
)
def test_bad_files(write, content, message):
    with pytest.raises(cc.FileFormatError, match=f"input.txt.*{message}"):
        cc.Stream.read(write(content))


def test_what_cannot_be_written_leaves_no_file(write, tmp_path):
    stream = cc.Stream.read(write(SMALL_TEXT.replace("3 end", f"{2**31} end")))
    with pytest.raises(OverflowError, match="write a text stream"):
        stream.write(tmp_path / "out.graphj")
    with pytest.raises(ValueError, match=r"must end in \.graphj"):
        stream.write(tmp_path / "out.npz")
    assert [path.name for path in tmp_path.iterdir()] == ["input.txt"]
