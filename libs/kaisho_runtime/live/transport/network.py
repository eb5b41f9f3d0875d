"""gRPC listeners and channels, set up alike in every process."""

import hmac
import ipaddress
from pathlib import Path
from typing import Any, Final

import grpc

from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings

MAX_LINK_MESSAGE_BYTES: Final = 256 << 20

_SHARED: Final = (
    ("grpc.max_receive_message_length", MAX_LINK_MESSAGE_BYTES),
    # gRPC's own threads answer pings, however busy Python is. The last of these is a minute by default.
    ("grpc.keepalive_time_ms", 1_000),
    ("grpc.keepalive_timeout_ms", 3_000),
    ("grpc.http2.ping_timeout_ms", 3_000),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.max_pings_without_data", 0),
)
LINK_SERVER_OPTIONS: Final = (
    *_SHARED,
    # Otherwise a second server binds a taken port, and the two share its calls.
    ("grpc.so_reuseport", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 500),
)
LINK_CHANNEL_OPTIONS: Final = (
    *_SHARED,
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 250),
    # A replaced pod has a new address. By default gRPC looks a name up every 30 s, and waits 20 s on a dead address.
    ("grpc.dns_min_time_between_resolutions_ms", 500),
    ("grpc.min_reconnect_backoff_ms", 3_000),
    ("grpc.enable_http_proxy", 0),
    ("grpc.enable_retries", 0),
)


def is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def bind(server: grpc.aio.Server, settings: Settings) -> None:
    """Listen on KAISHO_LISTEN: with TLS if there is a certificate, and beyond loopback without it only if told to."""
    address = settings.listen
    secure = bool(settings.option("tls_cert") or settings.option("tls_key"))
    if not (secure or is_loopback(address) or settings.flag("allow_plaintext")):
        raise Malformed(
            f"{address} can be reached from other machines. Give --tls-cert and --tls-key, or --allow-plaintext."
        )
    try:
        if secure:
            pair = _pem(settings, "tls_key"), _pem(settings, "tls_cert")
            server.add_secure_port(address, grpc.ssl_server_credentials([pair]))
        else:
            server.add_insecure_port(address)
    except RuntimeError:
        also = ", or the TLS key and certificate are not a pair" if secure else ""
        raise Fatal(
            f"Cannot listen on {address}: the port is taken or the address is not this machine's{also}."
        ) from None


def link_channel(address: str, settings: Settings) -> grpc.aio.Channel:
    """A channel to a service's LinkService, with TLS if KAISHO_TLS_AUTHORITY names who signs their certificates."""
    if settings.option("tls_authority"):
        credentials = grpc.ssl_channel_credentials(_pem(settings, "tls_authority"))
        return grpc.aio.secure_channel(address, credentials, LINK_CHANNEL_OPTIONS)
    return grpc.aio.insecure_channel(address, LINK_CHANNEL_OPTIONS)


def link_metadata(settings: Settings) -> tuple[tuple[str, str], ...]:
    """What every LinkService call must carry."""
    return (("authorization", f"Bearer {settings.token}"),)


async def check_token(context: "grpc.aio.ServicerContext[Any, Any]", token: str) -> None:
    """End a call that does not carry `link_metadata`."""
    shown = next((value for key, value in context.invocation_metadata() or () if key == "authorization"), "")
    if not hmac.compare_digest(str(shown).encode(), f"Bearer {token}".encode()):
        await context.abort(grpc.StatusCode.UNAUTHENTICATED, "Only the venue's own processes may call this.")


def _pem(settings: Settings, name: str) -> bytes:
    path = settings.required(name)
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise Malformed(f"Cannot read {path}: {error.strerror}.") from None
