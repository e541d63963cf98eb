"""A short, seeded run of each target of the fuzzer. ``run.sh`` makes the long one."""

import io
import random

import pytest
from damage import mutate
from fuzz_targets import TARGETS

import cutclust as cc


@pytest.mark.parametrize("name", TARGETS)
def test_seeds_and_their_mutations(name):
    run, seeds = TARGETS[name]
    draw = random.Random(name)
    for data in [*seeds, *(mutate(draw.choice(seeds), draw) for _ in range(40))]:
        try:
            run(data)
        except Exception as error:
            error.add_note(f"the input was {data!r}")
            raise


def test_a_comment_and_a_row_that_both_break_their_quotes():
    with pytest.raises(cc.FileFormatError, match="line 2: text follows a closing quote"):
        cc.read_graph(io.StringIO('#x "a"b\nx "a"b\n'))
