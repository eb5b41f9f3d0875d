"""AdvanceClock: winding every service's manual clock, an instant at a time."""

import asyncio
import time
from collections.abc import Iterable
from typing import Final

from grpc import StatusCode

from kaisho.internal.link_pb2 import Progress
from kaisho.internal.log_pb2 import Request
from kaisho.v1 import types_pb2
from kaisho.v1.venue_pb2 import AdvanceClockRequest, AdvanceClockResponse
from kaisho_domain.refusals import Refusal
from kaisho_gateway import actions
from kaisho_gateway.errors import CallError
from kaisho_gateway.venue import Venue
from kaisho_runtime import clock

# On the wall's clock a busy venue is never still. By then, all that came before the call has long been read.
_WALL_SETTLING_S: Final = 2.0
_MANUAL_SETTLING_S: Final = 120.0


class Winder:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._one_at_a_time = asyncio.Lock()
        self._progress: dict[str, Progress] = {}

    async def advance(self, request: AdvanceClockRequest, call: Request) -> AdvanceClockResponse:
        async with self._one_at_a_time:
            await self._wind(self._venue.links, 0)
            target_ns = clock.target_of(request, await self._settle())
            if isinstance(target_ns, Refusal):
                return AdvanceClockResponse(refusal=types_pb2.Refusal(rule=target_ns.rule, reason=target_ns.reason))
            if request.by_ns or request.to_time_ns:
                target_ns = await actions.note(self._venue, call, target_ns)
                await self._wind(["risk"], 0)
            while target_ns and (wind := clock.next_wind(await self._settle(), target_ns)):
                await self._wind(*wind)
            return AdvanceClockResponse(time_ns=max(each.time_ns for each in self._progress.values()))

    async def _wind(self, logs: Iterable[str], time_ns: int) -> None:
        heads = self._venue.heads()
        for progress in await asyncio.gather(*(self._venue.links[log].wind(time_ns, heads) for log in logs)):
            self._progress[progress.log] = progress

    async def _settle(self) -> list[Progress]:
        """Only the services with something left to read are asked again, and they answer once they have read it."""
        started_s = time.monotonic()
        while not clock.settled(services := list(self._progress.values())):
            waited_s = time.monotonic() - started_s
            if not self._progress["risk"].manual_clock and waited_s > _WALL_SETTLING_S:
                break
            if waited_s > _MANUAL_SETTLING_S:
                reason = f"The services were never all still in {_MANUAL_SETTLING_S:.0f} s. Pause trading to wind."
                raise CallError(StatusCode.ABORTED, reason)
            heads = self._venue.heads()
            behind = [
                each.log for each in services if any(at < heads.get(log, 0) for log, at in each.positions.items())
            ]
            await self._wind(behind or self._venue.links, 0)
        return services
