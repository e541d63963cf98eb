import bz2
import contextlib
import gzip
import lzma
import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc

CLEAN = "a b 2\nb ç 0.5\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.strip(),
        "# one\n% two\n\n  a   b 2  \n \n  # three\nb ç .5\n",
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", ";"),
        '"a", b ,2,\n,,,\nb,"ç","5e-1",\n',
        "Source,Target,Type,Weight\na,b,Undirected,2\nb,ç,Undirected,0.5\n",
        "WEIGHT from to\n2 a b\n1/2 b ç\n",
        "a b 2 1000\nb ç 0.5 1001\n",
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32")),
        gzip.compress(CLEAN.encode(), mtime=0),
        *(module.compress(CLEAN.encode()) for module in (bz2, lzma)),
    ],
    ids=lambda content: ascii(content[:12]),
)
def test_forms_of_one_edge_list(write, content):
    assert list(cc.read_graph(write(content)).edges()) == [("a", "b", 2), ("b", "ç", 0.5)]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("10 -2\n7 10\n", [-2, 7, 10]),
        ("007 7\n", ["007", "7"]),
        ("1 2\n2 x\n", ["1", "2", "x"]),
        (f"{10**25} 1\n", [1, 10**25]),
        ('New York,"a ""b"", c"\n', ["New York", 'a "b", c']),
        ("", []),
    ],
)
def test_names(write, content, names):
    assert list(cc.read_graph(write(content)).names) == names


def test_weights_keep_their_digits(write):
    graph = cc.read_graph(write(f"1 2 {2**53 + 1}\n3 4 0.1\n"))
    assert [weight for _, _, weight in graph.edges()] == [2**53 + 1, Fraction(1, 10)]


def test_a_code_page_must_be_named(write):
    path = write(CLEAN.encode("cp1252"))
    with pytest.raises(cc.FileFormatError, match=r"line 2: .*encoding="):
        cc.read_graph(path)
    assert cc.read_graph(path, encoding="cp1252").names == ("a", "b", "ç")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# c\n1 2\n\n3\n", "line 4: expected"),
        ("1 2\n3 4 5\n", "line 2: expected"),
        ("1 2 3 4 5\n", "line 1: .*columns="),
        ("1 2 1\n3 4 heavy\n", "line 2: the weight 'heavy'"),
        ("1 2 1\n3 4 nan\n", "line 2: the weight 'nan'"),
        ("1 2 1\n3 4 1e999999999\n", "line 2: the weight"),
        ("1 2 1\n3 4 -1\n", r"edge \(3, 4\) on line 2 .* negative"),
        ("1\t2\t1,500\n", "thousands or decimals"),
        ("1;2;1.500\n", "thousands or decimals"),
        ("target,weight\na,1\n", "line 1: the header must name a source"),
        ("1,2\n,3\n", "line 2: a vertex name is empty"),
        ('1 2\n"a b\n', "line 2: a quote is not closed"),
        ("left right\n1 2\n2 3\n", "line 1: .* looks like a header"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged"),
        (b"1\x002\x00", "not text"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_malformed_edge_lists(write, content, message):
    with pytest.raises(ValueError, match=message):
        cc.read_graph(write(content))


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("% c\n4 2\n2\n1 4\n\n% c\n2\n", [1, 1]),
        ("4 2 1\n2 5\n1 5 4 7\n\n2 7\n\n\n", [5, 7]),
        ("4 2 10\n9 2\n9 1 4\n9\n9 2\n", [1, 1]),
        ("4 2 011 2\n9 9 2 5\n9 9 1 5 4 7\n9 9\n9 9 2 7\n", [5, 7]),
        ("4 2 101\n9 2 5\n9 1 5 4 7\n9\n9 2 7\n", [5, 7]),
    ],
)
def test_metis(write, content, weights):
    for graph in (
        cc.read_graph(write(gzip.compress(content.encode(), mtime=0), "g.graph.gz")),
        cc.read_graph(write(content), format="metis"),
    ):
        assert list(graph.names) == [1, 2, 3, 4]
        assert list(graph.edges()) == [(1, 2, weights[0]), (2, 4, weights[1])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no METIS header"),
        ("a b\n", "line 1: a METIS header is"),
        ("999999999999 1\n2\n1\n", "promises 999999999999 vertices"),
        ("2 1\n2\n1\n1\n", "line 4: .* more lines"),
        ("2 5\n2\n1\n", "promises 5 edges"),
        ("2 1\n2\n3\n", r"line 3: the neighbour 3 is not one of 1\.\.2"),
        ("2 1\n0\n1\n", "line 2: the neighbour 0"),
        ("2 1 1\n2 4\n1\n", "line 3: a neighbour has no weight"),
        ("2 1 1\n2 -4\n1 -4\n", "line 2 .* negative"),
    ],
)
def test_malformed_metis(write, content, message):
    with pytest.raises(ValueError, match=message):
        cc.read_graph(write(content, "g.graph"))


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("2 3 20\n5 5 15\n1 2 10\n", None),
        ("% konect\n2 3 1 20\n1 2 1 10\n", None),
        ("t,i,j\n10,1,2\n20,2,3\n", None),
        ("10\t1\t2\tMED\tADM\n20\t2\t3\tADM\tMED\n", "time,source,target"),
    ],
)
def test_events(write, content, columns):
    events = cc.read_events(write(content), window=10, columns=columns)
    assert list(events.edits()) == [
        (10, "edge", 1, 2, 1),
        (20, "expire", 1, 2, -1),
        (20, "edge", 2, 3, 1),
    ]


def test_malformed_events(write):
    with pytest.raises(cc.FileFormatError, match="line 2: the time 'noon'"):
        cc.read_events(write("1 2 3\n1 2 noon\n"))
    with pytest.raises(cc.FileFormatError, match="source target time"):
        cc.read_events(write("1 2\n"))
    with pytest.raises(cc.FileFormatError, match="need a time column"):
        cc.read_events(write("source target weight\n1 2 3\n"))
    with pytest.raises(ValueError, match="columns must name"):
        cc.read_events(write("1 2 3\n"), columns="source,source,time")


@given(st.text('012 \t\n\r,;"#-.ea/', max_size=30))
def test_any_text_is_read_or_refused_cleanly(tmp_path, text):
    path = tmp_path / "any.txt"
    path.write_bytes(text.encode())
    for read in (cc.read_graph, cc.read_events, lambda p: cc.read_graph(p, format="metis")):
        with contextlib.suppress(OverflowError), warnings.catch_warnings(action="ignore"):
            try:
                read(path)
            except ValueError as error:
                assert str(path) in str(error)


def test_public_files(data):
    sizes = {f"tiny_0{i}.graph": (7, 11) for i in range(1, 5)}
    sizes |= {"ca-GrQc.txt": (5242, 14484), "got-edges.csv": (107, 352)}
    for name, size in sizes.items():
        graph = cc.read_graph(data / "formats" / name)
        assert (graph.n_vertices, graph.n_edges) == size
    assert len(cc.read_events(data / "temporal/out.opsahl-ucsocial")) == 59835
