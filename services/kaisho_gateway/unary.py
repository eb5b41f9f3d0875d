"""Calls of one request and one response: on to the service that the proto names, or to one of the gateway's own."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import Any, Final

from google.protobuf.message import Message
from grpc import StatusCode

from kaisho.internal.log_pb2 import Request
from kaisho.routes import Route
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE, SCOPE_OPERATOR, SCOPE_TRADE
from kaisho.v1.trading_pb2 import CancelAllOrdersRequest, CancelOrderRequest
from kaisho.v1.types_pb2 import Refusal
from kaisho_gateway import actions
from kaisho_gateway.admission import Admission, Call
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_gateway.tail import Tail
from kaisho_gateway.venue import Venue
from kaisho_telemetry import Probe

OwnHandler = Callable[[Any, Request], Awaitable[Message]]

_CANCELS: Final = (CancelOrderRequest, CancelAllOrdersRequest)
_STAFF: Final = frozenset((SCOPE_OPERATOR, SCOPE_COMPLIANCE))


class Unary:
    def __init__(
        self,
        venue: Venue,
        admission: Admission,
        tail: Tail,
        own: Mapping[type[Message], OwnHandler],
        limits: Limits,
        probe: Probe,
    ) -> None:
        self._venue = venue
        self._admission = admission
        self._tail = tail
        self._own = own
        self._limits = limits
        self._probe = probe

    async def serve(self, call: Call, payload: bytes) -> bytes:
        route, caller = call.route, call.caller
        allowance = caller.cancel_calls if route.request in _CANCELS else caller.calls
        allowance.take_one()
        watched = self._probe.call(route.method.name, caller.key_id, call.metadata.get("traceparent", ""))
        code, refusal = StatusCode.CANCELLED, None
        try:
            request = await self._admission.read(call, payload)
            envelope = self._admission.envelope(call, payload, call.metadata.get("kaisho-request-id", ""))
            if watched.trace:
                envelope.trace = watched.trace
            if route.read_only:
                answer = await self._query(route, request, envelope)
            else:
                answer, refusal = await self._command(route, request, envelope)
            code = StatusCode.OK
            return answer
        except CallError as error:
            code = error.code
            raise
        finally:
            allowance.release(1)
            watched.end(code.name, refusals={refusal.rule: 1} if refusal else None)

    async def _query(self, route: Route, request: Message, envelope: Request) -> bytes:
        if route.request in self._own:
            return (await self._own[route.request](request, envelope)).SerializeToString()
        answer = await self._venue.ask(route.call.owner, envelope)
        return await self._venue.ask(route.call.then, envelope) if route.call.then else answer

    async def _command(self, route: Route, request: Message, envelope: Request) -> tuple[bytes, Refusal | None]:
        venue, owner = self._venue, route.call.owner
        by_staff = not envelope.member and not _STAFF.isdisjoint(route.call.scopes)
        if route.request in self._own:
            answer = (await self._own[route.request](request, envelope)).SerializeToString()
        else:
            self._check_backlog(route)
            # Risk's own log shows the calls that it answers.
            if by_staff and owner != "risk":
                await actions.note(venue, envelope)
            answer = await venue.command(owner, envelope)
        refusal = _refusal_in(route, answer)
        # The command is done whatever becomes of these, so its answer must not be lost to them.
        with suppress(CallError):
            if by_staff and refusal:
                await actions.note_refusal(venue, envelope, refusal)
            elif by_staff:
                # A key that was just revoked must fail on the very next call.
                await self._tail.reach(venue.risk.positions["risk"])
        if route.call.then and not refusal:
            answer = await venue.ask(route.call.then, envelope)
        return answer, refusal

    def _check_backlog(self, route: Route) -> None:
        """Only members' new business is turned away: cancels, prices and the operator's calls are how overload ends."""
        link = self._venue.links[route.call.owner]
        if link.backlog >= self._limits.backlog and SCOPE_TRADE in route.call.scopes and route.request not in _CANCELS:
            reason = f"The {link.log} service has {link.backlog:,} instructions waiting. Cancels are still accepted."
            raise CallError(StatusCode.RESOURCE_EXHAUSTED, reason, retry_ms=100)


def _refusal_in(route: Route, answer: bytes) -> Refusal | None:
    if "refusal" not in route.method.output_type.fields_by_name:
        return None
    response: Any = route.response.FromString(answer)
    return response.refusal if response.HasField("refusal") else None
