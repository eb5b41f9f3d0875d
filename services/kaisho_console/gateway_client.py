"""The console's client of the public API."""

import asyncio
from contextvars import ContextVar
from typing import Any, Final

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from kaisho import Client
from kaisho.routes import route_of

TIMEOUT_S: Final = 5

_key: Final[ContextVar[str]] = ContextVar("key")


class GatewayClient:
    """One connection serves every key, so that a viewer's is held no longer than its call."""

    def __init__(self, address: str, key: str, tls_authority: str = "") -> None:
        self._own_key = key
        self._client = Client(address, lambda _: _key.get(), tls=tls_authority or False, timeout_s=TIMEOUT_S, retry_s=0)

    async def call(self, request: Message, key: str = "") -> Any:
        """With a viewer's key, or else the console's own."""
        assert route_of(request).read_only, "the console changes nothing"

        def call() -> Any:
            _key.set(key or self._own_key)
            return self._client.call(request)

        return await asyncio.to_thread(call)

    def close(self) -> None:
        self._client.close()


def plain(message: Message) -> dict[str, Any]:
    return MessageToDict(message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True)
