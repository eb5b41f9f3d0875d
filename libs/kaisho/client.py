"""The blocking client."""

import uuid
from collections.abc import Callable
from typing import Any, Self

import grpc
from google.protobuf.message import Message

from kaisho.errors import CallFailed
from kaisho.routes import Route, route_of


class Client:
    def __init__(self, address: str, key: str | Callable[[Route], str], *, timeout_s: float = 30) -> None:
        self._channel = grpc.insecure_channel(
            address, [("grpc.max_receive_message_length", 64 << 20), ("grpc.enable_http_proxy", 0)]
        )
        self._key = key
        self._timeout_s = timeout_s

    def call(self, request: Message) -> Any:
        """Make any unary call, and return its response. A refusal is in the response."""
        route = route_of(request)
        key = self._key if isinstance(self._key, str) else self._key(route)
        method = self._channel.unary_unary(route.path, route.request.SerializeToString, route.response.FromString)
        metadata = (("authorization", f"Bearer {key}"), ("kaisho-request-id", uuid.uuid4().hex))
        try:
            return method(request, timeout=self._timeout_s, metadata=metadata)
        except grpc.RpcError as error:
            raise CallFailed(error.code(), error.details() or "") from None

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
