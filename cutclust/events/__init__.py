"""Streams of edits."""

from cutclust.events.sequence import Events, as_events

__all__ = ["Events", "as_events"]
