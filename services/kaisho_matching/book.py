"""Resting orders in price-time priority (C-1). It knows nothing of rules or events."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from mypy_extensions import mypyc_attr

from kaisho_domain.events.instructions import Budget
from kaisho_domain.instruments import BUY
from kaisho_domain.stored import Stored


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
    level: "Level | None" = field(default=None, init=False, repr=False)
    ahead: "Order | None" = field(default=None, init=False, repr=False)
    behind: "Order | None" = field(default=None, init=False, repr=False)


@mypyc_attr(acyclic=True, free_list_len=1)
class Level:
    """The queue at one price."""

    __slots__ = ("first", "last", "price", "quantity")

    def __init__(self, price: int) -> None:
        self.price = price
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
        self.unpriced = Level(0)
        # Worst first, so that the busy end of the book is the cheap end of the list.
        self._levels: list[Level] = []

    def __del__(self) -> None:
        """A queue is a ring of references, hidden from the collector since walking it would stall a deep book."""
        for level in [self.unpriced, *self._levels]:
            while level.first is not None:
                self.remove(level.first)

    def first(self, limit: int) -> Order | None:
        """The order that an incoming one with this limit (0 for none) would trade with next."""
        best = self.best
        if best is None or (limit != 0 and self._worse(best.price, limit)):
            return None
        return best.first

    def _worse(self, price: int, other: int) -> bool:
        return price < other if self.side == BUY else price > other

    def _place_of(self, price: int) -> int:
        """Where this price's level is, or would go. The search widens from the best price, where most orders are."""
        levels = self._levels
        high, stride = len(levels), 1
        while stride <= high and not self._worse(levels[high - stride].price, price):
            high -= stride
            stride *= 4
        low = max(0, high - stride + 1)
        while low < high:
            middle = (low + high) >> 1
            if self._worse(levels[middle].price, price):
                low = middle + 1
            else:
                high = middle
        return low

    def _level_at(self, price: int) -> Level:
        levels, place = self._levels, self._place_of(price)
        if place < len(levels) and levels[place].price == price:
            return levels[place]
        level = Level(price)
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
            self._drop(level)

    def _drop(self, level: Level) -> None:
        levels = self._levels
        levels.pop(self._place_of(level.price))
        if level is self.best:
            self.best = levels[-1] if levels else None

    def best_price(self) -> int:
        return self.best.price if self.best is not None else 0

    def levels(self) -> Iterator[Level]:
        """The priced levels, best first."""
        return reversed(self._levels)

    def orders(self) -> Iterator[Order]:
        """In priority. The book must not change meanwhile."""
        yield from self.unpriced.orders()
        for level in self.levels():
            yield from level.orders()
