"""The values of ``method=``, and what each of them promises."""

import enum
from collections.abc import Callable

from cutclust._utils.warn import warn
from cutclust.clustering.dynamic._certificates import Certificates
from cutclust.clustering.dynamic._method import Method
from cutclust.saving import State


class Guarantee(enum.StrEnum):
    EXACT = "exact"  # the cut clustering, which `verify` accepts
    VALID = "valid"  # a clustering by minimum cuts, which ``verify(canonical=False)`` accepts
    NONE = "none"


_GUARANTEES = {
    "certificates": Guarantee.EXACT,
    "recompute": Guarantee.EXACT,
    "flake": Guarantee.EXACT,
    "hartmann": Guarantee.VALID,
    "doll-basic": Guarantee.EXACT,
    "doll-advanced": Guarantee.EXACT,
    "saha-mitra": Guarantee.NONE,
}
METHODS = tuple(_GUARANTEES)
NO_GUARANTEE = (
    "this method is a heuristic with no guarantee: its result need not be a cut clustering, nor "
    "keep the bounds of one"
)


def guarantee(name: str) -> Guarantee:
    """What holds for the result of a method after every edit."""
    if name not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {name!r}")
    return _GUARANTEES[name]


def make_method(name: str, saved: State | None = None) -> Method:
    """A new method, or one that takes up what its `state` gave, with vertex i in slot i."""
    if guarantee(name) is Guarantee.NONE and saved is None:
        warn(f"{NO_GUARANTEE} (method={name!r})")
    return Certificates() if name == METHODS[0] else _make_baseline(name, saved)


_make_baseline: Callable[[str, State | None], Method]


def use_baselines(make: Callable[[str, State | None], Method]) -> None:
    """The other methods build on this package, so it is handed the way to make them."""
    global _make_baseline
    _make_baseline = make
