"""Resting orders in price-time priority (C-1). It knows nothing of rules or events."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from kaisho_domain.events.instructions import Budget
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
        self._levels: dict[int, Level] = {}
        # side x price, rising, so that the busy end of the book is the cheap end of the list.
        self._ranks: list[int] = []

    def first(self, limit: int) -> Order | None:
        """The order that an incoming one with this limit (0 for none) would trade with next."""
        best = self.best
        if best is None or (limit != 0 and (best.price - limit) * self.side < 0):
            return None
        return best.first

    def add(self, order: Order) -> None:
        price = order.price
        level = self._levels.get(price) if price != 0 else self.unpriced
        if level is None:
            level = self._levels[price] = Level(price)
            rank = price * self.side
            if self.best is None or rank > self._ranks[-1]:
                self._ranks.append(rank)
                self.best = level
            else:
                self._ranks.insert(bisect_left(self._ranks, rank), rank)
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
        del self._levels[level.price]
        ranks = self._ranks
        if level is self.best:
            ranks.pop()
            self.best = self._levels[ranks[-1] * self.side] if ranks else None
        else:
            ranks.pop(bisect_left(ranks, level.price * self.side))

    def best_price(self) -> int:
        return self.best.price if self.best is not None else 0

    def levels(self) -> Iterator[Level]:
        """The priced levels, best first."""
        for rank in reversed(self._ranks):
            yield self._levels[rank * self.side]

    def orders(self) -> Iterator[Order]:
        """In priority. The book must not change meanwhile."""
        yield from self.unpriced.orders()
        for level in self.levels():
            yield from level.orders()
