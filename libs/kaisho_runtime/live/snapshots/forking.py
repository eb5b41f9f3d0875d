"""Computing from a copy of this process's memory in a forked child, while the process goes on changing it.

A forked child has that memory for the price of copying the page tables. gRPC cannot be used across a fork, so the child
first closes every socket, then only computes, and ends without running any clean-up. gRPC's own attempt to survive a
fork can deadlock, so it must have been turned off.
"""

import asyncio
import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Final, NoReturn

_NICENESS: Final = 10
_TIMEOUT_S: Final = 600


class ForkFailed(Exception):
    """The child could not be started, or did not finish."""


def is_possible() -> bool:
    """Other systems' libraries are not safe in a child that goes on running."""
    return sys.platform == "linux" and os.environ.get("GRPC_ENABLE_FORK_SUPPORT") == "0"


class Fork:
    """Starts at once. Either await `result` or call `abandon`."""

    def __init__(self, work: Callable[[], bytes]) -> None:
        self.cpu_s = 0.0
        reading, writing = os.pipe()
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self._pid = os.fork()
            if not self._pid:
                _run_child(work, writing)
        except OSError as error:
            os.close(reading)
            raise ForkFailed(f"it could not be started: {error.strerror}") from None
        finally:
            os.close(writing)
        self._collected = asyncio.get_running_loop().run_in_executor(None, self._collect, reading)

    async def result(self) -> bytes:
        try:
            async with asyncio.timeout(_TIMEOUT_S):
                status, made = await asyncio.shield(self._collected)
        except TimeoutError:
            raise ForkFailed(f"it took more than {_TIMEOUT_S} s") from None
        finally:
            self.abandon()
        if status:
            raise ForkFailed(f"it ended with status {status}")
        return made

    def abandon(self) -> None:
        if self._pid:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)

    def _collect(self, reading: int) -> tuple[int, bytes]:
        with open(reading, "rb") as pipe:
            made = pipe.read()
        # Once it has been waited for, its id may become another process's.
        pid, self._pid = self._pid, 0
        _, status, usage = os.wait4(pid, 0)
        self.cpu_s = usage.ru_utime + usage.ru_stime
        return os.waitstatus_to_exitcode(status), made


def _run_child(work: Callable[[], bytes], writing: int) -> NoReturn:
    status = 1
    try:
        gc.disable()
        signal.set_wakeup_fd(-1)
        os.closerange(0, writing)
        os.closerange(writing + 1, os.sysconf("SC_OPEN_MAX"))
        os.nice(_NICENESS)
        with open(writing, "wb") as pipe:
            pipe.write(work())
        status = 0
    finally:
        os._exit(status)
