"""What the page asks of its server. These paths are the page's own, and no part of the public promise."""

from contextlib import suppress
from typing import Final

from aiohttp import web
from grpc import StatusCode

from kaisho.errors import CallFailed
from kaisho.v1.margin_pb2 import ListAccountsAtRiskRequest
from kaisho.v1.market_data_pb2 import ListCandlesRequest, ListPriceHistoryRequest, ListTickersRequest
from kaisho.v1.operator_pb2 import ListInstrumentsRequest
from kaisho.v1.surveillance_pb2 import ListAlertsRequest
from kaisho.v1.venue_pb2 import GetStatusRequest, GetVenueRequest
from kaisho_console.gateway_client import GatewayClient, plain
from kaisho_console.live_view import LiveViews
from kaisho_domain.refusals import checked_name

MAX_VIEWERS: Final = 100
MAX_KEY_LENGTH: Final = 256
_INSTRUMENTS: Final = 200
_CANDLES: Final = 180
_ROWS: Final = 20


class Api:
    def __init__(self, gateway: GatewayClient, views: LiveViews) -> None:
        self._gateway = gateway
        self._views = views

    def routes(self) -> list[web.RouteDef]:
        handlers = (self.venue, self.status, self.instruments, self.history, self.live, self.risk, self.alerts)
        return [web.get(f"/api/{handler.__name__}", handler, allow_head=False) for handler in handlers]

    async def venue(self, _: web.Request) -> web.Response:
        venue = await self._gateway.call(GetVenueRequest())
        venue.ClearField("rulebook")
        return web.json_response(plain(venue))

    async def status(self, _: web.Request) -> web.Response:
        return web.json_response(plain(await self._gateway.call(GetStatusRequest())))

    async def instruments(self, request: web.Request) -> web.Response:
        """Those that have traded come first, so that a venue of thousands shows its live ones."""
        search = request.query.get("search", "").strip()
        found = await self._gateway.call(ListInstrumentsRequest(search=search, page_size=_INSTRUMENTS))
        traded = await self._gateway.call(ListTickersRequest(traded=True, page_size=_INSTRUMENTS))
        names = {each.symbol: each.name for each in found.instruments}
        tickers = {each.symbol: each for each in traded.tickers if each.symbol in names or not search}
        rows = [
            {"symbol": symbol, "name": names.get(symbol, ""), **(plain(tickers[symbol]) if symbol in tickers else {})}
            for symbol in dict.fromkeys([*tickers, *names])
        ]
        return web.json_response({"instruments": rows, "more": bool(found.next_page_token)})

    async def history(self, request: web.Request) -> web.Response:
        symbol, interval = _symbol(request), request.query.get("interval", "")
        candles = ListCandlesRequest(symbol=symbol, interval=interval, newest_first=True, page_size=_CANDLES)
        prices = ListPriceHistoryRequest(symbol=symbol, interval=interval, newest_first=True, page_size=_CANDLES)
        found = plain(await self._gateway.call(candles))
        found["prices"] = [] if interval == "1d" else plain(await self._gateway.call(prices))["prices"]
        return web.json_response(found)

    async def live(self, request: web.Request) -> web.StreamResponse:
        """Server-sent events, each a whole frame."""
        symbol = _symbol(request)
        if self._views.viewers >= MAX_VIEWERS:
            return web.json_response({"error": f"The console already has {MAX_VIEWERS} viewers."}, status=503)
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        async with self._views.view(symbol) as view:
            await response.prepare(request)
            frame = ""
            with suppress(ConnectionError):
                while True:
                    frame = await view.frame_after(frame)
                    await response.write(f"data: {frame}\n\n".encode())
        return response

    async def risk(self, request: web.Request) -> web.Response:
        asked = ListAccountsAtRiskRequest(limit=_ROWS)
        return web.json_response(plain(await self._gateway.call(asked, _viewer_key(request))))

    async def alerts(self, request: web.Request) -> web.Response:
        asked = ListAlertsRequest(newest_first=True, page_size=_ROWS)
        return web.json_response(plain(await self._gateway.call(asked, _viewer_key(request))))


def _symbol(request: web.Request) -> str:
    return checked_name(request.query.get("symbol", ""), "symbol")


def _viewer_key(request: web.Request) -> str:
    key = request.headers.get("Authorization", "").removeprefix("Bearer").strip()
    if not (0 < len(key) <= MAX_KEY_LENGTH and key.isascii() and key.isprintable()):
        raise CallFailed(StatusCode.UNAUTHENTICATED, "This needs an operator's or compliance key.")
    return key
