"""The values of ``method=``, and what each of them promises."""

import enum
import importlib
from typing import NamedTuple

from cutclust._utils.warn import warn
from cutclust.clustering.dynamic._certificates import Certificates
from cutclust.clustering.dynamic._method import Method
from cutclust.saving import State


class Guarantee(enum.StrEnum):
    EXACT = "exact"  # the cut clustering, which `verify` accepts
    VALID = "valid"  # a clustering by minimum cuts, which ``verify(canonical=False)`` accepts
    NONE = "none"


class _Baseline(NamedTuple):
    module: str
    algorithm: str
    guarantee: Guarantee


_BASELINES = {
    "recompute": _Baseline("algorithm", "Recompute", Guarantee.EXACT),
    "flake": _Baseline("algorithm", "Flake", Guarantee.EXACT),
    "hartmann": _Baseline("hartmann", "Hartmann", Guarantee.VALID),
    "doll-basic": _Baseline("doll", "DollBasic", Guarantee.EXACT),
    "doll-advanced": _Baseline("doll", "DollAdvanced", Guarantee.EXACT),
    "saha-mitra": _Baseline("saha_mitra", "SahaMitra", Guarantee.NONE),
}
METHODS = ("certificates", *_BASELINES)
NO_GUARANTEE = (
    "this method is a heuristic with no guarantee: its result need not be a cut clustering, nor "
    "keep the bounds of one"
)


def guarantee(name: str) -> Guarantee:
    """What holds for the result of a method after every edit."""
    if name not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {name!r}")
    return _BASELINES[name].guarantee if name in _BASELINES else Guarantee.EXACT


def make_method(name: str, saved: State | None = None) -> Method:
    """A new method, or one that takes up what its `state` gave, with vertex i in slot i."""
    if guarantee(name) is Guarantee.NONE and saved is None:
        warn(f"{NO_GUARANTEE} (method={name!r})")
    if name not in _BASELINES:
        return Certificates()
    # Loaded on demand: the baselines build on this layer, and the default must not need them.
    from cutclust.baselines._bridge import Bridge

    module, algorithm, _ = _BASELINES[name]
    return Bridge(
        getattr(importlib.import_module(f"cutclust.baselines.{module}"), algorithm), saved
    )
