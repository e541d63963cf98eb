"""The hash table, the heap and wide integers, against Python's own."""

from hypothesis import given
from hypothesis import strategies as st

KEYS = st.sampled_from([*range(-20, 20), -(2**31), 2**31 - 1])


@given(st.lists(st.tuples(KEYS, st.none() | st.integers(0, 5)), max_size=200))
def test_the_table_equals_a_dict(probe, steps):
    expected = {key: value for key, value in dict(steps).items() if value is not None}
    keys = [key for key, _ in steps]
    assert probe.table_after(steps, keys) == (len(expected), [expected.get(k, -1) for k in keys])


@given(st.lists(st.tuples(st.integers(0, 3), st.sampled_from([*range(30), 2**31 - 3]))))
def test_the_heap_sorts_and_breaks_ties_whatever_the_order(probe, pairs):
    popped = probe.through_a_heap(pairs)
    assert sorted(popped) == sorted(pairs)
    assert [bound for bound, _ in popped] == sorted((bound for bound, _ in pairs), reverse=True)
    assert probe.through_a_heap(pairs[::-1]) == popped


FACTORS = st.sampled_from([0, 1, -1, 2**32 - 1, 2**32, 2**62, -(2**62)]) | st.integers(
    -(2**62), 2**62
)


@given(FACTORS, FACTORS, FACTORS, FACTORS)
def test_products_of_128_bits(probe, a, b, c, d):
    difference = a * b - c * d
    assert probe.with_products(a, b, c, d) == (
        (difference > 0) - (difference < 0),
        difference >> 63,
    )
