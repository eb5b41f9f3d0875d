"""The snapshot queries that a subscriber starts from, or goes back to after a gap."""

import re
from dataclasses import dataclass
from typing import Final

from kaisho.v1.feed_pb2 import Ticker
from kaisho.v1.market_data_pb2 import (
    GetBookRequest,
    GetBookResponse,
    GetMarketRequest,
    GetMarketResponse,
    Level,
    ListRestingOrdersRequest,
    ListRestingOrdersResponse,
    ListTickersRequest,
    ListTickersResponse,
    RestingOrder,
)
from kaisho_domain import wire
from kaisho_domain.money import optional_text, text
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_marketdata.books import Ladder, OrderBooks, Resting
from kaisho_marketdata.listings import Listings
from kaisho_marketdata.prices import Prices
from kaisho_marketdata.publisher import Publisher
from kaisho_marketdata.status import Statuses
from kaisho_marketdata.trades import TradePublisher
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, page_size

# Both sides at this depth fit gRPC's default limit of 4 MiB, however long the numbers.
MAX_DEPTH: Final = 25_000
MAX_FROZEN_BOOKS: Final = 64
MAX_FROZEN_ORDERS: Final = 4_000_000

_TOKEN: Final = re.compile(r"([0-9]{1,19})-([0-9]{1,19})")


@dataclass(frozen=True)
class _FrozenBook:
    """A book that is being read page by page. It is not state: a reader that loses it starts again."""

    orders: list[Resting]
    levels_sequence: int


class SnapshotQueries:
    def __init__(
        self,
        core: Core,
        publisher: Publisher,
        listings: Listings,
        books: OrderBooks,
        trades: TradePublisher,
        statuses: Statuses,
        prices: Prices,
    ) -> None:
        self._core = core
        self._publisher = publisher
        self._listings = listings
        self._books = books
        self._trades = trades
        self._statuses = statuses
        self._prices = prices
        # By symbol and sequence, the least recently read first.
        self._frozen: dict[tuple[str, int], _FrozenBook] = {}
        core.query(GetBookRequest, self._book)
        core.query(ListRestingOrdersRequest, self._resting_orders)
        core.query(GetMarketRequest, self._market)
        core.query(ListTickersRequest, self._tickers)

    def _book(self, request: GetBookRequest) -> GetBookResponse:
        symbol = self._listings.known(request.symbol).instrument.symbol
        book = self._books.book(symbol)
        depth = min(request.depth or MAX_DEPTH, MAX_DEPTH)
        return GetBookResponse(
            state=self._statuses.message(symbol).state,
            bids=_levels(book.bids, depth),
            asks=_levels(book.asks, depth),
            last=optional_text(self._trades.last(symbol)),
            sequence=self._publisher.sequence("levels", symbol),
            truncated=max(len(book.bids), len(book.asks)) > depth,
        )

    def _resting_orders(self, request: ListRestingOrdersRequest) -> ListRestingOrdersResponse:
        symbol = self._listings.known(request.symbol).instrument.symbol
        size = page_size(request)
        sequence, start = self._publisher.sequence("orders", symbol), 0
        if request.page_token:
            token = _TOKEN.fullmatch(request.page_token)
            if token is None:
                raise Malformed(f"The page token {shown(request.page_token)} is not one that this call gave.")
            sequence, start = int(token[1]), int(token[2])
        frozen = self._frozen.get((symbol, sequence)) or self._freeze(symbol, sequence)
        more = start + size < len(frozen.orders)
        if more:
            self._hold((symbol, sequence), frozen)
        return ListRestingOrdersResponse(
            orders=map(_resting_order, frozen.orders[start : start + size]),
            next_page_token=f"{sequence}-{start + size}" if more else "",
            orders_sequence=sequence,
            levels_sequence=frozen.levels_sequence,
        )

    def _freeze(self, symbol: str, sequence: int) -> _FrozenBook:
        if sequence != self._publisher.sequence("orders", symbol):
            raise Unknown(
                f"The snapshot of {shown(symbol)} at {sequence} is no longer kept; start from the first page."
            )
        return _FrozenBook(list(self._books.book(symbol).orders.values()), self._publisher.sequence("levels", symbol))

    def _hold(self, key: tuple[str, int], frozen: _FrozenBook) -> None:
        held = self._frozen
        held.pop(key, None)
        while held and (
            len(held) >= MAX_FROZEN_BOOKS
            or sum(len(each.orders) for each in (frozen, *held.values())) > MAX_FROZEN_ORDERS
        ):
            del held[next(iter(held))]
        held[key] = frozen

    def _market(self, request: GetMarketRequest) -> GetMarketResponse:
        symbol, current = request.symbol, self._publisher.current
        return GetMarketResponse(
            instrument=self._listings.known(symbol).message(),
            status=current("status", symbol, self._statuses.message(symbol)),
            best=current("best", symbol, self._books.book(symbol).best_message()),
            ticker=self._ticker(symbol),
            prices=current("prices", symbol, self._prices.message(symbol)),
        )

    def _tickers(self, request: ListTickersRequest) -> ListTickersResponse:
        symbols = (symbol for symbol, listing in self._listings.by_symbol.items() if not listing.delisted)
        page, token = live_page(filter(self._trades.last, symbols) if request.traded else symbols, str, request)
        return ListTickersResponse(tickers=list(map(self._ticker, page)), next_page_token=token)

    def _ticker(self, symbol: str) -> Ticker:
        return self._publisher.current("ticker", symbol, self._trades.ticker(symbol, self._core.now_ns))


def _resting_order(order: Resting) -> RestingOrder:
    price, quantity = optional_text(order.price), text(order.quantity)
    return RestingOrder(order_id=order.order_id, side=wire.SIDE[order.side], price=price, quantity=quantity)


def _levels(ladder: Ladder, depth: int) -> list[Level]:
    return [Level(price=text(price), quantity=text(quantity)) for price, quantity in ladder.top(depth)]
