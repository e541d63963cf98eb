"""The same content gives the same graph, whatever holds the table."""

import io
import subprocess
import sys
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import cutclust as cc
from cutclust.cli import main


def polars():
    return pytest.importorskip("polars")


ENDS = {
    "text": (["ada", "ben", "ada"], ["ben", "cy", "cy"]),
    "integers": ([11, 12, 11], [12, 13, 13]),
}
WEIGHTS, TIMES = [2.5, 3, 7], [1_700_000_030, 1_700_000_010, 1_700_000_020]
HEADINGS = [
    "source target weight time",
    "time to from weight",
    "Timestamp Count DST SRC",
    "protein1 protein2 combined_score date",
    "u i ts value",
]
ROLE_OF = {"source from SRC protein1 u": 0, "target to DST protein2 i": 1}
ROLE_OF |= {"weight Count combined_score value": 2, "time Timestamp date ts": 3}


def saved(method, name, **options):
    def save(frame, folder):
        getattr(frame, method)(folder / name, **options)
        return folder / name

    return save


def as_r_writes(frame, folder):
    quoted = frame.map(lambda x: f'"{x}"' if isinstance(x, str) else str(x))
    rows = [f'"{i + 1}" ' + " ".join(row) for i, row in enumerate(quoted.values)]
    return io.StringIO("\n".join([" ".join(f'"{x}"' for x in frame.columns), *rows]))


HOLDERS = {
    "pandas": lambda frame, _: frame,
    "with an index": lambda frame, _: pd.read_csv(io.StringIO(frame.to_csv())),
    "indexed by its ends": lambda frame, _: frame.set_index(list(frame.columns[:2])),
    "nullable": lambda frame, _: frame.convert_dtypes(),
    "polars": lambda frame, _: polars().from_pandas(frame),
    "lazy": lambda frame, _: polars().from_pandas(frame).lazy(),
    "arrow": lambda frame, _: pa.table(frame),
    "batch": lambda frame, _: pa.RecordBatch.from_pandas(frame),
    "csv": saved("to_csv", "t.csv", index=False),
    "csv with an index": saved("to_csv", "t.csv"),
    "parquet": saved("to_parquet", "t.parquet", index=True),
    "feather": saved("to_feather", "t.feather"),
    "excel": saved("to_excel", "t.xlsx", startrow=2, startcol=1),
    "R": as_r_writes,
}


def edges_of(graph):
    return {(u, v): float(weight) for u, v, weight in graph.edges()}


def undirected(graph):
    return {tuple(sorted(ends)): weight for ends, weight in edges_of(graph).items()}


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize("headings", HEADINGS)
@pytest.mark.parametrize("names", ENDS)
def test_one_way_for_all_tables(tmp_path, holder, headings, names):
    columns = [*ENDS[names], WEIGHTS, TIMES]
    role = {word: at for words, at in ROLE_OF.items() for word in words.split()}
    frame = pd.DataFrame({heading: columns[role[heading]] for heading in headings.split()})
    expected = dict(zip(zip(*ENDS[names], strict=True), WEIGHTS, strict=True))

    def table():
        return HOLDERS[holder](frame, tmp_path)

    assert undirected(cc.read_graph(table())) == expected
    assert edges_of(cc.read_network(table())) == expected
    events = cc.read_events(table(), window=15)
    assert (events.weights.tolist(), len(list(events.edits()))) == ([3, 7, 2.5], 4)
    doubled = cc.read_graph(
        table(), weight=lambda row: 2 * next(x for x in [*row.values()][::-1] if x in WEIGHTS)
    )
    assert sorted(edges_of(doubled).values()) == [5, 6, 14]
    if not isinstance(table(), io.StringIO | type(tmp_path)):
        assert undirected(cc.Graph(table())) == undirected(cc.Graph.from_edges(table())) == expected
        assert edges_of(cc.FlowNetwork(table())) == expected
        live = cc.DynamicClustering(None, 1)
        live.apply(table())
        assert undirected(live.graph()) == expected


each_holder = pytest.mark.parametrize(
    "holder", ["pandas", "polars", "arrow", "csv", "parquet", "excel"]
)


@each_holder
def test_what_is_left_out_or_in_doubt_is_said(tmp_path, holder):
    def read(reader=cc.read_graph, options=(), **columns):
        return reader(HOLDERS[holder](pd.DataFrame(columns), tmp_path), **dict(options))

    ends = {"source": ["a", "b"], "target": ["b", "c"]}
    with pytest.warns(UserWarning, match="'score' were not used; say weight='score'"):
        read(**ends, id=[1, 2], score=[0.5, 2])
    assert read(**ends, score=[0.5, 2], options={"weight": None}).n_edges == 2
    with pytest.raises(ValueError, match=r"missing|empty|expected the fields"):
        read(source=["a", "b"], target=["b", None])
    with pytest.raises(ValueError, match="missing"):
        read(source=["a", "b"], weight=[1, None], target=["b", "c"])
    with pytest.warns(UserWarning, match="Unicode form"):
        read(source=["caf\xe9"], target=["cafe\u0301"])
    assert read(source=[1, 2], target=["2", "x"]).names == ("1", "2", "x")
    ratings = {"user_id": [0, 1], "item_id": [0, 0]}
    with pytest.raises(ValueError, match="bipartite=True"):
        read(**ratings)
    assert read(**ratings, options={"bipartite": True}).names == ("L0", "L1", "R0")
    network = read(cc.read_network, **ends, weight=[1, 1], Capacity=[5, 4])
    assert cc.maximum_flow(network, "a", "c").value == 4
    days = {"date": ["2021-01-02", "2021-01-01"], "time": ["09:00", "10:00"]}
    assert read(cc.read_events, **ends, **days).times.tolist() == [1609495200, 1609578000]
    moments = [datetime(2021, 1, 1) + timedelta(hours=hours) for hours in (33, 10)]
    assert read(cc.read_events, **ends, time=moments).times.tolist() == [1609495200, 1609578000]


@pytest.mark.parametrize(
    "holder", ["pandas", "with an index", "csv with an index", "excel", "parquet", "csv"]
)
@pytest.mark.parametrize("names", [list("abcde"), [5, 3, 9], [0, 1, 2], [0, 1, 2, 3, 4, 5]])
def test_a_matrix_with_labels(tmp_path, holder, names):
    values = np.triu(np.random.default_rng(0).integers(1, 4, (len(names),) * 2), 1) / 2
    frame = pd.DataFrame(values + values.T, index=names, columns=names)
    if holder == "parquet":
        frame.columns = list(map(str, names))
    if holder == "csv" and names == [5, 3, 9]:
        pytest.skip("a header of numbers alone cannot be told from an edge")
    expected = undirected(cc.Graph(values, names=names))
    graph = cc.read_graph(HOLDERS[holder](frame, tmp_path))
    assert undirected(graph) == expected
    assert undirected(cc.Graph(frame.iloc[::-1])) == expected


MATRIX = ",Ada,Ben,Zoë,Dee\nAda,0,1.5,2,0\nBen,1.5,0,3,0\nZoë,2,3,0,1200\nDee,0,0,1200,0\n"


@pytest.mark.parametrize("heading", [",ADA,BEN,ZOË,DEE", ",Ada,Ben,Zoe\u0308,Dee"])
def test_a_matrix_whose_axes_differ_in_spelling(heading):
    text = heading + MATRIX[MATRIX.index("\n") :]
    expected = undirected(cc.read_graph(io.StringIO(MATRIX)))
    assert undirected(cc.read_graph(io.StringIO(text))) == expected
    assert undirected(cc.Graph(pd.read_csv(io.StringIO(text), index_col=0))) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MATRIX.replace("1200", '"1,200.0"'), "decimal='.'"),
        (MATRIX.replace("Ben,1.5", "Ben,#DIV/0!"), "line 3.*not a number"),
        (MATRIX.replace("0\n", "0,fine\n").replace("Dee\n", "Dee,Note\n"), "'fine' is not a"),
        (MATRIX + "Total,3.5,4.5,1205,1200\n", "'Total' holds the sums"),
        (",a,b,c,d\n,0,1.5,2,0\n,1.5,0,3,0\n", "format='matrix'"),
    ],
)
def test_a_flawed_matrix_is_no_edge_list(text, cause):
    with pytest.raises(cc.FileFormatError, match=cause):
        cc.read_graph(io.StringIO(text))


def test_a_crosstab_with_margins_is_refused():
    pairs = pd.DataFrame({"from": list("aaba"), "to": list("bccb")})
    with pytest.raises(ValueError, match="'All' holds the sums"):
        cc.Graph(pd.crosstab(pairs["from"], pairs["to"], margins=True))


def test_tabulated_pairs(tmp_path):
    pairs = pd.DataFrame({"from": list("aaba"), "to": list("bccb")})
    expected = {("a", "b"): 2, ("a", "c"): 1, ("b", "c"): 1}
    table = pd.crosstab(pairs["from"], pairs["to"])
    pivoted = table.replace(0, np.nan)
    for data in (
        table,
        pivoted,
        pairs.value_counts(),
        pairs.groupby(["from", "to"]).size().to_frame("count"),
    ):
        assert undirected(cc.Graph(data)) == expected
    assert undirected(cc.read_graph(io.StringIO(pivoted.to_csv()))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,1,2\na,b,5\n", {("a", "b"): 5}),
        ("0,1,2\n1,2,0.5\n0,2,1.0\n3,2,1.0\n", {(1, 2): 0.5, (0, 2): 1, (2, 3): 1}),
        ("0,1,2\n1,2,5\n", {(0, 1): 2, (1, 2): 5}),
        ('"","V1","V2"\n"1","a","b"\n', {("a", "b"): 1}),
        ("V1 V2\nV2 V3\n", {("V1", "V2"): 1, ("V2", "V3"): 1}),
        ("from,to\n#x,#y\n#y,z\n", {("#x", "#y"): 1, ("#y", "z"): 1}),
        ("sp|1|a sp|2|b 3\n", {("sp|1|a", "sp|2|b"): 3}),
        ("Ada L|Ben S\nBen S|Cy\n", {("Ada L", "Ben S"): 1, ("Ben S", "Cy"): 1}),
        ("from,to\nNA,EU\n", {("EU", "NA"): 1}),
        ('"from","to"\n"NA","moss"\n', {("NA", "moss"): 1}),
        ("a\tb\t{'Weight': 2}\nb\tc\t{}\n", {("a", "b"): 2, ("b", "c"): 1}),
        ("100 101 3\n200 201 1\n300 301 2\n", {(100, 101): 3, (200, 201): 1, (300, 301): 2}),
        (
            "a b\nsource target\ntarget a\n",
            {("a", "b"): 1, ("source", "target"): 1, ("a", "target"): 1},
        ),
    ],
)
def test_first_rows_that_could_mislead(text, expected):
    assert undirected(cc.read_graph(io.StringIO(text))) == expected


@pytest.mark.parametrize("make", [pd.DataFrame, lambda x: polars().DataFrame(x), pa.table])
def test_texts_are_numbered_by_first_appearance(make):
    names = ["b", "a", "a\0b", "007", "7", "é", *(f"v{i}" for i in range(40))]
    pairs = [(names[i], names[j]) for i, j in np.random.default_rng(0).integers(46, size=(90, 2))]
    pairs = list({frozenset(pair): pair for pair in pairs if pair[0] != pair[1]}.values())
    table = make({"source": [u for u, _ in pairs], "target": [v for _, v in pairs]})
    if make is pa.table:
        table = pa.concat_tables([table[:9], table[9:]])
    graph, expected = cc.Graph(table[3:]), cc.Graph.from_edges(pairs[3:])
    assert (graph.names, list(graph.edges())) == (expected.names, list(expected.edges()))


def test_polars_needs_no_pyarrow():
    polars()
    code = """
import sys; sys.modules["pyarrow"] = None
import polars, cutclust
print(cutclust.Graph(polars.DataFrame({"source": ["b"], "target": ["a"]})).names)
"""
    assert b"'b', 'a'" in subprocess.check_output([sys.executable, "-c", code])


def test_gaps_as_r_writes_them():
    for text in ('"from","to"\n"a","b"\n"c",NA\n', "from,to\n1,2\n3,NA\n"):
        with pytest.raises(cc.FileFormatError, match=r"line 3: a vertex is missing \(NA\)"):
            cc.read_graph(io.StringIO(text))
    with pytest.warns(UserWarning, match="line 3: NA was read as a name"):
        cc.read_graph(io.StringIO("from,to\nmoss,fern\nreed,NA\n"))


def test_sheets(tmp_path):
    path, frame = tmp_path / "book.xlsx", pd.DataFrame({"source": ["#a"], "target": ["b\tc"]})
    for titles in (["Nodes", "Edges"], ["May", "June"]):
        with pd.ExcelWriter(path) as book:
            pd.DataFrame({"id": [1]}).to_excel(book, sheet_name=titles[0], index=False)
            frame.to_excel(book, sheet_name=titles[1], index=False)
        assert cc.read_graph(path, sheet=None if "Edges" in titles else "june").names == (
            "#a",
            "b\tc",
        )
    with pytest.raises(cc.FileFormatError, match="'May', 'June' with sheet="):
        cc.read_graph(path)
    for content, message in [
        (b"<!DOCTYPE x [<!ENTITY a 'b'>]>", "entities"),
        (b" " * 10**8, "expands"),
    ]:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
            book.writestr("xl/workbook.xml", content)
        with pytest.raises(cc.FileFormatError, match=message):
            cc.read_graph(path)


def test_a_parquet_bomb_is_refused(tmp_path):
    zeros = np.zeros(5_000_000, dtype=np.int64)
    polars().DataFrame({"source": zeros, "target": zeros}).write_parquet(tmp_path / "bomb.parquet")
    with pytest.raises(cc.FileFormatError, match="expands"):
        cc.read_graph(tmp_path / "bomb.parquet")


@pytest.mark.parametrize(("module", "name"), [("pyarrow", "t.parquet"), ("openpyxl", "t.xlsx")])
def test_a_missing_library_is_named(tmp_path, monkeypatch, capsys, module, name):
    frame = pd.DataFrame({"source": [1], "target": [2]})
    (frame.to_excel if module == "openpyxl" else frame.to_parquet)(tmp_path / name)
    monkeypatch.setitem(sys.modules, module, None)
    assert main(["cluster", str(tmp_path / name)]) == 2
    assert f"needs {module}: pip install 'cutclust[" in capsys.readouterr().err


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
def test_results_as_frames(tmp_path, library):
    pytest.importorskip(library)
    graph = cc.read_graph("examples/teams.txt")
    found = cc.cut_communities(graph)
    assert cc.Partition(found.to_frame(library)) == found
    assert undirected(cc.Graph(graph.to_frame(library))) == undirected(graph)
    assert cc.cut_hierarchy(graph, [1, 2]).to_frame(library).shape == (60, 3)
    assert main(["communities", "examples/teams.txt", "-o", str(tmp_path / "r.parquet")]) == 0
    assert pd.read_parquet(tmp_path / "r.parquet").astype({"core": bool}).equals(found.to_frame())
