"""Methods that misbehave, in a module that worker processes can import."""

import os
import time
from pathlib import Path

import cutclust as cc


def counting(folder, graph, alphas):
    """Leaves one file per start, and fails for as long as the file `broken` is there."""
    Path(folder, f"start-{os.getpid()}-{time.monotonic_ns()}").touch()
    if Path(folder, "broken").exists() and alphas[0] == 1:
        raise RuntimeError("=out of\norder")
    return cc.DynamicHierarchy(graph, alphas)


def dying(graph, alphas):
    if alphas[0] == 1:
        os._exit(1)
    return cc.DynamicHierarchy(graph, alphas)


def hanging_once(folder, graph, alphas):
    """The first task at α = 1 says which process it is in, and waits to be killed."""
    if alphas[0] == 1:
        try:
            os.symlink(str(os.getpid()), Path(folder, "victim"))
        except FileExistsError:
            pass
        else:
            time.sleep(100)
    return cc.DynamicHierarchy(graph, alphas)
