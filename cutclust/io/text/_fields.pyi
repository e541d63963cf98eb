import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array, Int64Array

FIELD_LIMIT: int
ABSENT: int

def unify_line_ends(text: bytes) -> tuple[bytes, int]: ...

class Fields:
    rows: Int64Array
    widths: Int64Array
    lines: Int64Array
    n_lines: int
    n_bytes: int
    doubtful_line: int
    def __init__(
        self, text: bytes, delimiter: int, comments: bytes, first_line: int, is_last: bool
    ) -> None: ...
    def integers(self, fields: Int64Array, plain: bool) -> Int64Array | None: ...
    def small_integers(
        self, starts: Int64Array, column: int
    ) -> tuple[Int32Array, int, int] | None: ...
    def decimals(
        self, fields: Int64Array, mark: int, max_digits: int
    ) -> tuple[NDArray[np.float64], int, bool]: ...
    def initials(self, fields: Int64Array) -> NDArray[np.uint8]: ...
    def find_bare(self, fields: Int64Array, word: bytes) -> int: ...
    def strings(self, fields: Int64Array) -> list[str]: ...
