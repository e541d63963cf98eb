"""`SlidingWindow` and `iter_events`, against a list of the events that are alive."""

import io
import os
import pickle
import threading
import tracemalloc
from collections import Counter
from datetime import UTC, datetime, timedelta
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import ROOT

import cutclust as cc

MESSAGES = ROOT / "examples/messages.txt"
STEPS = st.lists(
    st.tuples(
        st.sampled_from(["add", "add", "add", "take", "cut", "leave", "wait"]),
        st.integers(0, 3),
        st.integers(1, 3),
        st.sampled_from([1, 2, 0.5]),
        st.integers(-3, 3),
    ),
    max_size=40,
)


def weights_of(live):
    if isinstance(live, cc.DynamicFlow):
        return {(u, v): w for u, v, w in live.network().edges()}
    return {(min(u, v), max(u, v)): w for u, v, w in live.graph().edges()}


def take(alive, edge, amount):
    for event in sorted(alive, key=lambda event: event[0]):
        if event[1] == edge:
            taken = min(event[2], amount)
            event[2], amount = event[2] - taken, amount - taken


@pytest.mark.parametrize("is_directed", [False, True])
@given(STEPS)
def test_the_graph_holds_what_is_alive(is_directed, steps):
    ends = cc.FlowNetwork.from_edges([], vertices="st")
    live = cc.DynamicFlow(ends, "s", "t") if is_directed else cc.DynamicClustering(None, 1)
    window = cc.SlidingWindow(live, 5, lateness=2, late="drop", missing="ignore")
    window.advance(0)
    alive, now, n_late = [], 0, 0
    for number, (kind, u, gap, weight, step) in enumerate(steps):
        v, time = (u + gap) % 4, now + step
        edge = (u, v) if is_directed else (min(u, v), max(u, v))
        {
            "add": lambda w, u, v, x, t: w.add_edge(u, v, x, time=t),
            "take": lambda w, u, v, x, t: w.remove_edge(u, v, x, time=t),
            "cut": lambda w, u, v, x, t: w.remove_edge(u, v, time=t),
            "leave": lambda w, u, v, x, t: w.remove_vertex(u, time=t),
            "wait": lambda w, u, v, x, t: w.advance(t),
        }[kind](window, u, v, weight, time)
        now = max(now, time)
        alive = [event for event in alive if event[0] > now - 5]
        if step < -2:
            n_late += kind != "wait"
        elif kind == "add":
            alive.append([time, edge, weight])
        elif kind in ("take", "cut"):
            take(alive, edge, weight if kind == "take" else 999)
        elif kind == "leave":
            alive = [event for event in alive if u not in event[1]]
        expected = Counter()
        for _, pair, amount in alive:
            expected[pair] += amount
        assert weights_of(window.live) == dict(+expected)
        assert (window.time, window.n_late) == (now, n_late)
        if number % 7 == 3:
            window = pickle.loads(pickle.dumps(window))
    window.advance(now + 5)
    assert (window.n_pending, window.live.n_vertices) == (0, 2 * is_directed)


@given(STEPS)
def test_events_with_a_window_mean_the_same(steps):
    rows, time = [], 0
    for kind, u, gap, weight, step in steps:
        time += abs(step)
        sign = -1 if kind in ("take", "cut") else 1
        word = "remove_vertex" if kind == "leave" else "edge"
        rows.append((u, (u + gap) % 4, sign * weight / 3, time, word))
    sources, targets, weights, times, kinds = zip(*rows, strict=True) if rows else [()] * 5
    columns = {"weights": weights, "times": times, "kinds": kinds}
    whole = cc.DynamicClustering(None, 0.25)
    events = cc.Events(sources, targets, **columns, window=5, missing="ignore")
    whole.apply(pickle.loads(pickle.dumps(events)), batch=False)
    window = cc.SlidingWindow(cc.DynamicClustering(None, 0.25), 5, missing="ignore")
    window.apply(cc.Events(sources, targets, **columns))
    assert weights_of(window.live) == pytest.approx(weights_of(whole))
    assert set(window.live.graph().names) == set(whole.graph().names)


@pytest.mark.parametrize("changes", [True, False])
@pytest.mark.parametrize("size", [1, 37, 10_000])
def test_chunks_give_the_ids_of_the_whole_file(size, changes):
    whole = cc.DynamicClustering(None, 1)
    whole.apply(cc.read_events(MESSAGES, window="3d"), batch=False)
    window, ids = cc.SlidingWindow(cc.DynamicClustering(None, 1), "3d"), {}
    for chunk in cc.iter_events(MESSAGES, size=size):
        assert len(chunk) <= size
        for _, change in window.apply(chunk, changes=changes):
            ids |= {v: new for v, (_, new) in change.moved.items()}
    expected = {v: whole.cluster_of(v) for v in whole.graph().names}
    assert {v: window.live.cluster_of(v) for v in window.live.graph().names} == expected
    assert {v: new for v, new in ids.items() if new is not None} == (expected if changes else {})


def test_refusals_lose_nothing():
    window = cc.SlidingWindow(cc.DynamicClustering(None, 0), 10)
    window.add_edge("a", "b", time=5)
    for call, error, message in [
        (lambda: window.add_edge("a", "c", time=4), ValueError, "late by 1"),
        (lambda: window.add_edge("a", "c", -1, time=99), ValueError, "negative"),
        (lambda: window.add_edge("a", [], time=99), TypeError, "hashable"),
        (lambda: window.add_edge("a", "c", time="soon"), TypeError, "the time is 'soon'"),
        (lambda: window.advance(float("nan")), ValueError, "finite"),
        (lambda: window.apply([("a", "b", 7)]), TypeError, "iter_events"),
        (lambda: window.apply(cc.Events("ab", "bc", window=1)), ValueError, "of their own"),
    ]:
        with pytest.raises(error, match=message):
            call()
        assert (window.time, window.n_pending, window.live.n_vertices) == (5, 1, 2)
    with pytest.raises(cc.UnknownVertexError):
        window.remove_edge("a", "b", time=20)
    assert [(time, change.vanished) for time, change in window.advance(20)] == [(15, (0,))]
    with pytest.raises(ValueError, match=r"more weight.*\(event 1\).*missing='ignore'"):
        window.apply(cc.Events("aa", "bb", weights=[1, -2], times=[21, 22]), changes=False)
    assert window.live.weight("a", "b") == 1


def test_times_are_exact_and_may_be_dates():
    window = cc.SlidingWindow(cc.DynamicClustering(None, 0), 0.2)
    window.add_edge(0, 1, time=0.1)
    assert window.advance(Fraction(3, 10) - Fraction(1, 10**15)) == []
    assert [time for time, _ in window.advance(0.3)] == [0.3]
    noon = datetime(2021, 1, 1, 12, tzinfo=UTC)
    forms = [noon, noon.replace(tzinfo=None), np.datetime64("2021-01-01T12"), pd.Timestamp(noon)]
    for time in forms:
        for length in (timedelta(hours=1), np.timedelta64(60, "m"), pd.Timedelta("1h"), "1h"):
            window = cc.SlidingWindow(cc.DynamicClustering(None, 0), length)
            window.add_edge(0, 1, time=time)
            assert window.advance(2e9)[0][0] == noon.timestamp() + 3600
        for column in ([time], pd.Series([time])):
            assert cc.Events("a", "b", times=column).times.tolist() == [noon.timestamp()]
    with pytest.raises(ValueError, match="the time in row 1 is missing"):
        cc.Events("ab", "bc", times=pd.to_datetime(["2021-01-01", None]))


@pytest.mark.parametrize(
    ("time", "unit"), [(1.7e12, "milliseconds"), (17 * 10**17, "nanoseconds"), (45123.5, "days")]
)
def test_times_in_another_unit_than_the_window(time, unit):
    with pytest.warns(UserWarning, match=f"look like .*{unit}"):
        cc.Events("a", "b", times=[time], window="1d")
    with pytest.warns(UserWarning, match=f"look like .*{unit}"):
        cc.SlidingWindow(cc.DynamicClustering(None, 0), "1d").advance(time)
    assert len(cc.Events("a", "b", times=[time], window=86400)) == 1


def test_memory_follows_the_window_while_names_come_and_go():
    window, sizes = cc.SlidingWindow(cc.DynamicCommunities(None, "1/16"), 50), []
    tracemalloc.start()
    for time in range(6001):
        window.add_edge(f"v{time}", f"v{time + 1 + time % 3}", 1 / 3, time=time)
        if time % 5 == 0:
            window.remove_edge(f"v{time}", f"v{time + 1 + time % 3}", 0.25, time=time)
        sizes += [tracemalloc.get_traced_memory()[0]] * (time % 2000 == 0)
    tracemalloc.stop()
    assert sizes[-1] - sizes[1] < 30_000


def test_a_chunk_comes_as_soon_as_its_line_is_whole(tmp_path):
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe, open(writing, "wb", 0) as writer:
        chunks = cc.iter_events(pipe)
        writer.write(b"time,target,source\n1,b,a\n2,c,")
        assert list(next(chunks).edits()) == [(1, "edge", "a", "b", 1)]
        writer.write(b"007\n")
        assert list(next(chunks).edits()) == [(2, "edge", "007", "c", 1)]
    path = tmp_path / "log"
    path.write_text("1 2 10\n2 3 1")
    chunks = cc.iter_events(path, follow=True)
    assert next(chunks).sources == [1]
    with path.open("a", 1) as file:
        timer = threading.Timer(0.05, file.write, ["1\n"])
        timer.start()
        assert next(chunks).times.tolist() == [11]
        timer.join()
    path.write_text("")
    with pytest.raises(cc.FileFormatError, match="cut short or replaced"):
        next(chunks)


BAD_LINES = ["a b", "a b c d e", "a b soon", '"a b 3', "a b inf"]


@pytest.mark.parametrize("bad", BAD_LINES)
@pytest.mark.parametrize("at", [0, 1, 40])
def test_a_bad_line_is_named_or_skipped(bad, at):
    lines = [f"v{i} v{i + 1} {i}" for i in range(50)]
    text = "\n".join([*lines[:at], bad, *lines[at:]])
    seen = []
    with pytest.raises(cc.FileFormatError, match=f"line {at + 1}:"):
        seen += (time for chunk in cc.iter_events(io.StringIO(text)) for time in chunk.times)
    assert seen == list(range(at))
    with pytest.warns(UserWarning, match=f"skipped 1 bad line.*line {at + 1}:"):
        events = cc.read_events(io.StringIO(text), on_bad_lines="skip")
    assert events.times.tolist() == list(range(50))


def test_rows_of_any_iterable():
    rows = iter([("a", "b", 1), ("b", "c", 0.5, 2), ("a",)])
    chunks = cc.iter_events(rows, size=2)
    assert next(chunks).weights.tolist() == [1, 0.5]
    with pytest.raises(ValueError, match="row 2 is"):
        next(chunks)
    with pytest.raises(TypeError, match="delimiter= applies to files"):
        cc.iter_events([], delimiter=",")
