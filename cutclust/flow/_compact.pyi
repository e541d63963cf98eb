class Compact:
    is_wide: bool
    arc_scans: int
