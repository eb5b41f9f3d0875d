"""A second listener that answers only the health check, in plain text, since a kubelet's gRPC probe speaks no TLS."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import grpc
from grpc_health.v1 import health, health_pb2_grpc

from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings


@asynccontextmanager
async def opened(servicer: health.aio.HealthServicer, settings: Settings) -> AsyncIterator[None]:
    """Serve on KAISHO_HEALTH_LISTEN, if it is set."""
    address = settings.option("health_listen")
    if not address:
        yield
        return
    server = grpc.aio.server(options=[("grpc.so_reuseport", 0)])
    health_pb2_grpc.add_HealthServicer_to_server(servicer, server)
    try:
        server.add_insecure_port(address)
    except RuntimeError:
        raise Fatal(f"Cannot listen on {address}: the port is taken or the address is not this machine's.") from None
    await server.start()
    try:
        yield
    finally:
        await server.stop(None)
