"""A subscriber's copy of a book: a snapshot, and the feed's changes since. It does no I/O."""

from collections.abc import Iterable
from decimal import Context, Decimal
from itertools import islice
from typing import Final, NamedTuple

from sortedcontainers import SortedDict

from kaisho.v1.feed_pb2 import ORDER_CHANGE_RESTED, LevelChanges, OrderChanges
from kaisho.v1.market_data_pb2 import GetBookResponse, RestingOrder
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL, Side

# Sums stay exact whatever precision the caller's own context has.
_EXACT: Final = Context(prec=60)
_NONE: Final = Decimal(0)


class BookLevel(NamedTuple):
    price: Decimal
    quantity: Decimal


class BookOrder(NamedTuple):
    """`price` is None for a market order, which rests only in an auction."""

    order_id: int
    side: Side
    price: Decimal | None
    quantity: Decimal


class LocalBook:
    """It follows the `levels` channel or, with `by_order`, the `orders` channel."""

    def __init__(self, by_order: bool = False) -> None:
        self.by_order = by_order
        # The book is as it stood after this message.
        self.sequence = 0
        self._levels: dict[Side, SortedDict[Decimal, Decimal]] = {SIDE_BUY: SortedDict(), SIDE_SELL: SortedDict()}
        self._orders: dict[int, BookOrder] = {}
        self._parts: list[LevelChanges | OrderChanges] = []

    def bids(self, depth: int | None = None) -> list[BookLevel]:
        """Best first."""
        levels = self._levels[SIDE_BUY]
        return [BookLevel(price, levels[price]) for price in islice(reversed(levels), depth)]

    def asks(self, depth: int | None = None) -> list[BookLevel]:
        """Best first."""
        levels = self._levels[SIDE_SELL]
        return [BookLevel(price, levels[price]) for price in islice(levels, depth)]

    def orders(self) -> list[BookOrder]:
        """In the order they joined their queues, which at any one price is their priority."""
        if not self.by_order:
            raise ValueError("This book is kept by level; ask for one with by_order=True.")
        return list(self._orders.values())

    def load_levels(self, snapshot: GetBookResponse) -> None:
        self._clear(snapshot.sequence)
        for side, levels in ((SIDE_BUY, snapshot.bids), (SIDE_SELL, snapshot.asks)):
            self._levels[side].update({Decimal(level.price): Decimal(level.quantity) for level in levels})

    def load_orders(self, orders: Iterable[RestingOrder], sequence: int) -> None:
        """`sequence` is that of the channel which this book follows."""
        self._clear(sequence)
        for order in orders:
            self._change_order(True, order.order_id, order.side, order.price, order.quantity)
        if not self.by_order:
            self._orders.clear()

    def apply(self, message: LevelChanges | OrderChanges) -> bool:
        """False if a message was missed, and a snapshot is needed. One that is already in the book is ignored."""
        expected = self.sequence + len(self._parts) + 1
        if message.sequence != expected:
            return message.sequence < expected
        # Parts are held back until the last, so that a reader never sees half of what happened at once.
        self._parts.append(message)
        if not message.more:
            for part in self._parts:
                self._apply(part)
            self._parts.clear()
            self.sequence = message.sequence
        return True

    def _clear(self, sequence: int) -> None:
        self.sequence = sequence
        self._parts.clear()
        self._orders.clear()
        for levels in self._levels.values():
            levels.clear()

    def _apply(self, message: LevelChanges | OrderChanges) -> None:
        if isinstance(message, OrderChanges):
            columns = (message.changes, message.order_ids, message.sides, message.prices, message.quantities)
            for change, order_id, side, price, quantity in zip(*columns, strict=True):
                self._change_order(change == ORDER_CHANGE_RESTED, order_id, side, price, quantity)
            return
        for price, quantity in zip(message.bid_prices, message.bid_quantities, strict=True):
            self._set_level(SIDE_BUY, Decimal(price), Decimal(quantity))
        for price, quantity in zip(message.ask_prices, message.ask_quantities, strict=True):
            self._set_level(SIDE_SELL, Decimal(price), Decimal(quantity))

    def _change_order(self, to_back: bool, order_id: int, side: Side, price: str, quantity: str) -> None:
        order = BookOrder(order_id, side, Decimal(price) if price else None, Decimal(quantity))
        before = self._orders.get(order_id)
        if before is not None:
            self._shift(side, before.price, before.quantity.copy_negate())
            if to_back or not order.quantity:
                del self._orders[order_id]
        if order.quantity:
            self._orders[order_id] = order
            self._shift(side, order.price, order.quantity)

    def _shift(self, side: Side, price: Decimal | None, change: Decimal) -> None:
        if price is not None:
            self._set_level(side, price, _EXACT.add(self._levels[side].get(price, _NONE), change))

    def _set_level(self, side: Side, price: Decimal, quantity: Decimal) -> None:
        if quantity:
            self._levels[side][price] = quantity
        else:
            del self._levels[side][price]
