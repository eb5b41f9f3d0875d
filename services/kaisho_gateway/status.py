"""GetStatus: each service's health and lag."""

import asyncio
from typing import Final

from kaisho.internal.link_pb2 import Progress
from kaisho.v1.venue_pb2 import GetStatusResponse, ServiceStatus
from kaisho_gateway.errors import CallError
from kaisho_gateway.link import Link
from kaisho_gateway.venue import Venue

_ANSWER_S: Final = 2.0


async def status_of(venue: Venue) -> GetStatusResponse:
    """A service that does not answer is shown where it was last heard to be."""
    # Taken first, so that what is written while the answers travel does not count as lag.
    await _progress(venue.risk)
    heads = venue.heads()
    answers = await asyncio.gather(*map(_progress, venue.links.values()))
    return GetStatusResponse(
        services=[
            ServiceStatus(
                service=link.log,
                serving=progress is not None,
                position=link.positions.get(link.log, 0),
                lag=sum(max(0, heads.get(log, 0) - read) for log, read in link.positions.items()),
                time_ns=progress.time_ns if progress else 0,
            )
            for link, progress in zip(venue.links.values(), answers, strict=True)
        ]
    )


async def _progress(link: Link) -> Progress | None:
    try:
        async with asyncio.timeout(_ANSWER_S):
            return await link.wind() if link.connected else None
    except (TimeoutError, CallError):
        return None
