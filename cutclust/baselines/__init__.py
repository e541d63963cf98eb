"""The published update algorithms and recomputation, for comparison; see ``method=``."""
