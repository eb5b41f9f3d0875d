"""Unary calls, which go to the service that the proto names or to one of the gateway's own handlers."""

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
from kaisho_gateway import operator_log
from kaisho_gateway.admission import Admission, Call
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_gateway.risk_log import RiskLogReader
from kaisho_gateway.router import Router
from kaisho_telemetry import Probe

OwnHandler = Callable[[Any, Request], Awaitable[Message]]

_CANCELS: Final = (CancelOrderRequest, CancelAllOrdersRequest)
_STAFF: Final = frozenset((SCOPE_OPERATOR, SCOPE_COMPLIANCE))


class UnaryCalls:
    def __init__(
        self,
        router: Router,
        admission: Admission,
        risk_log: RiskLogReader,
        own: Mapping[type[Message], OwnHandler],
        limits: Limits,
        probe: Probe,
    ) -> None:
        self._router = router
        self._admission = admission
        self._risk_log = risk_log
        self._own = own
        self._limits = limits
        self._probe = probe

    async def serve(self, call: Call, payload: bytes) -> bytes:
        route, caller = call.route, call.caller
        limiter = caller.cancel_calls if route.request in _CANCELS else caller.calls
        limiter.take_one()
        call_probe = self._probe.call(route.method.name, caller.key_id, call.metadata.get("traceparent", ""))
        code, refusal = StatusCode.CANCELLED, None
        try:
            request = await self._admission.read(call, payload)
            envelope = self._admission.envelope(call, payload, call.metadata.get("kaisho-request-id", ""))
            if call_probe.trace:
                envelope.trace = call_probe.trace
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
            limiter.release(1)
            call_probe.end(code.name, refusals={refusal.rule: 1} if refusal else None)

    async def _query(self, route: Route, request: Message, envelope: Request) -> bytes:
        if route.request in self._own:
            return (await self._own[route.request](request, envelope)).SerializeToString()
        answer = await self._router.ask(route.call.owner, envelope)
        return await self._router.ask(route.call.then, envelope) if route.call.then else answer

    async def _command(self, route: Route, request: Message, envelope: Request) -> tuple[bytes, Refusal | None]:
        router, owner = self._router, route.call.owner
        by_staff = not envelope.member and not _STAFF.isdisjoint(route.call.scopes)
        if route.request in self._own:
            answer = (await self._own[route.request](request, envelope)).SerializeToString()
        else:
            self._check_backlog(route)
            # Risk's own log shows the calls that it answers.
            if by_staff and owner != "risk":
                await operator_log.record(router, envelope)
            answer = await router.command(owner, envelope)
        refusal = _refusal_in(route, answer)
        # The command is done whatever becomes of these, so its answer must not be lost to them.
        with suppress(CallError):
            if by_staff and refusal:
                await operator_log.record_refusal(router, envelope, refusal)
            elif by_staff:
                # A key that was just revoked must fail on the very next call.
                await self._risk_log.reach(router.risk.positions["risk"])
        if route.call.then and not refusal:
            answer = await router.ask(route.call.then, envelope)
        return answer, refusal

    def _check_backlog(self, route: Route) -> None:
        """Only members' new business is turned away: cancels, prices and the operator's calls are how overload ends."""
        client = self._router.clients[route.call.owner]
        if (
            client.backlog >= self._limits.backlog
            and SCOPE_TRADE in route.call.scopes
            and route.request not in _CANCELS
        ):
            reason = (
                f"The {client.log} service has {client.backlog:,} instructions waiting. Cancels are still accepted."
            )
            raise CallError(StatusCode.RESOURCE_EXHAUSTED, reason, retry_ms=100)


def _refusal_in(route: Route, answer: bytes) -> Refusal | None:
    if "refusal" not in route.method.output_type.fields_by_name:
        return None
    response: Any = route.response.FromString(answer)
    return response.refusal if response.HasField("refusal") else None
