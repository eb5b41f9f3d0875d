"""One instrument's live view, kept from the market data feed and shared by everyone who is looking at it."""

import asyncio
import json
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import Any, Final

from kaisho.errors import CallFailed, KaishoError
from kaisho.feed import BookLevel, Feed, LiveBook
from kaisho.v1.feed_pb2 import Candle, Candles, PublicTrade
from kaisho.v1.market_data_pb2 import GetMarketRequest, ListTradesRequest
from kaisho_console.gateway_client import GatewayClient, plain

DEPTH: Final = 25
RECENT_TRADES: Final = 60
FRAME_S: Final = 0.2
# Snapshots are read this often as well, which fills any gap and rolls the ticker over to a new day.
REFRESH_S: Final = 5
RETRY_S: Final = 1
_LATEST_CANDLES: Final = 3
_PARTS: Final = ("status", "ticker", "prices")


class LiveView:
    """Each frame is whole, so a slow viewer skips frames and nothing queues for it."""

    def __init__(self, symbol: str, nats_url: str, gateway: GatewayClient) -> None:
        self._symbol = symbol
        self._nats_url = nats_url
        self._gateway = gateway
        self._parts: dict[str, Any] = {}
        self._instrument: dict[str, Any] = {}
        self._trades: dict[int, PublicTrade] = {}
        self._candles: dict[str, dict[int, Candle]] = {}
        # Rises with each correction, which may change candles that frames no longer carry.
        self._revision = 0
        self._frame = ""
        self._framed = asyncio.Event()
        self.viewers = 0

    async def frame_after(self, last: str) -> str:
        while self._frame == last:
            await self._framed.wait()
        return self._frame

    async def run(self) -> None:
        while True:
            try:
                await self._follow()
            except* KaishoError as failures:
                self._publish({"error": str(failures.exceptions[0])})
            await asyncio.sleep(RETRY_S)

    async def _follow(self) -> None:
        async with AsyncExitStack() as stack:
            feed = await stack.enter_async_context(Feed(self._nats_url, self._gateway))
            channels = {
                channel: await stack.enter_async_context(feed.subscribe(channel, self._symbol))
                for channel in (*_PARTS, "trades", "candles")
            }
            book = await feed.book(self._symbol)
            await self._refresh()
            async with asyncio.TaskGroup() as tasks:
                for channel, messages in channels.items():
                    tasks.create_task(self._listen(channel, messages))
                tasks.create_task(self._keep_refreshing())
                while True:
                    self._publish(self._frame_fields(book))
                    await asyncio.sleep(FRAME_S)

    async def _listen(self, channel: str, messages: AsyncIterator[tuple[str, Any]]) -> None:
        async for _, message in messages:
            if channel == "trades":
                self._revision += any(trade.cancel_time_ns for trade in message.trades)
                self._add_trades(message.trades[-RECENT_TRADES:])
            elif channel == "candles":
                self._add_candles(message)
            else:
                self._replace(channel, message)

    async def _keep_refreshing(self) -> None:
        while True:
            await asyncio.sleep(REFRESH_S)
            await self._refresh()

    async def _refresh(self) -> None:
        market = await self._gateway.call(GetMarketRequest(symbol=self._symbol))
        self._instrument = plain(market.instrument)
        for part in _PARTS:
            self._replace(part, getattr(market, part))
        # History can be down while the market is up.
        with suppress(CallFailed):
            request = ListTradesRequest(symbol=self._symbol, newest_first=True, page_size=RECENT_TRADES)
            self._add_trades((await self._gateway.call(request)).trades)

    def _replace(self, part: str, message: Any) -> None:
        if part not in self._parts or message.sequence >= self._parts[part].sequence:
            self._parts[part] = message

    def _add_trades(self, trades: Iterable[PublicTrade]) -> None:
        for trade in trades:
            if trade.cancel_time_ns or trade.trade_id not in self._trades:
                self._trades[trade.trade_id] = trade
        self._trades = dict(sorted(self._trades.items(), reverse=True)[:RECENT_TRADES])

    def _add_candles(self, message: Candles) -> None:
        for candle in message.candles:
            latest = self._candles.setdefault(candle.interval, {})
            latest[candle.start_time_ns] = candle
            if len(latest) > _LATEST_CANDLES:
                del latest[min(latest)]

    def _frame_fields(self, book: LiveBook) -> dict[str, Any]:
        return {
            "instrument": self._instrument,
            **{part: plain(message) for part, message in self._parts.items()},
            "bids": _levels(book.bids(DEPTH)),
            "asks": _levels(book.asks(DEPTH)),
            "stale": book.stale,
            "trades": list(map(plain, self._trades.values())),
            "candles": [plain(candle) for latest in self._candles.values() for candle in latest.values()],
            "revision": self._revision,
        }

    def _publish(self, fields: dict[str, Any]) -> None:
        self._frame = json.dumps(fields, separators=(",", ":"))
        self._framed.set()
        self._framed = asyncio.Event()


class LiveViews:
    def __init__(self, nats_url: str, gateway: GatewayClient) -> None:
        self._nats_url = nats_url
        self._gateway = gateway
        self._running: dict[str, tuple[LiveView, asyncio.Task[None]]] = {}

    @property
    def viewers(self) -> int:
        return sum(view.viewers for view, _ in self._running.values())

    @asynccontextmanager
    async def view(self, symbol: str) -> AsyncIterator[LiveView]:
        """A view runs for as long as it has a viewer."""
        if symbol not in self._running:
            view = LiveView(symbol, self._nats_url, self._gateway)
            self._running[symbol] = view, asyncio.create_task(view.run())
        view, task = self._running[symbol]
        view.viewers += 1
        try:
            yield view
        finally:
            view.viewers -= 1
            if not view.viewers:
                del self._running[symbol]
                task.cancel()
                await asyncio.wait([task])


def _levels(levels: Iterable[BookLevel]) -> list[tuple[str, str]]:
    return [(f"{price:f}", f"{quantity:f}") for price, quantity in levels]
