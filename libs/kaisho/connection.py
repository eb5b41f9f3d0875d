"""The connection to a venue: its gateways, the key, and when to try again."""

import random
import threading
import time
import uuid
import weakref
from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any, Final

import grpc
from google.protobuf.message import Message

from kaisho.errors import CallFailed
from kaisho.routes import Route, route_of

# A key, or a way to choose one for each call.
Key = str | Callable[[Route], str]

_TRANSIENT: Final = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED, grpc.StatusCode.RESOURCE_EXHAUSTED)
_FIRST_PAUSE_S: Final = 0.02
_LONGEST_PAUSE_S: Final = 0.5
_OPTIONS: Final = (
    ("grpc.max_receive_message_length", 64 << 20),
    # Pings find a gateway that has frozen, or a route that has gone, without closing the socket.
    ("grpc.keepalive_time_ms", 2_000),
    ("grpc.keepalive_timeout_ms", 4_000),
    ("grpc.http2.ping_timeout_ms", 4_000),
    ("grpc.http2.max_pings_without_data", 0),
    # gRPC's own back-off grows to two minutes, and by default is shared by every channel to an address.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.use_local_subchannel_pool", 1),
    # Despite its name, this is how long a new connection may take. A frozen gateway accepts one, and says nothing.
    ("grpc.min_reconnect_backoff_ms", 3_000),
)


class _Line:
    """A channel to one address, which closes once no call or stream has a use for it."""

    def __init__(self, address: str, credentials: grpc.ChannelCredentials | None) -> None:
        # A proxy named in the environment cannot reach this machine's loopback.
        local = address.startswith(("127.", "localhost:", "[::1]:"))
        options = (*_OPTIONS, ("grpc.enable_http_proxy", int(not local)))
        if credentials is None:
            self.channel = grpc.insecure_channel(address, options)
        else:
            self.channel = grpc.secure_channel(address, credentials, options)
        weakref.finalize(self, self.channel.close).atexit = False


class Connection:
    """Safe to share between threads."""

    def __init__(
        self,
        address: str | Sequence[str],
        key: Key,
        *,
        tls: bool | str | Path = False,
        timeout_s: float = 60,
        retry_s: float = 30,
        connect_s: float | None = None,
    ) -> None:
        addresses = [each.strip() for each in address.split(",")] if isinstance(address, str) else list(address)
        if not addresses or not all(addresses):
            raise ValueError("Give the venue's address, as HOST:PORT.")
        self.closed = threading.Event()
        self.timeout_s = timeout_s
        self._key = key
        self._retry_s = retry_s
        self._retry_limit_s = retry_s if connect_s is None else connect_s
        self._credentials = _credentials(tls)
        self._address_count = len(addresses)
        self._addresses = cycle(addresses)
        self._changing = threading.Lock()
        self._line = _Line(next(self._addresses), self._credentials)
        self._lines_in_use = weakref.WeakSet([self._line])

    def call(self, request: Message) -> Any:
        route = route_of(request)
        if route.method.client_streaming or route.method.server_streaming:
            raise TypeError(f"{route.method.name} is a stream; use `stream` or `pipeline`.")
        metadata = (*self._metadata(route), ("kaisho-request-id", uuid.uuid4().hex))
        retries = self.retries()
        while True:
            method = retries.channel().unary_unary(
                route.path, route.request.SerializeToString, route.response.FromString
            )
            try:
                response = method(request, timeout=self.timeout_s, metadata=metadata)
            except grpc.RpcError as error:
                retries.pause(error)
            else:
                retries.succeeded()
                return response

    def open(self, channel: grpc.Channel, route: Route, requests: Any) -> Any:
        """Start a stream of responses, to one request or to an iterator of them."""
        kind: Any = channel.stream_stream if route.method.client_streaming else channel.unary_stream
        method = kind(route.path, route.request.SerializeToString, route.response.FromString)
        return method(requests, metadata=self._metadata(route))

    def retries(self) -> "Retries":
        return Retries(self)

    def close(self) -> None:
        with self._changing:
            self.closed.set()
        for line in list(self._lines_in_use):
            line.channel.close()

    def _move_on(self, failed: _Line, failure: CallFailed) -> None:
        """To the next address. A sole one is dialled afresh, since a load balancer may then choose another gateway."""
        if self._address_count == 1 and failure.code != grpc.StatusCode.UNAVAILABLE:
            return
        with self._changing:
            if self._line is failed and not self.closed.is_set():
                self._line = _Line(next(self._addresses), self._credentials)
                self._lines_in_use.add(self._line)

    def _metadata(self, route: Route) -> tuple[tuple[str, str], ...]:
        key = (self._key if isinstance(self._key, str) else self._key(route)).strip()
        if not (key.isascii() and key.isprintable()):
            raise CallFailed(grpc.StatusCode.UNAUTHENTICATED, "The API key has characters that no key has.")
        return (("authorization", f"Bearer {key}"),)


class Retries:
    """One call's or stream's run of failures. It moves on to the next gateway at each, until the retry limit."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._tried = connection._line
        self._failures = 0
        self._since_s = 0.0

    def channel(self) -> grpc.Channel:
        if self._connection.closed.is_set():
            raise closed()
        self._tried = self._connection._line
        return self._tried.channel

    def succeeded(self) -> None:
        self._failures = 0
        self._connection._retry_limit_s = self._connection._retry_s

    def pause(self, error: grpc.RpcError | CallFailed) -> None:
        """Wait until it is time to try again, or raise if that would not help."""
        connection = self._connection
        failure = error if isinstance(error, CallFailed) else failure_of(error)
        if connection.closed.is_set():
            raise closed() from None
        if not is_transient(failure):
            raise failure from None
        if not self._failures:
            self._since_s = time.monotonic()
        self._failures += 1
        connection._move_on(self._tried, failure)
        rounds, untried = divmod(self._failures, connection._address_count)
        if not untried and time.monotonic() - self._since_s >= connection._retry_limit_s:
            self._failures = 0
            raise failure from None
        # Jitter keeps many clients from coming back in step.
        connection.closed.wait(min(_FIRST_PAUSE_S * 2 ** min(rounds, 10), _LONGEST_PAUSE_S) * random.uniform(0.5, 1))


def failure_of(error: grpc.RpcError) -> CallFailed:
    return CallFailed(error.code(), error.details() or "")


def is_transient(failure: CallFailed) -> bool:
    # gRPC reports an oversized message under the same code as a gateway that is pushing back.
    return failure.code in _TRANSIENT and "larger than max" not in failure.details


def closed() -> CallFailed:
    return CallFailed(grpc.StatusCode.CANCELLED, "The client is closed.")


def ended() -> CallFailed:
    return CallFailed(grpc.StatusCode.UNAVAILABLE, "The gateway ended the stream.")


def _credentials(tls: bool | str | Path) -> grpc.ChannelCredentials | None:
    if tls is False:
        return None
    return grpc.ssl_channel_credentials(None if tls is True else Path(tls).read_bytes())
