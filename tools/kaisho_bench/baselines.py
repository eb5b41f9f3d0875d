"""What the machine can do with no venue at all: an empty gRPC call, and an append that reaches the disk.

Run as a module, this is the server of that call. It also takes telemetry, and drops it.
"""

import asyncio
import subprocess
import sys
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from functools import partial
from statistics import median
from typing import Any, Final

import grpc
import nats
import uvloop

_METHOD: Final = "/echo.Echo/Echo"
_SERVED: Final = (
    ("echo.Echo", "Echo"),
    ("opentelemetry.proto.collector.trace.v1.TraceService", "Export"),
    ("opentelemetry.proto.collector.metrics.v1.MetricsService", "Export"),
)
_CALLERS: Final = 32
_APPEND: Final = bytes(5000)


async def _serve() -> None:
    async def answer(request: bytes, _: Any) -> bytes:
        return b""

    server = grpc.aio.server()
    handler: Any = grpc.unary_unary_rpc_method_handler(answer)
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler(name, {method: handler}) for name, method in _SERVED]
    )
    port = server.add_insecure_port("127.0.0.1:0")
    await server.start()
    print(port, flush=True)
    await asyncio.to_thread(sys.stdin.read)
    await server.stop(None)


@contextmanager
def echo_server() -> Iterator[str]:
    """Its address. It ends when its input closes, so it cannot outlive this process."""
    with subprocess.Popen([sys.executable, "-m", __name__], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdout is not None
        yield f"127.0.0.1:{int(server.stdout.readline())}"


async def echo_rate(address: str, duration_s: float) -> float:
    """Calls a second, with enough at once to keep both ends busy."""
    async with grpc.aio.insecure_channel(address) as channel:
        echo: Any = channel.unary_unary(_METHOD)
        await echo(b"")
        start = time.perf_counter()

        async def keep_calling() -> int:
            calls = 0
            while time.perf_counter() - start < duration_s:
                await echo(b"")
                calls += 1
            return calls

        return sum(await asyncio.gather(*(keep_calling() for _ in range(_CALLERS)))) / (time.perf_counter() - start)


async def latency(address: str, nats_url: str, count: int, rest_s: float) -> tuple[float, float]:
    """Two echoes plus two appends: each the median of many made back to back; and the four in a row, after a rest."""
    connection = await nats.connect(nats_url)
    stream = connection.jetstream()
    await stream.add_stream(name="bench-baseline", subjects=["bench.baseline"])
    async with grpc.aio.insecure_channel(address) as channel:
        call: Any = channel.unary_unary(_METHOD)
        echo, append = partial(call, b""), partial(stream.publish, "bench.baseline", _APPEND)
        back_to_back = 2 * (await _median_s([echo], count) + await _median_s([append], count))
        rested = await _median_s([echo, append, append, echo], count, rest_s)
    await stream.delete_stream("bench-baseline")
    await connection.close()
    return back_to_back, rested


async def _median_s(steps: list[Callable[[], Awaitable[object]]], count: int, rest_s: float = 0) -> float:
    took = []
    for _ in range(count):
        await asyncio.sleep(rest_s)
        start = time.perf_counter()
        for step in steps:
            await step()
        took.append(time.perf_counter() - start)
    return median(took)


if __name__ == "__main__":
    uvloop.run(_serve())
