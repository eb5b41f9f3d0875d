"""AdvanceClock: advancing every service's manual clock, one due instant at a time."""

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
from kaisho_gateway import operator_log
from kaisho_gateway.errors import CallError
from kaisho_gateway.router import Router
from kaisho_runtime import clock

# On the wall clock a busy venue is never idle. After this long, all that came before the call has been read.
_WALL_IDLE_WAIT_S: Final = 2.0
_MANUAL_IDLE_WAIT_S: Final = 120.0


class ManualClock:
    def __init__(self, router: Router) -> None:
        self._router = router
        self._one_at_a_time = asyncio.Lock()
        self._progress: dict[str, Progress] = {}

    async def advance(self, request: AdvanceClockRequest, call: Request) -> AdvanceClockResponse:
        async with self._one_at_a_time:
            await self._advance_services(self._router.clients, 0)
            target_ns = clock.target_of(request, await self._wait_until_idle())
            if isinstance(target_ns, Refusal):
                return AdvanceClockResponse(refusal=types_pb2.Refusal(rule=target_ns.rule, reason=target_ns.reason))
            if request.by_ns or request.to_time_ns:
                target_ns = await operator_log.record(self._router, call, target_ns)
                await self._advance_services(["risk"], 0)
            while target_ns and (step := clock.next_wind(await self._wait_until_idle(), target_ns)):
                await self._advance_services(*step)
            return AdvanceClockResponse(time_ns=max(each.time_ns for each in self._progress.values()))

    async def _advance_services(self, logs: Iterable[str], time_ns: int) -> None:
        heads = self._router.heads()
        for progress in await asyncio.gather(
            *(self._router.clients[log].advance_clock(time_ns, heads) for log in logs)
        ):
            self._progress[progress.log] = progress

    async def _wait_until_idle(self) -> list[Progress]:
        """Only the services with something left to read are asked again, and they answer once they have read it."""
        started_s = time.monotonic()
        while not clock.settled(services := list(self._progress.values())):
            waited_s = time.monotonic() - started_s
            if not self._progress["risk"].manual_clock and waited_s > _WALL_IDLE_WAIT_S:
                break
            if waited_s > _MANUAL_IDLE_WAIT_S:
                reason = f"The services were never all still in {_MANUAL_IDLE_WAIT_S:.0f} s. Pause trading to wind."
                raise CallError(StatusCode.ABORTED, reason)
            heads = self._router.heads()
            behind = [
                each.log for each in services if any(at < heads.get(log, 0) for log, at in each.positions.items())
            ]
            await self._advance_services(behind or self._router.clients, 0)
        return services
