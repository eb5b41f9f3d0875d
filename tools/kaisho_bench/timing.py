"""Timing that every benchmark shares."""

import gc
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def undisturbed() -> Iterator[None]:
    """What was made before is kept out of the collector's way, as a live service does after recovery."""
    gc.collect()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def seconds(work: Callable[[], object]) -> float:
    """This process's own CPU time, so that a busy neighbour distorts it least."""
    with undisturbed():
        start = time.process_time()
        work()
        return time.process_time() - start


def stolen_s() -> float:
    """How long a virtual machine's average core has been kept waiting by its host. 0 where the system does not say."""
    stat = Path("/proc/stat")
    return int(stat.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") / (os.cpu_count() or 1) if stat.exists() else 0


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]
