"""The algorithm behind each value of ``method=``."""

from cutclust.baselines._bridge import Bridge
from cutclust.baselines.algorithm import Algorithm, Flake, Recompute
from cutclust.baselines.doll import DollAdvanced, DollBasic
from cutclust.baselines.hartmann import Hartmann
from cutclust.baselines.saha_mitra import SahaMitra
from cutclust.clustering.dynamic._method import Method
from cutclust.saving import State

_ALGORITHMS: dict[str, type[Algorithm]] = {
    "recompute": Recompute,
    "flake": Flake,
    "hartmann": Hartmann,
    "doll-basic": DollBasic,
    "doll-advanced": DollAdvanced,
    "saha-mitra": SahaMitra,
}


def make_baseline(name: str, saved: State | None) -> Method:
    return Bridge(_ALGORITHMS[name], saved)
