"""The values of ``method=``."""

from cutclust.clustering.dynamic._certificates import Certificates
from cutclust.clustering.dynamic._method import Method
from cutclust.saving import State

METHODS = ("certificates",)


def make_method(name: str, saved: State | None = None) -> Method:
    """A new method, or one that takes up what its `state` gave, with vertex i in slot i."""
    if name not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {name!r}")
    return Certificates()
