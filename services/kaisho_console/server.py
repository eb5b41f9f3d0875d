"""Serves the console's files and its API."""

import asyncio
from dataclasses import dataclass, field
from ipaddress import ip_address
from pathlib import Path
from typing import Final

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from grpc import StatusCode

from kaisho.errors import CallFailed
from kaisho_console.api import Api
from kaisho_console.gateway_client import GatewayClient
from kaisho_console.live_view import LiveViews
from kaisho_domain.refusals import Malformed

STATIC: Final = Path(__file__).parent / "static"
HEADERS: Final = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# Spelled out, since some systems' own tables would call a script plain text.
_TYPES: Final = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_STATUSES: Final = {
    StatusCode.INVALID_ARGUMENT: 400,
    StatusCode.UNAUTHENTICATED: 401,
    StatusCode.PERMISSION_DENIED: 403,
    StatusCode.NOT_FOUND: 404,
    StatusCode.FAILED_PRECONDITION: 409,
    StatusCode.RESOURCE_EXHAUSTED: 429,
}


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    # The gateway, and a key that reads markets and reaches no accounts.
    address: str
    key: str = field(repr=False)
    # The public market-data login.
    nats_url: str = field(repr=False)
    # The certificate to trust, if the gateway serves TLS.
    tls_authority: str = ""


async def serve(settings: Settings) -> None:
    """Run until cancelled. A taken port raises OSError."""
    gateway = GatewayClient(settings.address, settings.key, settings.tls_authority)
    application = web.Application(middlewares=[_guard(_is_loopback(settings.host))])
    application.on_response_prepare.append(_add_headers)
    application.add_routes(Api(gateway, LiveViews(settings.nats_url, gateway)).routes())
    application.router.add_get("/healthz", _fixed(b"ok\n", "text/plain"))
    for path in STATIC.iterdir():
        if path.suffix in _TYPES:
            name = "" if path.name == "index.html" else path.name
            application.router.add_get(f"/{name}", _fixed(path.read_bytes(), _TYPES[path.suffix]))
    runner = web.AppRunner(application, access_log=None, handler_cancellation=True, shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.TCPSite(runner, settings.host, settings.port).start()
        await asyncio.Event().wait()
    finally:
        await runner.cleanup()
        gateway.close()


def _guard(local: bool) -> Middleware:
    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        # Another site's page could otherwise point its own name at this machine, and read the console.
        if local and not _is_loopback(request.host if request.host.endswith("]") else request.host.rsplit(":", 1)[0]):
            return web.json_response({"error": "Open the console as localhost, or by its address."}, status=421)
        try:
            return await handler(request)
        except Malformed as error:
            return web.json_response({"error": str(error)}, status=400)
        except CallFailed as error:
            if error.code not in _STATUSES:
                return web.json_response({"error": f"The venue does not answer ({error.code.name})."}, status=503)
            return web.json_response({"error": error.details}, status=_STATUSES[error.code])

    return guard


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _fixed(body: bytes, content_type: str) -> Handler:
    async def handler(_: web.Request) -> web.Response:
        return web.Response(body=body, content_type=content_type, charset="utf-8")

    return handler


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
