"""The public books, order by order and by price level.

Every order passes through here, so an event only notes its change; levels and messages are made once a step.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Final

from sortedcontainers import SortedList

from kaisho.v1 import feed_pb2
from kaisho.v1.feed_pb2 import BestQuotes, LevelChanges, OrderChanges
from kaisho_domain import wire
from kaisho_domain.events.matching import Reduced, Removed, Rested, Traded
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.money import optional_text, text
from kaisho_domain.stored import Stored
from kaisho_marketdata.publisher import MAX_ROWS, Publisher, batches
from kaisho_runtime.core import Core

# An order's id, side, price and what is left. A tuple is small, and a snapshot can share it.
Resting = tuple[int, int, int, int]

_RESTED: Final = feed_pb2.ORDER_CHANGE_RESTED
_REDUCED: Final = feed_pb2.ORDER_CHANGE_REDUCED
_TRADED: Final = feed_pb2.ORDER_CHANGE_TRADED
_REMOVED: Final = feed_pb2.ORDER_CHANGE_REMOVED


@dataclass(slots=True)
class RestingOrders(Stored):
    # Each instrument's, by id, in the order they joined their queues.
    by_symbol: dict[str, dict[int, Resting]] = field(default_factory=dict)


class Ladder:
    """One side's price levels."""

    def __init__(self, side: int) -> None:
        self._side = side
        self._totals: dict[int, int] = {}
        self._prices: SortedList[int] = SortedList()
        # What each level has gained or lost since it was last settled.
        self.pending: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._totals)

    def settle(self) -> tuple[list[int], list[int]]:
        """Apply what is pending, and return the prices that changed and their new totals."""
        totals = self._totals
        prices: list[int] = []
        quantities: list[int] = []
        for price, change in self.pending.items():
            # A market order in an auction has no price, so it is in no level.
            if not (change and price):
                continue
            before = totals.get(price, 0)
            if before + change:
                totals[price] = before + change
                if not before:
                    self._prices.add(price)
            else:
                del totals[price]
                self._prices.remove(price)
            prices.append(price)
            quantities.append(before + change)
        self.pending.clear()
        return prices, quantities

    def best(self) -> tuple[int, int]:
        if not self._totals:
            return 0, 0
        price = self._prices[-1 if self._side == BUY else 0]
        return price, self._totals[price]

    def top(self, depth: int) -> list[tuple[int, int]]:
        prices: Iterable[int] = reversed(self._prices) if self._side == BUY else self._prices
        return [(price, self._totals[price]) for price in islice(prices, depth)]


class Book:
    def __init__(self, orders: dict[int, Resting]) -> None:
        self.orders = orders
        self.bids = Ladder(BUY)
        self.asks = Ladder(SELL)
        self.changes: list[tuple[feed_pb2.OrderChange, Resting]] = []
        self.changed_ns = 0
        for _, side, price, quantity in orders.values():
            self._shift(side, price, quantity)
        self.bids.settle()
        self.asks.settle()
        self.best = self.bids.best() + self.asks.best()

    def rest(self, order_id: int, side: int, price: int, quantity: int) -> None:
        before = self.orders.pop(order_id, None)
        if before is not None:
            self._shift(side, before[2], -before[3])
        self.orders[order_id] = order = (order_id, side, price, quantity)
        self._shift(side, price, quantity)
        self.changes.append((_RESTED, order))

    def leave(self, change: feed_pb2.OrderChange, order_id: int, left: int) -> None:
        """Leave this much of an order in its place."""
        _, side, price, quantity = self.orders[order_id]
        assert 0 <= left <= quantity, f"order {order_id} cannot go from {quantity} to {left} and keep its place"
        order = (order_id, side, price, left)
        if left:
            self.orders[order_id] = order
        else:
            del self.orders[order_id]
        self._shift(side, price, left - quantity)
        self.changes.append((change, order))

    def best_message(self) -> BestQuotes:
        bid, bid_quantity, ask, ask_quantity = map(optional_text, self.best)
        return BestQuotes(bid=bid, bid_quantity=bid_quantity, ask=ask, ask_quantity=ask_quantity)

    def _shift(self, side: int, price: int, change: int) -> None:
        pending = self.bids.pending if side == BUY else self.asks.pending
        pending[price] = pending.get(price, 0) + change


class Books:
    def __init__(self, core: Core, publisher: Publisher) -> None:
        self._core = core
        self._publisher = publisher
        self._orders = core.keep(RestingOrders).by_symbol
        self._books = {symbol: Book(orders) for symbol, orders in self._orders.items()}
        self._changed: dict[str, Book] = {}
        core.on(Rested, self._rested)
        core.on(Reduced, self._reduced)
        core.on(Removed, self._removed)
        core.on(Traded, self._traded)
        core.at_step_end(self._publish)

    def book(self, symbol: str) -> Book:
        """For reading."""
        return self._books.get(symbol) or Book({})

    def _changing(self, symbol: str) -> Book:
        book = self._changed.get(symbol)
        if book is None:
            if symbol not in self._books:
                self._books[symbol] = Book(self._orders.setdefault(symbol, {}))
            book = self._changed[symbol] = self._books[symbol]
        book.changed_ns = self._core.event_ns
        return book

    def _rested(self, event: Rested) -> None:
        self._changing(event.symbol).rest(event.order_id, event.side, event.price, event.quantity)

    def _reduced(self, event: Reduced) -> None:
        self._changing(event.symbol).leave(_REDUCED, event.order_id, event.quantity)

    def _removed(self, event: Removed) -> None:
        self._changing(event.symbol).leave(_REMOVED, event.order_id, 0)

    def _traded(self, event: Traded) -> None:
        book = self._changing(event.symbol)
        for order_id in (event.buy_order_id, event.sell_order_id):
            if order_id in book.orders:
                book.leave(_TRADED, order_id, book.orders[order_id][3] - event.quantity)

    def _publish(self) -> None:
        for symbol, book in self._changed.items():
            self._publish_orders(symbol, book)
            self._publish_levels(symbol, book)
            best = book.bids.best() + book.asks.best()
            if best != book.best:
                book.best = best
                self._publisher.publish("best", symbol, book.changed_ns, book.best_message())
        self._changed.clear()

    def _publish_orders(self, symbol: str, book: Book) -> None:
        for rows, more in batches(book.changes):
            changes, orders = zip(*rows, strict=True)
            order_ids, sides, prices, quantities = zip(*orders, strict=True)
            message = OrderChanges(
                changes=changes,
                order_ids=order_ids,
                sides=list(map(wire.SIDE.__getitem__, sides)),
                prices=list(map(text if all(prices) else optional_text, prices)),
                quantities=list(map(text, quantities)),
                more=more,
            )
            self._publisher.publish("orders", symbol, book.changed_ns, message)
        book.changes.clear()

    def _publish_levels(self, symbol: str, book: Book) -> None:
        bid_prices, bid_quantities = book.bids.settle()
        ask_prices, ask_quantities = book.asks.settle()
        longest = max(len(bid_prices), len(ask_prices))
        for start in range(0, longest, MAX_ROWS):
            end = start + MAX_ROWS
            message = LevelChanges(
                bid_prices=list(map(text, bid_prices[start:end])),
                bid_quantities=list(map(text, bid_quantities[start:end])),
                ask_prices=list(map(text, ask_prices[start:end])),
                ask_quantities=list(map(text, ask_quantities[start:end])),
                more=end < longest,
            )
            self._publisher.publish("levels", symbol, book.changed_ns, message)
