"""Damaged files are read or refused cleanly, and alike wherever their blocks happen to end.

For a longer search set CUTCLUST_FUZZ to the first and last seed, such as ``100:20000``.
"""

import os
import random

import pytest
from damage import OPTIONS, SAMPLES, mutate, mutate_member, outcome
from sample_files import EDGE_LISTS, GRAPHS

import cutclust as cc
from cutclust.io.read import read_arcs
from cutclust.io.text import source as text

SEEDS = range(*map(int, os.environ.get("CUTCLUST_FUZZ", "0:60").split(":")))


@pytest.mark.parametrize("name", SAMPLES)
def test_mutations(monkeypatch, name):
    for seed in SEEDS:
        draw = random.Random(f"{name} {seed}")
        is_inside = name.startswith("npz") and draw.random() < 0.8
        data = (mutate_member if is_inside else mutate)(SAMPLES[name], draw)
        options = draw.choice(OPTIONS)
        if name in GRAPHS and draw.random() < 0.5:
            options = {"format": name.split()[0]}
        readers = [cc.read_graph, read_arcs] + [cc.read_events] * 2 * (
            name in (*EDGE_LISTS, "gexf", "r")
        )
        read = draw.choice(readers)
        try:
            whole = outcome(read, data, options)
            with monkeypatch.context() as patch:
                patch.setattr(text, "BLOCK", draw.randint(1, 30) + len(data) // 50)
                assert outcome(read, data, options) == whole
        except Exception as error:
            error.add_note(f"seed {seed}: {read.__name__}({data[:700]!r}, {options})")
            raise
