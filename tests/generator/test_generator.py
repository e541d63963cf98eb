import os
import pickle
import signal
import threading
import time
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import Planted

import cutclust as cc
from cutclust.generator import memory
from cutclust.saving import restore

BUSY = {"n": 40, "k": 4, "p_in": 0.5, "p_out": 0.05, "p_omega": 0.1, "t_max": 400, "seed": 1}
chances = st.sampled_from([0.5, 0, 1, 0.1, 0.9])


def as_partition(labels):
    return cc.Partition(labels.values(), names=labels)


def edges_of(graph):
    return {(min(u, v), max(u, v)) for u, v, _ in graph.edges()}


def check(path, **parameters):
    stream = cc.generate(**parameters)
    stream.write(path)
    p_ins = parameters.get("p_in_list") or [parameters["p_in"]] * parameters["k"]
    model = Planted(p_ins, parameters["p_out"], parameters.get("theta", 0.25))
    for step, lines in model.steps(path):
        model.end_step(lines)
        if step == 0:
            assert edges_of(stream.initial_graph) == model.edges()
        if step % 7 == 0:
            assert stream.ground_truth(step) == as_partition(model.cluster)
            assert stream.reference(step) == as_partition(model.reference)
    assert step == stream.t_max == parameters["t_max"]
    live = cc.DynamicClustering(stream.initial_graph, 1)
    live.apply(stream.events)
    assert edges_of(live.graph()) == model.edges()
    assert set(live.graph().names) == set(model.cluster)
    assert stream.events.reference() == stream.reference() == as_partition(model.reference)
    return stream


@settings(max_examples=80)
@given(
    clusters=st.lists(st.tuples(st.integers(1, 6), chances), min_size=1, max_size=4),
    outside=chances,
    others=st.fixed_dictionaries(
        dict.fromkeys(["p_chi", "p_nu", "p_omega", "p_mu", "theta"], chances)
    ),
    eta=st.sampled_from([1, 4]),
    seed=st.integers(0, 99),
)
def test_every_stream_follows_the_rules(tmp_path, clusters, outside, others, eta, seed):
    sizes, p_ins = zip(*clusters, strict=True)
    others |= {"cl_sizes": sizes, "p_in_list": p_ins, "p_out": outside * min(p_ins)}
    check(tmp_path / "stream.txt", **others, t_max=30, eta=eta, seed=seed)


@pytest.mark.parametrize(("p_in", "p_out"), [(0.5, 0.05), (0.9, 0.55)])
def test_a_long_stream_follows_the_rules(tmp_path, p_in, p_out):
    changed = {"p_in": p_in, "p_out": p_out, "t_max": 1500, "p_chi": 0.8, "theta": 0.5}
    stream = check(tmp_path / "stream.txt", **BUSY | changed)
    kinds = {(o.kind, len(o.before), len(o.after)) for o in stream.cluster_operations}
    assert kinds == {("merge", 2, 1), ("merge_done", 2, 1), ("split", 1, 2), ("split_done", 1, 2)}


def test_a_step_lasts_until_eta_edges_have_changed():
    events = cc.generate(**BUSY | {"p_chi": 1, "eta": 7}).events
    assert np.bincount(events.times).tolist() == [0] + [7] * 400
    events = cc.generate(**BUSY | {"eta": 7}).events
    assert np.bincount(events.times[events.weights != 0])[1:].min() == 7


def test_a_seed_gives_the_same_stream():
    def edits(seed):
        stream = cc.generate(**BUSY | {"seed": seed, "p_in_new": "GAUSSIAN"})
        return list(stream.initial_graph.edges()), list(stream.events.edits())

    assert edits(5) == edits(5) == edits(np.random.default_rng(5)) == edits(np.random.PCG64(5))
    assert edits(5) != edits(6) != edits(None) != edits(None)


@pytest.mark.parametrize("size", [1, 150, 10**30])
def test_chunks_add_up_to_the_stream(size):
    stream = cc.generate(**BUSY)
    first, *others = cc.generate_chunks(**BUSY, chunk_size=size)
    assert [edit for chunk in others for edit in chunk.edits()] == list(stream.events.edits())
    assert len(others) == 400 if size == 1 else len(others) == 1 if size > 150 else len(others) > 9
    live = cc.DynamicClustering(None, 1)
    live.apply(first)
    assert edges_of(live.graph()) == edges_of(stream.initial_graph)
    for chunk in (first, *others):
        for step in chunk.times[[0, -1]]:
            assert chunk.ground_truth(step) == stream.ground_truth(step)
        assert chunk.reference() == stream.reference(step)
    with pytest.raises(ValueError, match="known for the steps 0 to 0, not for 1"):
        first.ground_truth(1)


def test_chunks_need_no_memory_for_what_is_past():
    chunks = cc.generate_chunks(n=200, p_chi=1, t_max=10**15, chunk_size=5000, seed=0)
    tracemalloc.start()
    try:
        count = sum(len(next(chunks)) for _ in range(100))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5 * count


def test_any_slice_knows_the_truth_of_just_its_vertices():
    stream = cc.generate(**BUSY)
    live = cc.DynamicClustering(stream.initial_graph, 1)
    assert stream.events[:0].ground_truth() == stream.ground_truth(0)
    for start in range(0, len(stream.events), 13):
        part = pickle.loads(pickle.dumps(stream.events[start:][:13]))
        live.apply(part)
        assert set(part.ground_truth().names) == set(live.graph().names)
    for step in range(400):
        part = stream.events.between(step, step + 1)
        assert part.ground_truth() == stream.ground_truth(step) == part.ground_truth(step + 0.5)
        assert part.reference() == stream.reference(step)
    for step in (-1, 401):
        with pytest.raises(ValueError, match="steps 0 to 400"):
            stream.ground_truth(step)


@pytest.mark.parametrize(
    "parameters",
    [
        {"p_in": 1, "p_out": 1},
        {"p_in": 1, "p_out": 0},
        {"p_in": 0, "p_out": 0},
        {"n": 1, "k": 1},
    ],
)
def test_a_graph_that_cannot_change_does_not_hang(parameters):
    stream = cc.generate(**parameters, p_chi=1, p_omega=0, eta=10**6, t_max=1000)
    assert (len(stream.events), stream.t_max) == (0, 1000)


def test_a_graph_may_run_empty_and_fill_again():
    stream = cc.generate(p_chi=0, p_nu=0, p_omega=0.5, eta=10**6, t_max=100, seed=0)
    assert stream.ground_truth(1).names == stream.reference().names == range(0)
    stream = cc.generate(n=2, p_in=1, p_out=1, p_chi=0, p_nu=0.3, t_max=200, seed=0)
    sizes = [len(stream.ground_truth(step).names) for step in range(201)]
    assert max(sizes[np.argmin(sizes) :]) > 2
    assert min(sizes) <= 1


@pytest.mark.parametrize(
    ("parameters", "sizes"),
    [
        ({}, [30, 30]),
        ({"n": 10, "k": 3}, [4, 3, 3]),
        ({"n": 15, "cl_sizes": [100, 200]}, [5, 10]),
        ({"cl_sizes": np.array([2.9, 4, 1])}, [2, 4, 1]),
        ({"n": 9, "p_in_list": [0.1, 0.2, 0.3]}, [3, 3, 3]),
        ({"n": 10, "cl_sizes": [1e-300, 1e300, 1]}, [1, 8, 1]),
        ({"n": 5, "k": 5, "beta": 50}, [1] * 5),
        ({"n": 1000, "k": 4, "beta": 2}, [500, 207, 159, 134]),
        ({"n": 1600, "k": 4, "beta": 0.5}, [100, 300, 500, 700]),
    ],
)
def test_sizes(parameters, sizes):
    assert cc.generate(**parameters, t_max=0).ground_truth(0).sizes.tolist() == sizes


def test_a_degree_out_of_reach_gives_a_clique():
    with pytest.warns(UserWarning, match="deg_in is out of reach in 2 of"):
        assert cc.generate(cl_sizes=[1, 4], deg_in=9, p_out=0).initial_graph.n_edges == 6


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"p_in": 0.5, "deg_in": 3}, "p_in and deg_in contradict"),
        ({"p_out": 0, "deg_out": 3}, "p_out and deg_out contradict"),
        ({"cl_sizes": [3], "beta": 2}, "cl_sizes and beta contradict"),
        ({"k": 3, "p_in_list": [0.1, 0.2]}, "k gives 3, p_in_list gives 2"),
        ({"n": 3, "k": 4}, "k gives 4 clusters, more than the n = 3"),
        ({"p_in": 0.001}, r"p_out = 0.01 \(the default\) must not exceed p_in = 0.001"),
        ({"deg_in": 1, "deg_out": 9}, r"from deg_out.*from deg_in"),
        ({"k": 1, "deg_out": 1}, "deg_out = 1 is out of reach"),
        ({"p_in_list": [0.1, 2]}, r"p_in_list\[1\] must be a number between 0 and 1"),
        ({"p_in_list": 0.1}, "p_in_list must be a list"),
        ({"p_in": [0.1, 0.2]}, "p_in must be a number"),
        ({"cl_sizes": []}, "cl_sizes must not be empty"),
        ({"cl_sizes": [0.5, 3]}, "without n, cl_sizes"),
        ({"n": 9, "cl_sizes": [0, 3]}, "cl_sizes must all be above 0"),
        ({"beta": 0}, "beta must be above 0"),
        ({"theta": float("nan")}, "theta must be"),
        ({"p_chi": "0.5"}, "p_chi must be"),
        ({"n": 0}, "n must be"),
        ({"n": 10**400}, "n must be"),
        ({"eta": 1.5}, "eta must be"),
        ({"t_max": -1}, "t_max must be"),
        ({"p_in_new": "MEDIAN"}, "p_in_new must be"),
        ({"seed": "x"}, "seed must be"),
    ],
)
def test_bad_parameters_are_named(parameters, message):
    for function in (cc.generate, cc.generate_chunks):
        with pytest.raises(ValueError, match=message):
            function(**parameters)


def test_bad_calls():
    with pytest.raises(TypeError, match="no parameter 'pin'"):
        cc.generate_chunks(pin=1)
    with pytest.raises(ValueError, match="chunk_size"):
        cc.generate_chunks(chunk_size=0)
    with pytest.raises(TypeError, match="comes from"):
        cc.Stream()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"n": 10**7, "k": 1, "p_in": 1}, "49,999,995,0[\\d,]+ edges"),
        ({"n": 10**13, "p_in": 0, "p_out": 0}, "10,000,000,000,000 vertices"),
        ({"n": 10**13, "k": 10**12}, "k = 1,000,000,000,000 clusters"),
        ({"t_max": 10**14, "p_chi": 1}, "100,000,000,000,000 events"),
        ({"t_max": 10**8, "p_nu": 1}, "p_nu makes the graph grow"),
    ],
)
def test_what_cannot_fit_is_refused_with_an_estimate(parameters, message):
    with pytest.raises(MemoryError, match=f"{message}.* would take about [\\d,.]+ GB"):
        cc.generate(**parameters)


def test_labels_that_outgrow_memory_stop_the_run(monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 5e7)
    with pytest.raises(MemoryError, match=r"the first [\d,]+ steps"):
        cc.generate(n=2000, p_in=0, p_out=0, p_chi=1, p_omega=1, t_max=10**5, seed=0)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_stops_a_long_step():
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    start = time.process_time()
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        cc.generate(p_chi=1, eta=2 * 10**7, t_max=1)
    assert time.process_time() - start < 1


def test_saving(tmp_path):
    stream = cc.generate(**BUSY)
    stream.save(tmp_path / "stream.npz")
    stream.write(tmp_path / "before.graphj")
    for copy in (cc.load(tmp_path / "stream.npz"), pickle.loads(pickle.dumps(stream))):
        copy.write(tmp_path / "after.graphj")
        assert (tmp_path / "after.graphj").read_bytes() == (tmp_path / "before.graphj").read_bytes()
        assert copy.reference(200) == stream.reference(200)
        assert repr(copy) == repr(stream)
    state = stream._state()
    for key in ("steps", "codes", "firsts", "seconds", "operations"):
        for forged in (state[key][1:], state[key][::-1], state[key] * 0 - (key != "codes")):
            with pytest.raises(ValueError, match=r"saved|step"):
                restore("Stream", state | {key: forged}, 1)
