import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.flow._cutter import Cutter
from cutclust.flow._solver import MaxFlow

def fill_capacities(
    heads: Int32Array,
    higher: Int32Array,
    upward: Int64Array,
    downward: Int64Array,
    values: Int64Array,
) -> None: ...
def loaded(
    indptr: Int32Array,
    heads: Int32Array,
    mates: Int32Array,
    capacities: Int64Array,
    sources: Int32Array,
    sinks: Int32Array,
) -> Cutter: ...
def taken_over(cutter: Cutter, both_sides: bool, has_slack: bool) -> MaxFlow: ...
def built(
    n_vertices: int,
    tails: Int32Array,
    heads: Int32Array,
    forward: Int64Array,
    backward: Int64Array,
    sources: Int32Array,
    sinks: Int32Array,
) -> MaxFlow: ...
def terminals_of(solver: MaxFlow) -> list[Int32Array]: ...
def value_of(solver: MaxFlow) -> int: ...
def source_side_of(solver: MaxFlow) -> NDArray[np.bool_]: ...
def pairs_of(solver: MaxFlow) -> tuple[Int32Array, Int32Array, Int64Array, Int64Array]: ...
def flows_of(solver: MaxFlow) -> tuple[Int32Array, Int32Array, Int64Array]: ...
def parts_of(solver: MaxFlow) -> Int32Array: ...
