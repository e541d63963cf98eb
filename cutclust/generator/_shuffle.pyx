# cython: binding=True
"""The checked methods of `VirtualShuffle`. They keep the GIL, so threads take turns."""

from libc.stdint cimport INT64_MAX

from cutclust.generator._random cimport bits_of

import operator

import numpy as np


cdef int64_t to_size(size) except -1:
    size = operator.index(size)
    if not 0 <= size <= INT64_MAX:
        raise ValueError(f"size must lie between 0 and 2**63 - 1, not {size}")
    return size


cdef class CheckedShuffle:
    cdef Shuffle shuffle
    cdef BitGenerator* bits
    cdef object lock
    cdef readonly object _bit_generator

    def __dealloc__(self):
        deselect_all(&self.shuffle)

    def _start(self, size, bit_generator):
        cdef int64_t checked = to_size(size)
        lock = bit_generator.lock
        self.bits = bits_of(bit_generator)
        self._bit_generator, self.lock = bit_generator, lock
        deselect_all(&self.shuffle)
        self.shuffle.size = checked

    def _fill(self, const int64_t[::1] slots):
        """Select what `_slots` gave, and put each element back into its slot."""
        cdef Py_ssize_t i, count = slots.shape[0]
        for i in range(count):
            if not 0 <= slots[i] < self.shuffle.size or is_selected(&self.shuffle, slots[i]):
                raise ValueError(f"element {slots[i]} is out of range or selected twice")
            if slots[i] < count and slots[i] != i:
                raise ValueError(f"element {slots[i]} is not in its own slot")
            select_element(&self.shuffle, slots[i])

    def _slots(self):
        cdef Py_ssize_t i
        return np.array([self.shuffle.slots[i] for i in range(self.shuffle.count)], dtype=np.int64)

    cdef int64_t checked(self, element, bint selected) except -1:
        element = operator.index(element)
        if not 0 <= element < self.shuffle.size:
            raise ValueError(f"there is no element {element} among {self.shuffle.size}")
        if is_selected(&self.shuffle, element) != selected:
            raise ValueError(f"element {element} is {'not' if selected else 'already'} selected")
        return element

    cdef int64_t flip_random(self, bint selected) except -1:
        cdef int64_t element = NONE
        if self.bits == NULL:
            raise ValueError("the shuffle was never initialised")
        # Waiting for the lock lets other threads in, so the counts are read after it.
        with self.lock:
            if self.shuffle.count == (0 if selected else self.shuffle.size):
                raise ValueError(f"{'no' if selected else 'every'} element is selected")
            if selected:
                element = draw_selected(&self.shuffle, self.bits)
                deselect_element(&self.shuffle, element)
            else:
                element = draw_unselected(&self.shuffle, self.bits)
                select_element(&self.shuffle, element)
        return element

    @property
    def size(self):
        """The elements are 0..size-1."""
        return self.shuffle.size

    def select(self, element=None):
        """Select an element.

        Parameters
        ----------
        element : int, optional
            By default a uniformly random one of those that are not selected.

        Returns
        -------
        int
            The element.

        Raises
        ------
        ValueError
            If it is out of range or selected already, or if all are selected.

        Examples
        --------
        >>> import cutclust as cc
        >>> shuffle = cc.VirtualShuffle(2)
        >>> shuffle.select(1), shuffle.select()
        (1, 0)
        """
        if element is None:
            return self.flip_random(False)
        cdef int64_t given = self.checked(element, False)
        select_element(&self.shuffle, given)
        return given

    def deselect(self, element=None):
        """Deselect an element.

        Parameters
        ----------
        element : int, optional
            By default a uniformly random one of those that are selected.

        Returns
        -------
        int
            The element.

        Raises
        ------
        ValueError
            If it is not selected, or if none is.

        Examples
        --------
        >>> import cutclust as cc
        >>> shuffle = cc.VirtualShuffle(9)
        >>> shuffle.select(4), shuffle.deselect()
        (4, 4)
        """
        if element is None:
            return self.flip_random(True)
        cdef int64_t given = self.checked(element, True)
        deselect_element(&self.shuffle, given)
        return given

    def resize(self, size) -> None:
        """Grow or shrink the range. Growing takes O(1).

        Parameters
        ----------
        size : int

        Raises
        ------
        ValueError
            If a selected element would fall outside.

        Examples
        --------
        >>> import cutclust as cc
        >>> shuffle = cc.VirtualShuffle(2)
        >>> shuffle.resize(10)
        >>> shuffle.select(9)
        9
        """
        cdef int64_t checked = to_size(size), lost = NONE
        if checked < self.shuffle.size:
            lost = selected_from(&self.shuffle, checked)
        if lost != NONE:
            raise ValueError(f"cannot shrink to {checked} while element {lost} is selected")
        self.shuffle.size = checked

    def __len__(self):
        return self.shuffle.count

    def __contains__(self, element):
        try:
            element = operator.index(element)
        except TypeError:
            return False
        return 0 <= element < self.shuffle.size and is_selected(&self.shuffle, element)
