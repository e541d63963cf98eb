from cutclust._utils.arrays import Int32Array, Int64Array

def merge_arcs(
    n: int, tails: Int32Array, heads: Int32Array, weights: Int64Array
) -> tuple[Int32Array, Int32Array, Int64Array, Int64Array]: ...
def assemble(
    n: int, lower: Int32Array, higher: Int32Array, weights: Int64Array
) -> tuple[Int32Array, Int32Array, Int32Array, Int64Array, Int64Array]: ...
def assemble_symmetric(
    n: int, tails: Int32Array, heads: Int32Array, weights: Int64Array
) -> tuple[Int32Array, Int32Array, Int32Array, Int64Array, Int64Array] | None: ...
