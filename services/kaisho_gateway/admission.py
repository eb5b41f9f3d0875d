"""The checks that every request passes before any service sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

from google.protobuf.message import DecodeError
from grpc import StatusCode

from kaisho.internal.log_pb2 import Request
from kaisho.routes import Route
from kaisho.spelling import enum_word
from kaisho.v1.options_pb2 import Scope
from kaisho_gateway import ownership
from kaisho_gateway.access_cache import AccessCache, Caller
from kaisho_gateway.bootstrap_keys import SECRET_PREFIX
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import MAX_REQUEST_ID_LENGTH
from kaisho_gateway.router import Router

_SECRET_MARK: Final = SECRET_PREFIX.encode()


@dataclass(slots=True)
class Call:
    """A call whose key has the scope for it."""

    route: Route
    caller: Caller
    metadata: Mapping[str, Any]


class Admission:
    def __init__(self, access: AccessCache, router: Router) -> None:
        # While set, every new call fails with it.
        self.closed: CallError | None = CallError(StatusCode.UNAVAILABLE, "The venue is starting.")
        self._access = access
        self._router = router

    async def admit(self, route: Route, metadata: Mapping[str, Any]) -> Call:
        self.check_open()
        caller = await self._access.authenticate(metadata.get("authorization", ""))
        if caller.scopes.isdisjoint(route.call.scopes):
            needed = " or ".join(enum_word(Scope.DESCRIPTOR, scope) for scope in route.call.scopes)
            raise CallError(StatusCode.PERMISSION_DENIED, f"{route.method.name} needs a key with the {needed} scope.")
        return Call(route, caller, metadata)

    def check_open(self) -> None:
        if self.closed is not None:
            raise CallError(self.closed.code, str(self.closed))

    async def read(self, call: Call, payload: bytes) -> Any:
        """The request as a message. Services get the bytes, and count on their being well formed."""
        try:
            request = call.route.request.FromString(payload)
        except DecodeError:
            reason = f"The message is not a {call.route.request.DESCRIPTOR.name}."
            raise CallError(StatusCode.INVALID_ARGUMENT, reason) from None
        if _SECRET_MARK in payload:
            raise _stray_secret()
        if call.caller.member:
            await ownership.check(self._access, call.caller.member, call.route.request, payload)
        return request

    def envelope(self, call: Call, payload: bytes, client_id: str) -> Request:
        """The client's own request id is prefixed with the key and the call, so that no other can get its reply."""
        if len(client_id) > MAX_REQUEST_ID_LENGTH:
            reason = f"A request or batch id has at most {MAX_REQUEST_ID_LENGTH} characters, not {len(client_id)}."
            raise CallError(StatusCode.INVALID_ARGUMENT, reason)
        if SECRET_PREFIX in client_id:
            raise _stray_secret()
        caller, method = call.caller, call.route.method
        return Request(
            id=f"{caller.key_id}/{method.name}/{client_id}" if client_id else self._router.new_id(),
            type=method.input_type.full_name,
            payload=payload,
            actor=caller.key_id,
            member=caller.member,
        )


def _stray_secret() -> CallError:
    reason = "The request holds an API key's secret, which would be stored for ever. A key's id begins with 'key-'."
    return CallError(StatusCode.INVALID_ARGUMENT, reason)
