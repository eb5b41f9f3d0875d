"""A gRPC handler for every public call. Messages stay bytes on their way in and out."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import Message

from kaisho.routes import Route, routes
from kaisho.v1.trading_pb2 import TradeRequest
from kaisho_gateway.admission import Admission, Call
from kaisho_gateway.errors import CallError
from kaisho_gateway.event_streams import EventStream
from kaisho_gateway.trade_stream import TradeStream
from kaisho_gateway.unary import UnaryCalls
from kaisho_telemetry import Probe

# It takes the call, the request's bytes (for Trade, their stream) and gRPC's context.
_Serve = Callable[[Call, Any, Any], Awaitable[bytes | None]]


class Handlers:
    def __init__(
        self,
        admission: Admission,
        unary: UnaryCalls,
        streams: Mapping[type[Message], EventStream],
        trade: Callable[[Call], TradeStream],
        probe: Probe,
    ) -> None:
        self._admission = admission
        self._unary = unary
        self._streams = streams
        self._trade = trade
        self._probe = probe

    def add_to(self, server: grpc.aio.Server) -> list[str]:
        """Returns the names of the services."""
        services: dict[str, dict[str, Any]] = {}
        for route in routes().values():
            services.setdefault(route.method.containing_service.full_name, {})[route.method.name] = self._handler(route)
        server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(*each) for each in services.items()])
        return list(services)

    def _handler(self, route: Route) -> Any:
        if route.request is TradeRequest:
            return grpc.stream_stream_rpc_method_handler(partial(self._guarded, route, self._serve_trade))
        if route.request in self._streams:
            return grpc.unary_stream_rpc_method_handler(partial(self._guarded, route, self._serve_events))
        assert not route.method.client_streaming and not route.method.server_streaming, f"{route.path} has no handler"
        return grpc.unary_unary_rpc_method_handler(partial(self._guarded, route, self._serve_unary))

    async def _guarded(self, route: Route, serve: _Serve, request: Any, context: Any) -> bytes | None:
        call = None
        try:
            call = await self._admission.admit(route, dict(context.invocation_metadata()))
            return await serve(call, request, context)
        except CallError as error:
            if call is None:
                self._probe.call(route.method.name, "", "").end(error.code.name)
            pushback = (("grpc-retry-pushback-ms", str(error.retry_ms)),) if error.retry_ms else ()
            context.set_code(error.code)
            context.set_details(str(error))
            context.set_trailing_metadata(pushback)
            return None if route.method.server_streaming else b""

    async def _serve_unary(self, call: Call, payload: bytes, _: Any) -> bytes:
        return await self._unary.serve(call, payload)

    async def _serve_trade(self, call: Call, _: Any, context: Any) -> None:
        _count_opening(call)
        await self._trade(call).serve(context)

    async def _serve_events(self, call: Call, payload: bytes, context: Any) -> None:
        _count_opening(call)
        await self._streams[call.route.request].serve(call, await self._admission.read(call, payload), context)


def _count_opening(call: Call) -> None:
    call.caller.calls.take_one()
    call.caller.calls.release(1)
