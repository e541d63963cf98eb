"""Partitions in each form that a caller may give."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust.partition import labels_for, named_or_plain
from cutclust.partition.labels import names_of

LABELS = st.lists(st.integers(0, 3), min_size=1, max_size=8)


@given(LABELS, st.randoms())
def test_every_form_and_order_gives_the_same_partition(labels, rng):
    names = list("abcdefgh"[: len(labels)])
    partition = cc.Partition(labels, names=names)
    pairs = rng.sample(list(zip(names, labels, strict=True)), len(names))
    sets = [{v for v, own in pairs if own == label} for label in set(labels)]
    assert sorted(map(sorted, partition.clusters())) == sorted(map(sorted, sets))
    for form in dict(pairs), sets:
        assert named_or_plain(form) == partition
        assert hash(named_or_plain(form)) == hash(partition)
        assert labels_for(names_of(partition), form).tolist() == partition.labels.tolist()


def test_clusters_that_overlap_are_refused():
    with pytest.raises(ValueError, match="overlap"):
        named_or_plain([{1, 2}, {2, 3}])
