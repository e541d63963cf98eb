"""The DIMACS formats for maximum flow, shortest paths and plain graphs."""

import numpy as np

from cutclust._matrices import Entries
from cutclust._names import Names
from cutclust.io.arcs import Arcs
from cutclust.io.text import TextTable


def read_dimacs(table: TextTable) -> Arcs:
    table.keep(table.widths > 0)
    kinds = np.array([table.row(i)[0] for i in range(len(table.widths))])
    _, problem, n, _ = table.row(int(np.flatnonzero(kinds == "p")[0]))
    ends = {table.row(i)[2]: int(table.row(i)[1]) for i in np.flatnonzero(kinds == "n").tolist()}
    table.keep((kinds == "a") | (kinds == "e"))
    tails, heads = (table.numbers(table.starts + i, "vertex") - 1 for i in (1, 2))
    if ((tails < 0) | (heads < 0) | (tails >= int(n)) | (heads >= int(n))).any():
        raise table.error(f"a vertex is not one of 1..{n}")
    values = table.numbers(table.starts + 3, "weight") if (table.widths > 3).all() else None
    return Arcs(
        Names(range(1, int(n) + 1)),
        Entries(int(n), tails.astype(np.int32), heads.astype(np.int32), values),
        lambda i: table.place(table.starts[i]),
        f"DIMACS ({problem})",
        problem in ("max", "sp"),
        ends.get("s"),
        ends.get("t"),
    )
