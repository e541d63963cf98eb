"""The events in a window that have yet to expire. Times are whole ticks.

An explicit removal takes its weight from the oldest events of its edge, which then expire with what
they have left. One with nothing left still falls due, so that its ends can leave the graph.
"""

cimport cython

from cutclust.events._kinds cimport EDGE, EXPIRE

from collections import deque
from itertools import chain

from cutclust._exact.scalars import exact


@cython.final
@cython.no_gc
cdef class Pending:
    cdef readonly object due, u, v, amount


cdef inline Pending pending(due, u, v, amount):
    cdef Pending event = Pending.__new__(Pending)
    event.due, event.u, event.v, event.amount = due, u, v, amount
    return event


@cython.final
cdef class Schedule:
    cdef object queue     # by the time at which they are due, and then as they came
    cdef dict by_ends     # u -> v -> the events with weight; None until the first removal
    cdef bint is_directed

    def __cinit__(self, bint is_directed=False):
        self.queue, self.is_directed = deque(), is_directed

    def __len__(self):
        return len(self.queue)

    def __iter__(self):
        return iter(self.queue)

    def add(self, due, u, v, amount):
        cdef Pending event = pending(due, u, v, amount)
        enqueue(self.queue, event)
        if self.by_ends is not None:
            self.index(event)

    def first_due(self, time):
        """The next event, if it is due by then. It stays until `pop`."""
        return self.queue[0] if self.queue and (<Pending>self.queue[0]).due <= time else None

    def pop(self):
        cdef Pending event = self.queue.popleft()
        if self.by_ends is not None and event.amount:
            self.by_ends[event.u][event.v].remove(event)
            self.prune(event.u, event.v)

    # Removals

    def take(self, u, v, amount):
        """Take weight from an edge's events, or with None all of it. Returns what they lacked."""
        cdef Pending event
        events = self.neighbours(u).get(v)
        wanted = None if amount is None else exact(amount)
        slack = wanted / 2 ** 48 if isinstance(amount, float) else 0
        for event in list(events) if events and self.is_directed else ():
            if event.u == u and (wanted is None or wanted > slack):
                wanted = draw_on(event, wanted, slack)
                if not event.amount:
                    events.remove(event)
        while events and not self.is_directed and (wanted is None or wanted > slack):
            wanted = draw_on(events[0], wanted, slack)
            if not (<Pending>events[0]).amount:
                events.popleft()
        if events is not None:
            self.prune(u, v)
        return wanted if wanted is not None and wanted > slack else 0

    def take_vertex(self, v):
        cdef Pending event
        for other, events in list(self.neighbours(v).items()):
            for event in events:
                event.amount = 0
            events.clear()
            self.prune(v, other)

    cdef dict neighbours(self, v):
        if self.by_ends is None:
            self.by_ends = {}
            for event in self.queue:
                self.index(event)
        return self.by_ends.get(v, {})

    cdef index(self, Pending event):
        if event.amount:
            events = self.by_ends.setdefault(event.u, {}).get(event.v)
            if events is None:
                events = self.by_ends[event.u][event.v] = deque()
                self.by_ends.setdefault(event.v, {})[event.u] = events
            enqueue(events, event)

    cdef prune(self, u, v):
        if not self.by_ends[u][v]:
            for u, v in ((u, v), (v, u)):
                del self.by_ends[u][v]
                if not self.by_ends[u]:
                    del self.by_ends[u]

    # Many additions at once

    def plan(self, list sources, list targets, list amounts, list times, now, length):
        """Rows and kinds for these events and the expiries among them, and what `commit` takes.

        Changes nothing. None unless all events add weight and come in order, from `now` on.
        """
        cdef list rows = [], new = []
        cdef bytearray kinds = bytearray()
        cdef Py_ssize_t i, n_expired = 0, n_old = len(self.queue)
        cdef Pending event = None
        coming = chain(self.queue, new)
        for i in range(len(times)):
            if (now is not None and times[i] < now) or not amounts[i] > 0:
                return None
            now = times[i]
            while n_expired < n_old + len(new):
                if event is None:
                    event = next(coming)
                if event.due > now:
                    break
                rows.append((event.u, event.v, -event.amount))
                kinds.append(EXPIRE)
                event, n_expired = None, n_expired + 1
            rows.append((sources[i], targets[i], amounts[i]))
            kinds.append(EDGE)
            if length is not None:
                new.append(pending(now + length, sources[i], targets[i], amounts[i]))
        return rows, bytes(kinds), (new, n_expired)

    def commit(self, list new, Py_ssize_t n_expired):
        self.queue.extend(new)
        for event in new if self.by_ends is not None else ():
            self.index(event)
        for _ in range(n_expired):
            self.pop()


cdef enqueue(queue, Pending event):
    cdef Py_ssize_t place = len(queue)
    if place and (<Pending>queue[place - 1]).due > event.due:
        for other in reversed(queue):
            if (<Pending>other).due <= event.due:
                break
            place -= 1
    queue.insert(place, event)


cdef draw_on(Pending event, wanted, slack):
    """Returns what is still wanted."""
    if wanted is None:
        event.amount = 0
        return None
    left = exact(event.amount) - wanted
    if left <= slack:
        event.amount = 0
        return max(-left, 0)
    if isinstance(event.amount, float):
        event.amount = float(left)
    else:
        event.amount = left.numerator if left.denominator == 1 else left
    return 0
