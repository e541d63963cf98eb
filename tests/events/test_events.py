import pickle
from collections import Counter
from datetime import timedelta
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust.saving import restore

ends = st.integers(0, 4)
streams = st.lists(st.tuples(ends, ends, st.integers(0, 12)), max_size=20)


def events_of(rows, **options):
    sources, targets, times = zip(*rows, strict=True) if rows else ([], [], [])
    return cc.Events(sources, targets, times=times, **options)


@given(streams, st.sampled_from([1, 2, 2.5, 5]), st.booleans())
def test_the_graph_holds_the_events_of_the_window(rows, window, batch):
    events = events_of(rows, window=window)
    rows = sorted((row for row in rows if row[0] != row[1]), key=lambda row: row[2])
    assert list(zip(events.sources, events.targets, events.times, strict=True)) == rows
    live = cc.DynamicClustering(None, 1)
    for count, event in enumerate(events, start=1):
        live.apply(event, batch=batch)
        now = rows[count - 1][2]
        held = Counter(frozenset(row[:2]) for row in rows[:count] if row[2] > now - window)
        graph = live.graph()
        assert {frozenset(edge[:2]): edge[2] for edge in graph.edges()} == held
        assert set(graph.names) == set().union(*held)


@given(streams, st.integers(0, 20), st.floats(-1, 14))
def test_slices_add_up_to_the_stream(rows, index, time):
    events = events_of(rows, window=3)
    assert [*events[:index].edits(), *events[index:].edits()] == list(events.edits())
    before, after = events.between(stop=time), events.between(time)
    assert [*before.edits(), *after.edits()] == list(events.edits())
    assert all(edit[0] < time for edit in before.edits())
    assert all(edit[0] >= time for edit in after.edits())


def test_decimal_times_expire_exactly():
    events = events_of([(0, 1, 0.1), (2, 3, 0.3)], window=0.2)
    assert [edit[:2] for edit in events.edits()] == [(0.1, "edge"), (0.3, "expire"), (0.3, "edge")]


@pytest.mark.parametrize("window", [5400, "5400", "5400s", "90m", "1.5h", timedelta(minutes=90)])
def test_spellings_of_a_window(window):
    events = events_of([(0, 1, 0), (2, 3, 9999)], window=window)
    assert [edit[0] for edit in events.edits()] == [0, 5400, 9999]


@pytest.mark.parametrize("window", [0, -1, "soon", "3 years", "h", float("nan")])
def test_bad_windows(window):
    with pytest.raises(ValueError, match="window must be a positive number"):
        events_of([(0, 1, 0)], window=window)


def test_vertex_events():
    kinds = ["add_vertex", "edge", "remove_vertex"]
    events = cc.Events("abb", [None, "c", None], weights=[None, 2, None], kinds=kinds)
    live = cc.DynamicClustering(None, 1)
    live.apply(pickle.loads(pickle.dumps(events)))
    assert (live.graph().names, live.n_edges) == (("a", "c"), 0)


def test_bad_events():
    with pytest.raises(ValueError, match="1 times for 2 sources"):
        cc.Events("ab", "bc", times=[1])
    with pytest.raises(ValueError, match="the time in row 1 is nan"):
        cc.Events("ab", "bc", times=[1, float("nan")])
    with pytest.raises(ValueError, match="must not be negative"):
        cc.Events("ab", "bc", weights=[1, -1], window=1)
    with pytest.raises(ValueError, match="a kind must be"):
        cc.Events("a", "b", kinds=["arc"])
    with pytest.raises(ValueError, match="skip or reverse"):
        cc.Events("ab", "bc")[::2]


def test_plain_events_have_no_truth():
    events = cc.Events("ab", "bc")
    assert events.ground_truth() is events.reference(1) is events[:1].ground_truth(0) is None


def test_events_are_saved_with_their_expiries(tmp_path):
    events = cc.Events("abca", "bcad", weights=[0.5, 2, 1, 3], times=[0, 0.25, 1, 2], window=1)[1:]
    events.save(tmp_path / "events.npz")
    for copy in (cc.load(tmp_path / "events.npz"), pickle.loads(pickle.dumps(events))):
        assert list(copy.edits()) == list(events.edits())
        assert len(copy) == 3


@pytest.mark.parametrize(
    "forged",
    [
        {"kinds": np.array([0, 4], dtype=np.uint8)},
        {"kinds": np.array([0, 1], dtype=np.uint8)},
        {"tails": np.array([0, 3], dtype=np.int32)},
        {"heads": np.array([1], dtype=np.int32)},
        {"units": np.array([2**61, 2**61])},
        {"ticks": np.array([1, 0])},
        {"tick": Fraction(0)},
        {"truth": {}},
        {"truth": cc.generate(t_max=0).events._state()["truth"], "offset": 0},
    ],
)
def test_forged_events_are_refused(forged):
    with pytest.raises(ValueError, match="the saved"):
        restore("Events", cc.Events("ab", "bc")._state() | forged, 1)


@pytest.mark.parametrize(
    "size", [{"count": 1}, {"count": 3}, {"duration": 0.5}, {"duration": "4s"}]
)
def test_spans_add_up_to_the_stream(size):
    events = cc.Events("abcdab", "bcaded", times=[1, 1, 2.5, 9, 9, 20], window=3)
    spans = list(events.spans(**size))
    assert [edit for _, part in spans for edit in part.edits()] == list(events.edits())
    for time, part in spans:
        times = [edit[0] for edit in part.edits()]
        assert times[-1] <= time
        if "count" in size:
            assert len(part) == size["count"] or part is spans[-1][1]
        else:
            assert time - times[0] <= (4 if size["duration"] == "4s" else 0.5)


@pytest.mark.parametrize(
    ("size", "error"),
    [({}, TypeError), ({"count": 1, "duration": 1}, TypeError), ({"count": 0}, ValueError)],
)
def test_spans_need_one_good_size(size, error):
    with pytest.raises(error, match="count"):
        cc.Events("a", "b").spans(**size)
