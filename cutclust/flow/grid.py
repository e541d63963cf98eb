"""Minimum cuts of pictures and 3D scans, straight from their arrays."""

import math
import operator
import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutclust._exact.capacities import (
    FEW_STEPS,
    around_flow,
    on_steps,
    plain_amount,
    to_capacities,
    too_large,
)
from cutclust._exact.grid import Grid
from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE, MAX_ARCS, ROUNDED_LIMIT
from cutclust._exact.rounding import regrid
from cutclust._exact.units import Weights
from cutclust._exact.weights import as_printed, floats_behind
from cutclust._names import Names
from cutclust._utils.arrays import Int64Array
from cutclust.flow._lattice import Lattice
from cutclust.flow.network import FlowNetwork, network_from_units
from cutclust.flow.solving import solve
from cutclust.flow.terminals import Terminals
from cutclust.saving import Savable, State, array, items, require
from cutclust.saving.checks import saved_weights


class GridCut(Savable, kind="GridCut"):
    """The minimum cut of the cells of an array, kept up to date under edits.

    Each cell is joined to the source, to the sink, and to its two neighbours along each axis.

    Parameters
    ----------
    source, sink : array
        Per cell, the capacity from the source and to the sink. The first is what it costs to put
        the cell on the sink's side, and the second what it costs to put it on the source's. Use
        infinity to fix a cell's side. One of the two may be a number.
    neighbours : number, or a sequence with a number or an array for each axis
        What it costs to part each cell from the next one. An array is one shorter along its axis,
        as the result of `numpy.diff` is.
    backward : as `neighbours`, optional
        The capacities from the next cell back, if those differ.

    Raises
    ------
    ValueError
        If a shape does not fit, or a capacity is negative or NaN.
    UnboundedFlowError
        If every cut is infinite.

    Examples
    --------
    >>> shade = np.array([[9, 8, 1, 0], [9, 4, 0, 1]])
    >>> cut = GridCut(shade, 9 - shade, 2)
    >>> cut.source_mask.astype(int).tolist()
    [[1, 1, 0, 0], [1, 1, 0, 0]]
    >>> cut.set_terminals(np.s_[1, 1], sink=np.inf), cut.source_mask.astype(int).tolist()
    (13, [[1, 1, 0, 0], [1, 0, 0, 0]])
    """

    # `_lattice.pyx` has the layout of the capacities.
    _shape: tuple[int, ...]
    _capacities: Weights
    _floats: NDArray[np.float64] | None  # those from which they were rounded
    _lattice: Lattice | None  # None after an exception, until the next use
    _value: int
    _cap: int  # at which rounded capacities stop, which is harmless while the value is less

    def __init__(
        self,
        source: ArrayLike,
        sink: ArrayLike,
        neighbours: Any,
        *,
        backward: Any = None,
    ) -> None:
        ends = [_numbers(source, "source"), _numbers(sink, "sink")]
        shape = max((each.shape for each in ends), key=len)
        if not shape or any(each.shape not in ((), shape) for each in ends):
            shapes = " and ".join(str(each.shape) for each in ends)
            raise ValueError(f"source and sink must be arrays of one shape, not {shapes}")
        self._set_shape(shape)
        ties = [self._per_axis(neighbours, "neighbours")]
        ties.append(ties[0] if backward is None else self._per_axis(backward, "backward"))
        n = math.prod(shape)
        values = np.zeros(n * (2 + 2 * len(shape)), _holding([*ends, *ties[0], *ties[1]]))
        values[:n], values[n : 2 * n] = (each.ravel() for each in ends)
        arcs = values[2 * n :].reshape(*shape, len(shape), 2)
        for axis in range(len(shape)):
            for way in (0, 1):
                arcs[(*self._tails(axis, way), ..., axis, way)] = ties[way][axis]
        self._start(values)

    def _set_shape(self, shape: tuple[int, ...]) -> None:
        if not math.prod(shape):
            raise ValueError(f"a grid needs a cell, but has the shape {shape}")
        if 2 * len(shape) * math.prod(shape) > MAX_ARCS:
            raise OverflowError(f"a grid of shape {shape} has more than {MAX_ARCS} arcs")
        self._shape, self._lock = shape, threading.RLock()
        self._cells = np.arange(math.prod(shape), dtype=np.int32).reshape(shape)

    def _tails(self, axis: int, way: int) -> tuple[slice, ...]:
        """The cells that have a next one along the axis, or with `way` 1 a former one."""
        return (slice(None),) * axis + (slice(1, None) if way else slice(-1),)

    def _per_axis(self, given: Any, what: str) -> list[NDArray[Any]]:
        n_axes = len(self._shape)
        if not isinstance(given, Sequence) and np.ndim(given) == 0:
            given = [given] * n_axes
        elif isinstance(given, np.ndarray) and given.ndim > 1:
            raise ValueError(f"{what} must be a list with an array for each axis, not one array")
        if len(given) != n_axes:
            raise ValueError(f"{what} must have one entry for each of the {n_axes} axes")
        arrays = [_numbers(each, what) for each in given]
        for axis, each in enumerate(arrays):
            if each.shape not in ((), shape := self._cells[self._tails(axis, 0)].shape):
                raise ValueError(
                    f"{what}[{axis}] must have the shape {shape}, with an entry for each pair of "
                    f"cells along that axis, and not {each.shape}"
                )
        return arrays

    def _describe(self, place: int) -> str:
        n, degree = self._cells.size, 2 * len(self._shape)
        cell, slot = (place % n, 0) if place < 2 * n else divmod(place - 2 * n, degree)
        index = tuple(map(int, np.unravel_index(cell, self._shape)))
        if place < 2 * n:
            return f"the {'source' if place < n else 'sink'} capacity of cell {index}"
        return f"the capacity from cell {index} {'back ' * (slot % 2)}along axis {slot // 2}"

    # Solving

    def _start(self, values: NDArray[Any]) -> None:
        """Take over these capacities, if their cut is finite."""
        capacities = to_capacities(values, self._describe)
        floats = floats_behind(capacities, values)
        if floats is not None:
            np.maximum(capacities.units, floats > 0, out=capacities.units)
        del values
        self._solve(capacities, floats)

    def _solve(self, capacities: Weights, floats: NDArray[np.float64] | None) -> None:
        while True:
            lattice = Lattice(self._shape, capacities.units)
            value = self._checked(lattice.find_value(), capacities)
            finer = None if floats is None else around_flow(floats, value, capacities.resolution)
            if finer is None:
                break
            capacities = finer
        self._capacities, self._floats = capacities, floats
        self._lattice, self._value = lattice, value
        self._cap = ROUNDED_LIMIT if (capacities.units == ROUNDED_LIMIT).any() else CAPACITY_LIMIT

    def _checked(self, value: int | None, capacities: Weights) -> int:
        if value is None or value == INFINITE:
            solve(self._network(capacities), None, None)  # which names an infinite path
            raise OverflowError("the cut is too large for 64 bits; divide the capacities")
        return value

    def _current(self) -> Lattice:
        if self._lattice is None:
            self._solve(self._capacities, self._floats)
        assert self._lattice is not None
        return self._lattice

    def _values(self, capacities: Weights) -> NDArray[Any]:
        values, is_infinite = capacities.values(), capacities.units == INFINITE
        if is_infinite.any():
            values[is_infinite] = 0
            values = values.astype(_holding([values, np.zeros(0)]))
            values[is_infinite] = math.inf
        return values

    # Edits

    def set_terminals(
        self, where: Any, *, source: ArrayLike | None = None, sink: ArrayLike | None = None
    ) -> int | float:
        """Give some cells other capacities from the source, to the sink, or both.

        Parameters
        ----------
        where : index
            Whatever NumPy takes to index the grid, such as a mask, slices or arrays.
        source, sink : number or array, optional
            For ``grid[where]``. None leaves them as they are.

        Returns
        -------
        int or float
            The new `value`. A refused edit changes nothing.

        Raises
        ------
        ValueError
            If a shape does not fit, or a capacity is negative or NaN.
        UnboundedFlowError
            If every cut would be infinite.

        Examples
        --------
        >>> import cutclust as cc
        >>> cut = cc.GridCut([9, 0, 0], [0, 0, 9], [[2, 1]])
        >>> cut.set_terminals(1, sink=5), cut.source_mask.tolist()
        (2, [True, False, False])
        """
        if source is None and sink is None:
            raise TypeError("set_terminals needs source=, sink= or both")
        cells = self._cells[where].astype(np.int64)
        parts = [(cells, source, "source"), (cells + self._cells.size, sink, "sink")]
        return self._edit([part for part in parts if part[1] is not None])

    def set_neighbours(
        self, axis: int, where: Any, capacity: ArrayLike, *, backward: ArrayLike | None = None
    ) -> int | float:
        """Give some pairs of neighbours another capacity.

        Parameters
        ----------
        axis : int
        where : index
            Into the array of this axis, which has an entry for each cell that has a next one.
        capacity : number or array
        backward : number or array, optional
            From the next cell back; by default the same.

        Returns
        -------
        int or float
            The new `value`. A refused edit changes nothing.

        Raises
        ------
        ValueError, UnboundedFlowError
            As for `set_terminals`.

        Examples
        --------
        >>> import cutclust as cc
        >>> cut = cc.GridCut([9, 0, 0], [0, 0, 9], [[2, 1]])
        >>> cut.set_neighbours(0, 1, 7), cut.source_mask.tolist()
        (2, [True, False, False])
        """
        n_axes = len(self._shape)
        if not -n_axes <= operator.index(axis) < n_axes:
            raise ValueError(f"a grid with {n_axes} axes has no axis {axis}")
        axis %= n_axes
        parts = []
        for way, values in enumerate([capacity, capacity if backward is None else backward]):
            cells = self._cells[self._tails(axis, way)][where].astype(np.int64)
            places = 2 * (self._cells.size + cells * n_axes + axis) + way
            parts.append((places, values, "backward" if way else "capacity"))
        return self._edit(parts)

    def _edit(self, parts: list[tuple[Any, Any, str]]) -> int | float:
        places = np.concatenate([np.ravel(part[0]) for part in parts])
        columns = [_spread(_numbers(x, what), at.shape, what) for at, x, what in parts]
        values = np.concatenate(columns, dtype=_holding(columns))
        amounts = to_capacities(values, lambda i: self._describe(int(places[i])))
        with self._lock:
            if not self._resume(places, values, amounts):
                given = self._values(self._capacities) if self._floats is None else self._floats
                changed = given.astype(_holding([given, values]))
                changed[places] = values
                self._start(changed)
            return self.value

    def _resume(self, places: Int64Array, values: NDArray[Any], amounts: Weights) -> bool:
        """Edit on the present grid. Returns False, with nothing changed, if it needs another."""
        lattice, floats = self._current(), self._floats
        units, resolution, rounded = self._capacities
        if floats is not None:
            new = on_steps(values.astype(np.float64), resolution, self._cap)
        elif Grid.of(resolution, rounded).takes(amounts):
            new = regrid(amounts, resolution)
            if new is not amounts.units and ((new > CAPACITY_LIMIT) & (new != INFINITE)).any():
                return False
        else:
            return False
        former, value, self._lattice = units[places], None, None
        try:
            found = lattice.find_value() if lattice.edit(places, new) else None
            if found is not None and found < INFINITE and (floats is None or self._suits(found)):
                if floats is not None:
                    floats[places] = values
                self._lattice, self._value = lattice, (value := found)
        finally:
            if value is None:
                units[places] = former
        return value is not None

    def _suits(self, value: int) -> bool:
        """Whether a rounded cut has enough digits, and avoids whatever may have been capped."""
        return (not value or value >= FEW_STEPS) and value < self._cap

    # Queries

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the array of cells."""
        return self._shape

    @property
    def value(self) -> int | float:
        """The capacity of the cut: an int if whole, else the nearest float."""
        with self._lock:
            return plain_amount(self._value, self._capacities.resolution)

    @property
    def exact_value(self) -> Fraction:
        """The value as a fraction."""
        with self._lock:
            return self._value * self._capacities.resolution

    @property
    def source_mask(self) -> NDArray[np.bool_]:
        """A new array of the grid's shape: the smallest source side of a minimum cut."""
        with self._lock:
            return self._current().source_side().reshape(self._shape)

    def network(self) -> FlowNetwork:
        """A copy as a general network, from which a flow or all minimum cuts can be had.

        Returns
        -------
        FlowNetwork
            Its vertices are the n cells in C order, then the source n and the sink n + 1.

        Examples
        --------
        >>> import cutclust as cc
        >>> cut = cc.GridCut([9, 0, 0], [0, 0, 9], [[2, 1]])
        >>> cc.maximum_flow(cut.network()).flow_on(0, 1)
        1
        """
        with self._lock:
            return self._network(self._capacities)

    def _network(self, capacities: Weights) -> FlowNetwork:
        shape, cells, n = self._shape, self._cells, self._cells.size
        others = np.empty((*shape, len(shape), 2), dtype=np.int32)
        for axis in range(len(shape)):
            others[..., axis, 0], others[..., axis, 1] = (np.roll(cells, x, axis) for x in (-1, 1))
        tails = np.concatenate([np.full(n, n), cells.ravel(), cells.repeat(2 * len(shape))])
        heads = np.concatenate([cells.ravel(), np.full(n, n + 1), others.ravel()])
        ends = Terminals(*np.array([[n], [n + 1]], dtype=np.int32))
        arcs = tails.astype(np.int32), heads.astype(np.int32), capacities
        return network_from_units(Names(range(n + 2)), *arcs, True, ends)

    def _state(self) -> State:
        with self._lock:
            capacities = self._capacities._replace(units=self._capacities.units.copy())
            floats = {} if self._floats is None else {"floats": self._floats.copy()}
            return {"shape": self._shape, "capacities": capacities._asdict(), **floats}

    def _restore(self, state: State) -> None:
        shape = items(state, "shape", int)
        require(0 < len(shape) < 32 and min(shape) > 0, "shape")
        size = math.prod(shape) * (2 + 2 * len(shape))
        capacities = saved_weights(state, "capacities", size, INFINITE * size)
        units, floats = capacities.units.copy(), None
        require(((units <= CAPACITY_LIMIT) | (units == INFINITE)).all(), "capacities")
        self._set_shape(shape)
        arcs = units[2 * self._cells.size :].reshape(*shape, len(shape), 2)
        for axis in range(len(shape)):
            ends = (arcs[..., axis, way].take(way - 1, axis) for way in (0, 1))
            require(not any(map(np.any, ends)), "capacities")
        if capacities.rounded:
            floats = array(state, "floats", np.float64, size).copy()
            require((floats >= 0).all() and np.array_equal(floats > 0, units > 0), "floats")
        self._solve(capacities._replace(units=units), floats)

    def __repr__(self) -> str:
        return f"GridCut(value={self.value}, shape={self._shape})"


def _numbers(given: Any, what: str) -> NDArray[Any]:
    values = np.asarray(given)
    if values.dtype.kind not in "biuf" or np.ma.is_masked(given):
        raise TypeError(f"{what} must be integers or floats without gaps, not {given!r:.60}")
    if values.dtype == np.uint64 and values.max(initial=0) > CAPACITY_LIMIT:
        raise too_large(f"a capacity in {what}")
    if values.dtype.kind == "f":
        return as_printed(values.ravel()).reshape(values.shape)
    return values.astype(np.int64) if values.dtype == np.uint64 else values


def _holding(arrays: list[NDArray[Any]]) -> Any:
    """The type for all their values. No float holds every digit of a large integer."""
    kinds = {each.dtype.kind for each in arrays}
    if kinds.isdisjoint("fO"):
        return np.int64
    has_large = any(each.dtype.kind == "i" and each.max(initial=0) > 2**53 for each in arrays)
    return object if has_large or "O" in kinds else np.float64


def _spread(values: NDArray[Any], shape: tuple[int, ...], what: str) -> NDArray[Any]:
    try:
        return (values if values.shape == shape else np.broadcast_to(values, shape)).ravel()
    except ValueError:
        raise ValueError(f"{what} has the shape {values.shape}, but its cells {shape}") from None
