"""Streams of edits to a graph.

`sequence` has `Events`. Other modules reach its arrays, which `log` describes and builds, by
`log_of` alone. `_kinds` lists what an edit can do, and `truth` holds a generator's planted
clusters. `_schedule` keeps the expiries of a window, and `arrivals` are events as they come in.
"""

from cutclust.events.sequence import Events, as_events, events_of, log_of

__all__ = ["Events", "as_events", "events_of", "log_of"]
