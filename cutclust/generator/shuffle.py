"""`VirtualShuffle`, the front of ``_shuffle.pxd``."""

from collections.abc import Iterator, Sequence
from typing import SupportsIndex, TypeAlias

import numpy as np

from cutclust.generator._shuffle import CheckedShuffle
from cutclust.saving import Savable, State, array, item, require

Seed: TypeAlias = (
    "int | Sequence[int] | np.random.SeedSequence | np.random.BitGenerator "
    "| np.random.Generator | None"
)

_BIT_GENERATORS = ("MT19937", "PCG64", "PCG64DXSM", "Philox", "SFC64")


def to_bit_generator(seed: Seed) -> "np.random.BitGenerator":
    try:
        return np.random.default_rng(seed).bit_generator
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a whole number from 0 up, or a NumPy generator, not {seed!r}"
        ) from None


class VirtualShuffle(CheckedShuffle, Savable, kind="VirtualShuffle"):
    """A subset of 0..size-1 that gains or loses a uniformly random element in expected O(1).

    This is Kluge's dynamic virtual Fisher–Yates shuffle. Its memory is in proportion to the number
    of selected elements, whatever the size. ``len``, ``in`` and iteration concern those. Fewer than
    2**31 can be selected at a time.

    Parameters
    ----------
    size : int
        Up to 2**63 - 1. Nothing is selected at first.
    seed : int, SeedSequence, BitGenerator or Generator, optional

    Raises
    ------
    ValueError
        If the size is negative, or above 2**63 - 1.

    Examples
    --------
    >>> shuffle = VirtualShuffle(10**18, seed=0)
    >>> shuffle.select(7), shuffle.select() in shuffle, len(shuffle)
    (7, True, 2)
    >>> shuffle.deselect(7), 7 in shuffle
    (7, False)
    """

    def __init__(self, size: SupportsIndex, *, seed: Seed = None) -> None:
        self._start(size, to_bit_generator(seed))

    def __iter__(self) -> Iterator[int]:
        """The elements that are selected now, in no particular order."""
        return map(int, self._slots())

    def _state(self) -> State:
        return {"size": self.size, "selected": self._slots(), "random": self._bit_generator.state}

    def _restore(self, state: State) -> None:
        random = item(state, "random", dict)
        require(random.get("bit_generator") in _BIT_GENERATORS, "random")
        try:
            # NumPy indexes its buffers with these positions, and does not check them.
            require(0 <= random["state"].get("pos", 0) <= 624, "random")
            require(0 <= random.get("buffer_pos", 0) <= 4, "random")
            bit_generator = getattr(np.random, random["bit_generator"])(0)
            bit_generator.state = random
        except (AttributeError, LookupError, OverflowError, TypeError):
            require(False, "random")
        # From a state that gives nothing but zeros, a draw would be repeated for ever.
        require(bit_generator.random_raw(1024)[-16:].any(), "random")
        bit_generator.state = random
        self._start(item(state, "size", int), bit_generator)
        self._fill(array(state, "selected", np.int64))

    def __repr__(self) -> str:
        return f"VirtualShuffle({len(self):,} of {self.size:,} selected)"
