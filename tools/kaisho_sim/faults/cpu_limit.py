"""A limit on a seed's processor time, which turns a hang into a failure that shows where it was."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn


class Hang(BaseException):
    """Not an Exception, so that a core that contains its own failures lets it through."""


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Only the main thread receives signals, so there is no limit in any other."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGVTALRM, _interrupt)
    # It repeats, since an exception that is raised inside a finalizer is dropped.
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def _interrupt(*_: object) -> NoReturn:
    raise Hang
