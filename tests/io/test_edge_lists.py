"""Edge lists as spreadsheets and other programs save them."""

import csv
import io
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust.cli import main, messages
from cutclust.io.text import source as text
from cutclust.io.text._fields import Fields

TABLE = "id,Zeit,a,b,kg,Count\n1,10,x,y,2.5,3\n2,20,y,z,4,9\n"


@pytest.mark.parametrize(
    "content",
    [
        "a;b;2,5\nb;c;4\n",
        "a\tb\t2,5\nb\tc\t4\n",
        "a b 2,5\nb c 4\n",
        'a,b,"2,5"\nb,c,4\n',
        "a;b;2,500\nb;c;4\n",
        "a|b|2.5\nb|c|4\n",
        "Messages from A to B\n\nsource target weight\na b 2.5\nb c 4\n",
        "Report, first draft, unchecked\nSource,Target,Weight (kg)\na,b,2.5\n,,\nb,c,4\n",
        ",source,target,value,weight\n0,a,b,9,2.5\n1,b,c,9,4\n",
        "person,friend,weight\na,b,2.5\nb,c,4\n",
        "source,target,w,note\na,b,2.5\nb,c,4,old\n",
        "# weight source target\n2.5 a b\n4 b c\n",
        "a,b,2024-01-01,2.5\nb,c,2024-01-02,4\n",
    ],
)
def test_forms_of_one_table(write, content):
    assert list(cc.read_graph(write(content)).edges()) == [("a", "b", 2.5), ("b", "c", 4)]


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "source=a,target=b,weight=kg"},
        {"columns": {"source": "A", "target": 4, "weight": "KG"}},
        {"columns": ["a", "b", "kg"]},
        {"columns": "a,b", "weight": "kg"},
        {"columns": "3,4,5", "header": True},
        {"columns": "-,-,source,target,weight", "header": True},
    ],
    ids=str,
)
def test_columns_by_name_or_number(write, options):
    assert list(cc.read_graph(write(TABLE), **options).edges()) == [("x", "y", 2.5), ("y", "z", 4)]


def test_roles_that_are_headings_go_by_name(write):
    path = write("time,source,target,weight\n9,a,b,2\n")
    assert list(cc.read_graph(path, columns="source,target").edges()) == [("a", "b", 1)]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TABLE, {}, "line 1: .*columns="),
        (TABLE, {"columns": "3,4,5"}, "line 1: .*header=True"),
        (TABLE, {"columns": "a,c"}, "no column"),
        (TABLE, {"columns": [0, 1]}, "numbered from 1"),
        (TABLE, {"columns": "source=a,target=3"}, "two roles"),
        ("source,target\na,b\n", {"weight": "kg"}, "the headings are 'source', 'target'"),
        ("from,to\na,b\nfrom,to\nb,c\n", {}, "line 3: the header is repeated"),
        ("a;b;1,5\nb;c;2.5\n", {}, "'1,5' is not written like a plain number"),
        ("a;b;1.250,75\n", {}, "decimal=','"),
        ("a\tb\t1,250,000\n", {}, r"decimal='\.'"),
        ('a,b\n"c,d\ne,f\n', {}, "line 2: a quote is not closed"),
        ('from,to,note\na,b,"x\ny"\nc\n', {}, "line 4: expected"),
    ],
    ids=lambda value: ascii(value)[:16],
)
def test_what_is_ambiguous_is_refused(write, content, options, message):
    with pytest.raises(cc.FileFormatError, match=message):
        cc.read_graph(write(content), **options)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("a;b;1.500\n", {"decimal": ","}, [("a", "b", 1500)]),
        ("a;b;1.500\n", {"decimal": "."}, [("a", "b", 1.5)]),
        ("a;b;1\xa0250,75\n", {"decimal": ","}, [("a", "b", 1250.75)]),
        ("from to\nto be\n", {"header": False}, [("from", "to", 1), ("to", "be", 1)]),
        ("go up\nfrom to\n", {}, [("go", "up", 1), ("from", "to", 1)]),
        ("left right\n1 2\n", {"header": True}, [(1, 2, 1)]),
        ("u v\n1 2\n", {}, [(1, 2, 1)]),
        ("a,b c\n", {"delimiter": " "}, [("a,b", "c", 1)]),
        ("a;x,b\nb,c\n", {}, [("a;x", "b", 1), ("b", "c", 1)]),
        ("#a,#b\n", {"comments": ""}, [("#a", "#b", 1)]),
        ("% bip unweighted\n% 2 2 1\n1 1\n2 1\n", {}, [("L1", "R1", 1), ("L2", "R1", 1)]),
        ("a b 2024-01-01\n", {}, [("a", "b", 1)]),
    ],
    ids=lambda value: ascii(value)[:16],
)
def test_options_and_lookalikes(write, content, options, edges):
    assert list(cc.read_graph(write(content), **options).edges()) == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 1082040961\n2 3 1082155839\n", "read as the weight, but looks like times"),
        ("".join(f"{t} {t + 1} {t * 7}\n" for t in range(99)), "looks like times"),
        ("# Nodes: 3 Edges: 5\n1 2\n2 3\n", "promises 3 vertices and 5 edges"),
        ("% sym unweighted\n% 2 2 2\n1 2\n2 3\n", "promises 2 vertices and 2 edges"),
        ("source,target\n#metoo,a\na,b\n", "line 2: this was skipped as a comment"),
        ("#DIV/0!\t2\t5\n2\t3\t1\n", "line 1: this was skipped as a comment"),
        ("1 2.0\n2 3.0\n", "'2' and '2.0' were read as two"),
    ],
    ids=lambda value: ascii(value)[:16],
)
def test_what_is_doubtful_is_reported(write, content, message):
    with pytest.warns(UserWarning, match=message):
        cc.read_graph(write(content))


def test_weights_are_not_silently_times(write):
    path = write("".join(f"{i} {i + 1} {i * i % 7 + 1}\n" for i in range(99)))
    with pytest.warns(UserWarning, match="read as the time, but looks like weights"):
        cc.read_events(path)
    assert len(cc.read_events(path, columns="source,target,time")) == 99
    with pytest.raises(cc.FileFormatError, match="need a time column"):
        cc.read_events(write("% sym posweighted\n1 2 3\n"))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("2 3 1704067260\n1 2 1704067200\n", {}),
        ("2 3 2024-01-01 00:01\n1 2 2024-01-01 00:00\n", {}),
        ("2,3,2024-01-01T01:01:00+01:00\n1,2,2024-01-01T00:00:00Z\n", {}),
        ("date;from;to\n2024/1/1 0:01;2;3\n2024-01-01;1;2\n", {}),
        ("2,3,01.01.2024 00:01\n1,2,01.01.2024 00:00\n", {"time_format": "%d.%m.%Y %H:%M"}),
        ("1704067260\t2\t3\tA\tB\n1704067200\t1\t2\tA\tA\n", {}),
        ("1704067260 2 3\n1704067200 1 2\n", {}),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_forms_of_time(write, content, options):
    edits = cc.read_events(write(content), **options).edits()
    assert list(edits) == [(1704067200, "edge", 1, 2, 1), (1704067260, "edge", 2, 3, 1)]


def test_contacts_in_steps_of_twenty_seconds(write):
    events = cc.read_events(write("20 1 2\n20 2 3\n40 1 2\n100 1 3\n"))
    assert events.times.tolist() == [20, 20, 40, 100]
    assert cc.read_events(write("7 1 2\n"), format="sociopatterns").times.tolist() == [7]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["01/02/2024"], "line 1: .*time_format="),
        (["2024-01-01", "2024-02-30"], "line 2: .*not a date"),
        (["2024-01-01", "5"], "line 2: .*not a date"),
        (["2024-01-01T10:00Z", "2024-01-01T11:00"], "line 2: .*no time zone"),
    ],
)
def test_ambiguous_times(write, times, message):
    with pytest.raises(cc.FileFormatError, match=message):
        cc.read_events(write("".join(f"a,b,{time}\n" for time in times)))


def test_negative_events(write):
    path = write("1 2 3 10\n1 2 -1 20\n")
    assert cc.read_events(path).weights.tolist() == [3, -1]
    assert cc.read_events(path, negative="drop").times.tolist() == [10]
    with pytest.raises(cc.FileFormatError, match="negative='drop'"):
        cc.read_events(path, window=5)


NAMES = st.one_of(
    st.integers(-3, 9),
    st.sampled_from([2**31, -(2**31), 2**31 - 1, 2**63 - 1, 2**63, 10**8, "007", "-0", "1e3"]),
    st.text('ab é",\n', min_size=1, max_size=19),
)


@pytest.mark.filterwarnings("ignore:.*a header, but no edge")
@given(st.lists(st.tuples(NAMES, NAMES, st.integers(1, 99)), max_size=12), st.integers(1, 40))
def test_against_the_csv_module(monkeypatch, rows, block):
    monkeypatch.setattr(text, "BLOCK", block)
    file = io.StringIO()
    rows = [(u, v, Fraction(w, 4)) for u, v, w in rows]
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([("source", "target", "weight"), *((u, v, float(w)) for u, v, w in rows)])
    if any(isinstance(name, str) for row in rows for name in row):
        rows = [(str(u), str(v), w) for u, v, w in rows]
    graph = cc.read_graph(io.StringIO(file.getvalue()), symmetrize="sum")
    expected = cc.Graph.from_edges(rows, symmetrize="sum")
    assert list(graph.names) == list(expected.names)
    assert list(graph.edges()) == list(expected.edges())


@pytest.mark.parametrize("spell", [int, lambda v: v * 10**5, lambda v: v << 40, "vertex {}".format])
def test_many_names_over_many_blocks(write, spell):
    rows = [
        tuple(map(spell, row))
        for row in np.random.default_rng(0).integers(9000, size=(60000, 2)).tolist()
    ]
    lines = [f"{u},{v}\n" for u, v in rows]
    graph = cc.read_graph(write("".join(lines)), symmetrize="sum")
    expected = cc.Graph.from_edges(rows, symmetrize="sum")
    assert list(graph.names) == list(expected.names)
    assert not (graph.to_scipy() != expected.to_scipy()).nnz
    lines = [f"{line[:-1]},1\n" for line in lines]
    lines[50000:50000] = ["\n", "# a comment\n", "1,2,-1\n"]
    with pytest.raises(ValueError, match="on line 50003 "):
        cc.read_graph(write("".join(lines)))


def test_floats_are_rounded_as_python_rounds_them():
    draw = random.Random(0)
    texts = [repr(draw.random() * 10 ** draw.randint(-9, 9)) for _ in range(20000)]
    texts += [f"{draw.randrange(10**19)}E-{draw.randint(4, 27)}" for _ in range(20000)]
    texts += [f"-{draw.random() * 1000:.{draw.randint(0, 9)}f}" for _ in range(5000)]
    fields = Fields("\n".join([*texts, ""]).encode(), 0, b"", 1, True)
    values = fields.decimals(fields.rows[:-1], ord("."), 19)[0]
    known = ~np.isnan(values)
    assert known.mean() > 0.2
    assert (values[known] == np.array(list(map(float, texts)))[known]).all()


def test_the_command_takes_the_options_and_says_how_it_read(write, capsys):
    path = str(write(TABLE))
    assert main(["cluster", path, "--alpha", "1", "--columns", "a,b", "--weight", "kg"]) == 0
    assert "source ('a'), target ('b'), weight ('kg'), - ('Count')" in capsys.readouterr().err
    assert main(["replay", path, "--alpha", "1", "--columns", "a,b,Zeit"]) == 0
    assert "time ('Zeit'), source ('a')" in capsys.readouterr().err
    hint = "weight=None, header=False, comments='' or time_format='%d %m'"
    assert (
        messages.with_flags(hint)
        == "--weight none, --no-header, --comments '' or --time-format '%d %m'"
    )
