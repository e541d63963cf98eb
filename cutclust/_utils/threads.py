"""``n_jobs``: threads that help the calling one."""

import operator
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

_EDGES_PER_THREAD = 10_000  # below this a thread costs more than it saves


class DismissedError(Exception):
    """Ends one thread's work because another has failed."""


def thread_count(n_jobs: int | None, n_edges: int) -> int:
    """As in scikit-learn: None is 1, -1 every core, -2 all but one. At most one per core."""
    try:
        wanted = 1 if n_jobs is None else operator.index(n_jobs)
    except TypeError:
        raise TypeError(f"n_jobs must be a whole number, not {n_jobs!r}") from None
    if wanted == 0:
        raise ValueError("n_jobs must not be 0; 1 is one thread, and -1 one for each core")
    if wanted == 1:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(wanted, cores or 1) if wanted > 0 else (cores or 1) + 1 + wanted
    return max(1, min(count, n_edges // _EDGES_PER_THREAD))


@contextmanager
def helping(helpers: list[Callable[[], object]], dismiss: Callable[[], object]) -> Iterator[None]:
    """Run each helper in a thread until `dismiss` ends it. The first failure ends all threads."""
    if not helpers:
        yield
        return
    with ThreadPoolExecutor(len(helpers), "cutclust") as pool, suppress(DismissedError):
        try:
            futures = [pool.submit(helper) for helper in helpers]
            for future in futures:
                future.add_done_callback(lambda _: dismiss())
            yield
        finally:
            dismiss()
    for future in futures:
        with suppress(DismissedError):
            future.result()
