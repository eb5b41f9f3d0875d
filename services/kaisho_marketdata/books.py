"""The public books, order by order and by price level.

Every order passes through here, so an event only notes its change; levels and messages are made once a step.
"""

from bisect import bisect_left, insort
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import feed_pb2
from kaisho.v1.feed_pb2 import BestQuotes, LevelChanges, OrderChanges
from kaisho_domain import wire
from kaisho_domain.events.matching import Reduced, Removed, Rested, Traded
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.money import optional_text, text
from kaisho_domain.stored import Stored, stored
from kaisho_marketdata.publisher import MAX_ROWS, Publisher, batches
from kaisho_runtime.core import Core

_RESTED: Final = feed_pb2.ORDER_CHANGE_RESTED
_REDUCED: Final = feed_pb2.ORDER_CHANGE_REDUCED
_TRADED: Final = feed_pb2.ORDER_CHANGE_TRADED
_REMOVED: Final = feed_pb2.ORDER_CHANGE_REMOVED
_BUY: Final = wire.SIDE[BUY]
_SELL: Final = wire.SIDE[SELL]


@dataclass(slots=True)
class PriceLevel:
    price: int
    price_text: str
    quantity: int = 0
    # What subscribers were last told, and whether it is among its ladder's changed ones.
    published: int = 0
    changed: bool = False


@stored("marketdata.Resting")
@dataclass(slots=True)
class Resting(Stored):
    """It is replaced, never changed, so that a snapshot of the book can share it."""

    order_id: int
    side: int
    price: int
    quantity: int
    level: PriceLevel = field(init=False, repr=False)


@stored("marketdata.RestingOrders")
@dataclass(slots=True)
class RestingOrders(Stored):
    # Each instrument's, by id, in the order they joined their queues.
    by_symbol: dict[str, dict[int, Resting]] = field(default_factory=dict)


class Ladder:
    """One side's price levels."""

    def __init__(self, side: int) -> None:
        self._side = side
        self._levels: dict[int, PriceLevel] = {}
        # The published levels' prices times the side. So the best come last, where the list is cheap to change.
        self._ranks: list[int] = []
        self._changed: list[PriceLevel] = []

    def __len__(self) -> int:
        return len(self._ranks)

    def level(self, price: int) -> PriceLevel:
        level = self._levels.get(price)
        if level is None:
            level = self._levels[price] = PriceLevel(price, optional_text(price))
        return level

    def shift(self, level: PriceLevel, change: int) -> None:
        level.quantity += change
        if not level.changed:
            level.changed = True
            self._changed.append(level)

    def take_changes(self) -> list[PriceLevel]:
        """Return the levels that differ from what was published, and count them as published from now on."""
        changes: list[PriceLevel] = []
        for level in self._changed:
            level.changed = False
            if not level.quantity:
                del self._levels[level.price]
            # A market order in an auction has no price, so it is in no level that is shown.
            if level.quantity == level.published or not level.price:
                continue
            if not level.published:
                insort(self._ranks, self._side * level.price)
            elif not level.quantity:
                del self._ranks[bisect_left(self._ranks, self._side * level.price)]
            level.published = level.quantity
            changes.append(level)
        self._changed = []
        return changes

    def restored(self) -> None:
        """Rank the levels of a book restored from a snapshot. Sorting them first makes each insertion cheap."""
        self._changed.sort(key=lambda level: self._side * level.price)
        self.take_changes()

    def best(self) -> tuple[int, int]:
        return self.top(1)[0] if self._ranks else (0, 0)

    def top(self, depth: int) -> list[tuple[int, int]]:
        return [(abs(rank), self._levels[abs(rank)].quantity) for rank in reversed(self._ranks[-depth:])]


class Book:
    def __init__(self, orders: dict[int, Resting]) -> None:
        self.orders = orders
        self.bids = Ladder(BUY)
        self.asks = Ladder(SELL)
        self.changes: list[tuple[feed_pb2.OrderChange, Resting]] = []
        self.changed_ns = 0
        for order in orders.values():
            self._join(order)
        self.bids.restored()
        self.asks.restored()
        self.best = self.bids.best() + self.asks.best()

    def rest(self, order: Resting) -> None:
        before = self.orders.pop(order.order_id, None)
        if before is not None:
            self._ladder(before.side).shift(before.level, -before.quantity)
        self.orders[order.order_id] = order
        self._join(order)
        self.changes.append((_RESTED, order))

    def leave(self, change: feed_pb2.OrderChange, order_id: int, left: int) -> None:
        """Leave this much of an order in its place."""
        before = self.orders[order_id]
        assert 0 <= left <= before.quantity, f"order {order_id} cannot grow to {left} and keep its place"
        order = Resting(order_id, before.side, before.price, left)
        order.level = before.level
        if left:
            self.orders[order_id] = order
        else:
            del self.orders[order_id]
        self._ladder(order.side).shift(order.level, left - before.quantity)
        self.changes.append((change, order))

    def best_message(self) -> BestQuotes:
        bid, bid_quantity, ask, ask_quantity = map(optional_text, self.best)
        return BestQuotes(bid=bid, bid_quantity=bid_quantity, ask=ask, ask_quantity=ask_quantity)

    def _ladder(self, side: int) -> Ladder:
        return self.bids if side == BUY else self.asks

    def _join(self, order: Resting) -> None:
        ladder = self._ladder(order.side)
        order.level = ladder.level(order.price)
        ladder.shift(order.level, order.quantity)


class OrderBooks:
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
        core.at_step_end("publish_books", self._publish)

    def book(self, symbol: str) -> Book:
        """The caller must not change it: an instrument with no book gets an empty one that is not kept."""
        return self._books.get(symbol) or Book({})

    def retired(self, symbol: str) -> None:
        self._books.pop(symbol, None)
        self._orders.pop(symbol, None)

    def _changing(self, symbol: str) -> Book:
        book = self._changed.get(symbol)
        if book is None:
            if symbol not in self._books:
                self._books[symbol] = Book(self._orders.setdefault(symbol, {}))
            book = self._changed[symbol] = self._books[symbol]
        book.changed_ns = self._core.event_ns
        return book

    def _rested(self, event: Rested) -> None:
        self._changing(event.symbol).rest(Resting(event.order_id, event.side, event.price, event.quantity))

    def _reduced(self, event: Reduced) -> None:
        self._changing(event.symbol).leave(_REDUCED, event.order_id, event.quantity)

    def _removed(self, event: Removed) -> None:
        self._changing(event.symbol).leave(_REMOVED, event.order_id, 0)

    def _traded(self, event: Traded) -> None:
        book = self._changing(event.symbol)
        for order_id in (event.buy_order_id, event.sell_order_id):
            if order_id in book.orders:
                book.leave(_TRADED, order_id, book.orders[order_id].quantity - event.quantity)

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
            orders = [order for _, order in rows]
            message = OrderChanges(
                changes=[change for change, _ in rows],
                order_ids=[order.order_id for order in orders],
                sides=[_BUY if order.side == BUY else _SELL for order in orders],
                prices=[order.level.price_text for order in orders],
                quantities=[text(order.quantity) for order in orders],
                more=more,
            )
            self._publisher.publish("orders", symbol, book.changed_ns, message)
        book.changes.clear()

    def _publish_levels(self, symbol: str, book: Book) -> None:
        bids, asks = book.bids.take_changes(), book.asks.take_changes()
        longest = max(len(bids), len(asks))
        for start in range(0, longest, MAX_ROWS):
            end = start + MAX_ROWS
            message = LevelChanges(
                bid_prices=[level.price_text for level in bids[start:end]],
                bid_quantities=[text(level.quantity) for level in bids[start:end]],
                ask_prices=[level.price_text for level in asks[start:end]],
                ask_quantities=[text(level.quantity) for level in asks[start:end]],
                more=end < longest,
            )
            self._publisher.publish("levels", symbol, book.changed_ns, message)
