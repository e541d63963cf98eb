"""The true weights of a graph under edit, on their way to another grid or a saved state."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.grid import Grid
from cutclust._exact.limits import INFINITE, ROUNDED_LIMIT
from cutclust._exact.rounding import regrid
from cutclust._exact.tuning import Tuning
from cutclust._utils.arrays import Int32Array, Int64Array, pair_keys
from cutclust.editing._accounts import Accounts
from cutclust.saving import State, array, item, require


class Listed(NamedTuple):
    """Each edge or arc once, between slots."""

    tails: Int32Array
    heads: Int32Array
    units: Int64Array


def moved(
    edges: Listed, accounts: Accounts | None, old: Grid, new: Grid, is_directed: bool
) -> tuple[Accounts | None, Int64Array]:
    """The accounts on the new grid, which an exact one does without, and the units there."""
    if not new.noise:
        return None, regrid(old.holding(edges.units), new.resolution)
    rows = (accounts or Accounts(old, is_directed)).table(*edges)
    accounts = Accounts(new, is_directed)
    units = accounts.open(edges.tails, edges.heads, rows)
    return accounts, np.where(edges.units == INFINITE, INFINITE, units)


def true_weights(edges: Listed, accounts: Accounts) -> NDArray[np.float64]:
    return np.where(edges.units == INFINITE, np.inf, accounts.table(*edges)[:, 0])


def accounts_state(
    edges: Listed, accounts: Accounts | None, numbers: Int32Array, tuning: Tuning
) -> State:
    """`numbers` gives each slot's vertex its number in the saved graph."""
    if accounts is None:
        return {}
    ends = {"tails": numbers[edges.tails], "heads": numbers[edges.heads]}
    return {"accounts": ends | {"sums": accounts.table(*edges).ravel(), "floor": tuning.floor}}


def saved_floor(state: State, grid: Grid, largest: Fraction) -> int:
    if "accounts" not in state:
        return grid.floor_for(largest)
    floor = item(item(state, "accounts", dict), "floor", int)
    require(grid.noise and 0 < floor <= grid.floor_for(Fraction(0)), "floor")
    return floor


def restore_accounts(
    state: State, edges: Listed, accounts: Accounts | None, is_directed: bool, caps: bool = False
) -> None:
    """For a graph with vertex i in slot i. A state without accounts leaves the units to speak."""
    if accounts is None or "accounts" not in state:
        return
    saved, count = item(state, "accounts", dict), len(edges.units)
    tails, heads = (array(saved, key, np.int32, count, 0) for key in ("tails", "heads"))
    rows = array(saved, "sums", np.float64, 4 * count).reshape(count, 4)
    require(np.isfinite(rows).all() and (rows[:, [0, 2, 3]] >= 0).all(), "sums")
    require((np.abs(rows[:, 1]) <= rows[:, 0] / 2**52).all(), "sums")
    keys = _keys(tails, heads, is_directed), _keys(edges.tails, edges.heads, is_directed)
    given, present = keys[0].argsort(), keys[1].argsort()
    require(np.array_equal(keys[0][given], keys[1][present]), "accounts")
    units, expected = accounts.open(tails, heads, rows)[given], edges.units[present]
    is_capped = caps & (expected == ROUNDED_LIMIT) & (units > expected)
    # The account of a weight that was never edited is the nearest float, which has fewer digits.
    is_right = np.abs(units - np.where(expected == INFINITE, 0, expected)) <= units >> 51
    require((is_right | is_capped).all(), "sums")


def _keys(tails: Int32Array, heads: Int32Array, is_directed: bool) -> Int64Array:
    if not is_directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return pair_keys(tails, heads)
