"""Running a server as the whole of a process."""

import asyncio
import gc
import logging
import signal
import sys
from collections.abc import Callable, Coroutine
from typing import Any, Final

from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process.errors import Fatal

_logger: Final = logging.getLogger(__name__)


def run(name: str, serve: Callable[[], Coroutine[Any, Any, None]]) -> int:
    """Serve until SIGTERM or SIGINT, which cancel the server once. Returns the exit status."""
    # Cores make a great many small objects and few cycles. Young objects are collected in batches too small to add
    # latency, and the whole heap very seldom.
    gc.set_threshold(5_000, 2, 5_000)
    gc.freeze()
    gc.enable()
    try:
        with asyncio.Runner(loop_factory=_new_loop) as runner:
            runner.run(_until_signalled(serve))
    except (Fatal, Malformed) as error:
        print(f"kaisho: {name} stopped: {error}", file=sys.stderr)
        return 2 if isinstance(error, Malformed) else 1
    except Exception as error:
        _logger.exception("%s failed.", name)
        print(
            f"kaisho: {name} stopped on a fault of its own, and acknowledged nothing that it had not stored: {error!r}",
            file=sys.stderr,
        )
        return 1
    return 0


def _new_loop() -> asyncio.AbstractEventLoop:
    import uvloop

    return uvloop.new_event_loop()


async def _until_signalled(serve: Callable[[], Coroutine[Any, Any, None]]) -> None:
    serving = asyncio.create_task(serve())
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, lambda: serving.cancelling() or serving.cancel())
    await asyncio.wait([serving])
    if not serving.cancelled():
        serving.result()
