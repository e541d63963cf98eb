"""Warnings that point at the caller's own line."""

import sys
import warnings
from types import FrameType


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "cutclust":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
