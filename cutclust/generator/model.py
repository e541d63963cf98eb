"""The generator's parameters, checked and reduced to one size and one probability per cluster."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import TIME_LIMIT
from cutclust._utils.arrays import Int64Array
from cutclust._utils.warn import warn
from cutclust.generator.memory import BYTES_PER_CLUSTER, require_memory

# Those of Kluge's program. None marks the other ways to say the same.
DEFAULTS: dict[str, Any] = {
    "n": 60,
    "k": 2,
    "cl_sizes": None,
    "beta": 1,
    "p_in": 0.1,
    "p_in_list": None,
    "deg_in": None,
    "deg_in_list": None,
    "p_out": 0.01,
    "deg_out": None,
    "t_max": 100,
    "eta": 1,
    "p_chi": 0.5,
    "p_nu": 0.5,
    "p_omega": 0.02,
    "p_mu": 0.5,
    "theta": 0.25,
    "p_in_new": "MEAN",
}
LISTS = ("cl_sizes", "p_in_list", "deg_in_list")
_INSIDE = ("p_in", "p_in_list", "deg_in", "deg_in_list")
_EXCLUSIVE = (_INSIDE, ("p_out", "deg_out"), ("cl_sizes", "beta"))
_PATIENCE = 64


class Model:
    sizes: Int64Array  # per initial cluster, at least 1
    p_ins: NDArray[np.float64]  # per initial cluster, at least p_out
    patience: int  # a step ends early after this many operations in a row that change no edge

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        """A value of None counts as not given."""
        for name in parameters.keys() - DEFAULTS.keys():
            raise TypeError(f"there is no parameter {name!r}; there are {', '.join(DEFAULTS)}")
        given = {name: value for name, value in parameters.items() if value is not None}
        for names in _EXCLUSIVE:
            if len(clashing := [name for name in names if name in given]) > 1:
                raise ValueError(f"{' and '.join(clashing)} contradict each other; give only one")
        given |= {name: _reals(name, given[name]) for name in LISTS if name in given}
        values = DEFAULTS | given

        self.t_max, self.eta = _whole("t_max", values["t_max"], 0), _whole("eta", values["eta"], 1)
        self.p_chi, self.p_nu, self.p_omega, self.p_mu, self.theta = (
            _real(name, values[name], 1) for name in ("p_chi", "p_nu", "p_omega", "p_mu", "theta")
        )
        method = values["p_in_new"]
        if not isinstance(method, str) or method.upper() not in ("MEAN", "GAUSSIAN"):
            raise ValueError(f"p_in_new must be 'MEAN' or 'GAUSSIAN', not {method!r}")
        self.is_gaussian = method.upper() == "GAUSSIAN"
        self.patience = 1 if self.p_chi == 1 else _PATIENCE

        self.sizes = _sizes(given)
        self.n = int(self.sizes.sum())
        inside = next((name for name in _INSIDE if name in given), "p_in")
        outside = "deg_out" if "deg_out" in given else "p_out"
        self.p_ins = _p_ins(inside, values[inside], self.sizes)
        self.p_out = _p_out(outside, values[outside], self.sizes)
        if self.p_out > self.p_ins.min():
            raise ValueError(
                f"p_out = {self.p_out:g}{_origin('p_out', outside, given)} must not exceed "
                f"p_in = {self.p_ins.min():g}{_origin('p_in', inside, given)}"
            )


def _origin(quantity: str, source: str, given: Mapping[str, Any]) -> str:
    if source not in given:
        return " (the default)"
    return "" if source == quantity else f" (from {source})"


def _whole(name: str, value: Any, low: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and low <= value < TIME_LIMIT and value % 1 == 0):
        raise ValueError(f"{name} must be a whole number from {low} to 2**62, not {value!r}")
    return int(value)


def _real(name: str, value: Any, high: float = math.inf) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (OverflowError, TypeError, ValueError):
        number = math.nan
    if not (0 <= number <= high and math.isfinite(number)):
        span = "from 0 up" if high == math.inf else f"between 0 and {high}"
        raise ValueError(f"{name} must be a number {span}, not {value!r}")
    return number


def _reals(name: str, values: Any) -> NDArray[np.float64]:
    high = 1 if name == "p_in_list" else math.inf
    if isinstance(values, str | bytes) or not np.iterable(values):
        raise ValueError(f"{name} must be a list with one number per cluster, not {values!r}")
    result = np.array([_real(f"{name}[{i}]", value, high) for i, value in enumerate(values)])
    if not len(result):
        raise ValueError(f"{name} must not be empty")
    return result


def _sizes(given: Mapping[str, Any]) -> Int64Array:
    counts = {"k": _whole("k", given["k"], 1)} if "k" in given else {}
    counts |= {name: len(given[name]) for name in LISTS if name in given}
    if len(set(counts.values())) > 1:
        claims = ", ".join(f"{name} gives {count}" for name, count in counts.items())
        raise ValueError(f"the numbers of clusters differ: {claims}")
    source, k = next(iter(counts.items()), ("k", DEFAULTS["k"]))
    shares = given.get("cl_sizes")
    if shares is not None and "n" not in given:
        if shares.min() < 1 or shares.max() >= TIME_LIMIT / k:
            raise ValueError("without n, cl_sizes count vertices: each from 1, in all below 2**62")
        return np.array(shares, dtype=np.int64)

    n = _whole("n", given.get("n", DEFAULTS["n"]), 1)
    if k > n:
        raise ValueError(f"{source} gives {k} clusters, more than the n = {n} vertices")
    if shares is None:
        require_memory(k * BYTES_PER_CLUSTER, f"k = {k:,} clusters")
        beta = _real("beta", given.get("beta", DEFAULTS["beta"]))
        if beta == 0:
            raise ValueError("beta must be above 0")
        shares = np.ones(k) if beta == 1 else np.diff((np.arange(k + 1) / k) ** (1 / beta))
    elif shares.min() == 0:
        raise ValueError("cl_sizes must all be above 0")
    return _apportion(n, shares / shares.max())


def _apportion(n: int, shares: NDArray[np.float64]) -> Int64Array:
    """Round to whole sizes with the sum `n`, by largest remainder; none is below 1."""
    # The smallest get one vertex each, as many of them as would otherwise get less.
    order = np.argsort(shares, kind="stable")
    rest = np.cumsum(shares[order][::-1])[::-1]
    is_small = shares[order] * (n - np.arange(len(shares))) < rest
    n_small = int(is_small.argmin())
    quotas = np.maximum(shares * ((n - n_small) / rest[n_small]), 1)
    sizes: Int64Array = quotas.astype(np.int64)
    sizes[np.argsort(sizes - quotas, kind="stable")[: max(n - int(sizes.sum()), 0)]] += 1
    return sizes


def _p_ins(name: str, value: Any, sizes: Int64Array) -> NDArray[np.float64]:
    if name not in LISTS:
        value = np.full(len(sizes), _real(name, value, 1 if name == "p_in" else math.inf))
    if name.startswith("p_in"):
        return np.array(value)
    if n_capped := np.count_nonzero(value > sizes - 1):
        warn(f"{name} is out of reach in {n_capped} of the clusters, which get p_in = 1")
    return np.array(np.minimum(value / np.maximum(sizes - 1, 1), 1))


def _p_out(name: str, value: Any, sizes: Int64Array) -> float:
    if name == "p_out":
        return _real(name, value, 1)
    degree, n = _real(name, value), float(sizes.sum())
    most = float(sizes @ (n - sizes)) / n
    if degree > most:
        raise ValueError(
            f"deg_out = {degree:g} is out of reach: on average a vertex has {most:g} others "
            "outside its cluster"
        )
    return degree / most if degree else 0.0
