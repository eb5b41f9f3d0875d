"""GetStatus: each service's health and lag."""

import asyncio
from typing import Final

from kaisho.internal.link_pb2 import Progress
from kaisho.v1.venue_pb2 import GetStatusResponse, ServiceStatus
from kaisho_gateway.errors import CallError
from kaisho_gateway.router import Router
from kaisho_gateway.service_client import ServiceClient

_ANSWER_S: Final = 2.0


async def status_of(router: Router) -> GetStatusResponse:
    """A service that does not answer is shown where it was last heard to be."""
    # Taken first, so that what is written while the answers travel does not count as lag.
    await _progress(router.risk)
    heads = router.heads()
    answers = await asyncio.gather(*map(_progress, router.clients.values()))
    return GetStatusResponse(
        services=[
            ServiceStatus(
                service=client.log,
                serving=progress is not None,
                position=client.positions.get(client.log, 0),
                lag=sum(max(0, heads.get(log, 0) - read) for log, read in client.positions.items()),
                time_ns=progress.time_ns if progress else 0,
            )
            for client, progress in zip(router.clients.values(), answers, strict=True)
        ]
    )


async def _progress(client: ServiceClient) -> Progress | None:
    try:
        async with asyncio.timeout(_ANSWER_S):
            return await client.progress() if client.connected else None
    except (TimeoutError, CallError):
        return None
