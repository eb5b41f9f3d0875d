"""Resting orders in price-time priority (C-1). It knows nothing of rules or events."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from mypy_extensions import mypyc_attr

from kaisho_domain.events.instructions import Budget
from kaisho_domain.instruments import BUY
from kaisho_domain.stored import Stored, stored

_SPARE_LEVELS: Final = 128
# A side with more than a few levels remembers some by price, to save searching.
_FEW_LEVELS: Final = 32
# A prime, since prices are round numbers.
_REMEMBERED: Final = 1021


@stored("matching.Order")
@dataclass(slots=True, eq=False)
class Order(Stored):
    """A price of 0 is a market order's. `arrival` rises with each place taken in a queue."""

    order_id: int
    symbol: str
    account: str
    side: int
    price: int
    remaining: int
    filled: int = 0
    arrival: int = 0
    post_only: bool = False
    reduce_only: bool = False
    forced: bool = False
    self_trade_prevention: str = ""
    budget: Budget | None = None
    spare: Budget | None = None
    # The worst price at which a market order may fill in a call auction; 0 for any.
    protection: int = 0
    close_only: bool = False
    level: "Level | None" = field(default=None, init=False, repr=False)
    ahead: "Order | None" = field(default=None, init=False, repr=False)
    behind: "Order | None" = field(default=None, init=False, repr=False)


@mypyc_attr(acyclic=True, free_list_len=1)
class Level:
    """The queue at one price."""

    __slots__ = ("first", "last", "price", "quantity", "rank")

    def __init__(self, price: int, rank: int) -> None:
        self.price = price
        # Higher is better, on either side.
        self.rank = rank
        self.quantity = 0
        self.first: Order | None = None
        self.last: Order | None = None

    def orders(self) -> Iterator[Order]:
        order = self.first
        while order is not None:
            yield order
            order = order.behind


class Side:
    def __init__(self, side: int) -> None:
        self.side = side
        self.best: Level | None = None
        # Market orders, which rest only in an auction.
        self.unpriced = Level(0, 0)
        # Worst first, so that the busy end of the book is the cheap end of the list.
        self._levels: list[Level] = []
        self._empty = 0
        self._remembered: list[Level] = []

    def __del__(self) -> None:
        """A queue is a ring of references, hidden from the collector since walking it would stall a deep book."""
        for level in [self.unpriced, *self._levels]:
            while level.first is not None:
                self.remove(level.first)

    def first(self, limit: int) -> Order | None:
        """The order that an incoming one with this limit (0 for none) would trade with next."""
        best = self.best
        if best is None or (limit != 0 and best.rank < self._rank(limit)):
            return None
        return best.first

    def _rank(self, price: int) -> int:
        return price if self.side == BUY else -price

    def _place_of(self, rank: int) -> int:
        """Where this rank's level is, or would go. The search widens from the best price, where most orders are."""
        levels = self._levels
        high, stride = len(levels), 1
        while stride <= high and levels[high - stride].rank >= rank:
            high -= stride
            stride *= 4
        low = max(0, high - stride + 1)
        while low < high:
            middle = (low + high) >> 1
            if levels[middle].rank < rank:
                low = middle + 1
            else:
                high = middle
        return low

    def _level_at(self, price: int) -> Level:
        if not self._remembered:
            if len(self._levels) <= _FEW_LEVELS:
                return self._find_or_make(price)
            self._remembered = [self.unpriced] * _REMEMBERED
        level = self._remembered[price % _REMEMBERED]
        if level.price != price:
            level = self._remembered[price % _REMEMBERED] = self._find_or_make(price)
        elif level.first is None:
            self._empty -= 1
        return level

    def _find_or_make(self, price: int) -> Level:
        rank = self._rank(price)
        levels, place = self._levels, self._place_of(rank)
        if place < len(levels):
            level = levels[place]
            if level.price == price:
                if level.first is None:
                    self._empty -= 1
                return level
        level = Level(price, rank)
        if place == len(levels):
            self.best = level
        levels.insert(place, level)
        return level

    def add(self, order: Order) -> None:
        level = self._level_at(order.price) if order.price != 0 else self.unpriced
        last = level.last
        if last is None:
            level.first = order
        else:
            last.behind = order
        order.ahead = last
        order.level = level
        level.last = order
        level.quantity += order.remaining

    def reduce(self, order: Order, quantity: int) -> None:
        """Take some or all of an order away. It keeps its place while any is left."""
        level = order.level
        assert level is not None
        level.quantity -= quantity
        order.remaining -= quantity
        if order.remaining == 0:
            self.remove(order)

    def remove(self, order: Order) -> None:
        level, ahead, behind = order.level, order.ahead, order.behind
        assert level is not None
        if ahead is None:
            level.first = behind
        else:
            ahead.behind = behind
        if behind is None:
            level.last = ahead
        else:
            behind.ahead = ahead
        order.level = None
        order.ahead = None
        order.behind = None
        level.quantity -= order.remaining
        if level.first is None and level.price != 0:
            self._emptied(level)

    def _emptied(self, emptied: Level) -> None:
        """An empty level is often wanted again, so it stays until it is the best, or most of them are empty.

        One that goes loses its price, so that it cannot be found among those remembered.
        """
        levels = self._levels
        self._empty += 1
        if emptied is self.best:
            while levels and levels[-1].first is None:
                levels.pop().price = 0
                self._empty -= 1
            self.best = levels[-1] if levels else None
        elif self._empty > _SPARE_LEVELS + len(levels) // 2:
            self._levels = [level for level in levels if level.first is not None]
            self._empty, self._remembered = 0, []

    def best_price(self) -> int:
        return self.best.price if self.best is not None else 0

    def levels(self) -> Iterator[Level]:
        """The priced levels, best first."""
        for level in reversed(self._levels):
            if level.first is not None:
                yield level

    def orders(self) -> Iterator[Order]:
        """In priority. The book must not change meanwhile."""
        yield from self.unpriced.orders()
        for level in self.levels():
            yield from level.orders()
