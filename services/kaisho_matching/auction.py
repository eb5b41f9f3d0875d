"""The call auction, or Itayose (C-13): one price for everything that has gathered."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate, takewhile
from typing import NamedTuple

from kaisho_domain import money
from kaisho_matching.book import Order, Side
from kaisho_matching.budgets import affordable
from kaisho_matching.market import Market
from kaisho_matching.order_books import OrderBooks


class Uncrossing(NamedTuple):
    """Both are 0 if nothing crosses."""

    price: int
    quantity: int


class Interest:
    """How much one side would trade at any price."""

    def __init__(self, market: Market, side: Side) -> None:
        self._side = side.side
        self._lot = market.instrument.lot
        self._unpriced = list(side.unpriced.orders())
        self.sizes = _sizes(market, side)
        levels = list(side.levels())
        self.prices = [level.price for level in levels]
        self._ranks = [-side.side * price for price in self.prices]
        # Only reduce-only and close-only orders can count for less than they show.
        sums = (sum(map(self.size, level.orders())) if self.sizes else level.quantity for level in levels)
        self._totals = [0, *accumulate(sums)]

    def size(self, order: Order, price: int = 0) -> int:
        if order.protection and price and (price - order.protection) * order.side > 0:
            return 0
        if price and order.budget is not None:
            return min(order.remaining, affordable(order.budget, price, self._lot))
        return self.sizes.get(order.order_id, order.remaining)

    def at(self, price: int) -> int:
        priced = self._totals[bisect_right(self._ranks, -self._side * price)]
        return priced + sum(self.size(order, price) for order in self._unpriced)


def _sizes(market: Market, side: Side) -> dict[int, int]:
    """What each order that must not open a position counts for, given what its account's better orders leave to it."""
    if not (market.reduce_only or market.close_only):
        return {}
    sizes: dict[int, int] = {}
    left: dict[str, int] = {}
    for order in side.orders():
        reducible = left.get(order.account, market.reducible(order.account, order.side))
        if order.reduce_only:
            sizes[order.order_id] = min(order.remaining, reducible)
        elif order.close_only and order.remaining > reducible:
            sizes[order.order_id] = 0
            continue
        left[order.account] = max(0, reducible - order.remaining)
    return sizes


def uncrossing(market: Market) -> Uncrossing:
    """Demand falls and supply rises with the price, so each criterion is a bisection, however many ticks there are."""
    demand, supply = Interest(market, market.bids), Interest(market, market.asks)
    tick, prices = market.instrument.tick, demand.prices + supply.prices

    def volume(price: int) -> int:
        return min(demand.at(price), supply.at(price))

    def excess(price: int) -> int:
        return supply.at(price) - demand.at(price)

    if not prices:
        return Uncrossing(market.last, volume(market.last)) if market.last and volume(market.last) else Uncrossing(0, 0)
    low, high = min(prices), max(prices)
    ticks = _Ticks(low, tick, (high - low) // tick + 1)
    # The best ticks are on one or both sides of where the buyers' surplus ends.
    turn = ticks.first_where(lambda price: excess(price) >= 0)
    sides = [price for price in (turn - tick, turn) if low <= price <= high]
    most, least = max((volume(price), -abs(excess(price))) for price in sides)
    if most == 0:
        return Uncrossing(0, 0)
    best = [price for price in sides if (volume(price), -abs(excess(price))) == (most, least)]
    lowest = ticks.first_where(lambda price: excess(price) >= excess(best[0]))
    highest = ticks.first_where(lambda price: excess(price) > excess(best[-1])) - tick
    if excess(highest) < 0:
        return Uncrossing(highest, most)
    if excess(lowest) > 0:
        return Uncrossing(lowest, most)
    return Uncrossing(min(max(money.step_down(market.last, tick), lowest), highest), most)


class _Ticks(NamedTuple):
    low: int
    tick: int
    size: int

    def first_where(self, holds: Callable[[int], bool]) -> int:
        """The lowest price at which something holds that then holds for all higher; one tick past the end if none."""
        start, end = 0, self.size
        while start < end:
            middle = (start + end) // 2
            if holds(self.low + middle * self.tick):
                end = middle
            else:
                start = middle + 1
        return self.low + start * self.tick


def _market_orders(side: Side, price: int, with_forced: bool) -> list[Order]:
    """By arrival. A forced order rests at a band's edge, and is still a market order at any price within it (C-17)."""
    orders = list(side.unpriced.orders())
    if with_forced:
        for level in takewhile(lambda each: (each.price - price) * side.side >= 0, side.levels()):
            orders += [order for order in level.orders() if order.forced]
        orders.sort(key=lambda order: order.arrival)
    return orders


def _shares(market: Market, side: Side, found: Uncrossing, forced_first: bool) -> list[tuple[Order, int]]:
    """Market orders first, pro rata with odd lots by arrival; then limit orders in priority."""
    interest, lot = Interest(market, side), market.instrument.lot
    unpriced = _market_orders(side, found.price, forced_first)
    # One with a limit counts as it did when the price was found.
    sizes = [interest.size(order, 0 if order.price else found.price) for order in unpriced]
    wanted = sum(sizes)
    if wanted > found.quantity:
        shares = [money.step_down(size * found.quantity // wanted, lot) for size in sizes]
        for index in [index for index, size in enumerate(sizes) if shares[index] < size][
            : (found.quantity - sum(shares)) // lot
        ]:
            shares[index] += lot
        sizes = shares
    allotted = list(zip(unpriced, sizes, strict=True))
    left = found.quantity - sum(sizes)
    for level in side.levels():
        for order in level.orders():
            if left == 0:
                return allotted
            if not (order.forced and forced_first):
                allotted.append((order, min(left, interest.size(order))))
                left -= allotted[-1][1]
    return allotted


def execute(books: OrderBooks, market: Market, found: Uncrossing, forced_first: bool) -> None:
    """Make the trades. An order that an earlier trade cancelled or cut trades less, so the book may still cross.

    `forced_first` is False only before `Mend.FORCED_ORDERS_KEEP_PRIORITY`.
    """
    if not found.quantity:
        return
    sells = _shares(market, market.asks, found, forced_first)[::-1]
    for buy, wanted in _shares(market, market.bids, found, forced_first):
        while sells and (size := _payable(market, buy, found.price, wanted)):
            sell, offered = sells.pop()
            quantity = min(size, offered, _tradable(market, sell))
            if quantity:
                books.trade(market, buy, sell, found.price, quantity, 0)
                wanted -= quantity
                sells.append((sell, offered - quantity))


def _tradable(market: Market, order: Order) -> int:
    opens = order.close_only and order.remaining > market.reducible(order.account, order.side)
    return 0 if opens else order.remaining


def _payable(market: Market, buy: Order, price: int, wanted: int) -> int:
    size = min(wanted, _tradable(market, buy))
    return size if buy.budget is None else min(size, affordable(buy.budget, price, market.instrument.lot))
