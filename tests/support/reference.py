"""The obvious matcher: one list, sorted afresh for every decision. The real one is held against it."""

from copy import deepcopy
from dataclasses import dataclass, field


@dataclass
class Order:
    id: str
    account: str
    side: int
    price: int | None
    quantity: int
    tif: str = "gtc"
    post_only: bool = False
    stp: str = "none"
    status: str = "open"
    fills: list = field(default_factory=list)

    @property
    def left(self):
        return self.quantity - sum(quantity for _, quantity in self.fills)


class Reference:
    def __init__(self):
        self.orders = {}
        # In order of arrival.
        self.resting = []

    def _next_maker(self, order):
        makers = [
            each
            for each in self.resting
            if each.side != order.side and (order.price is None or (order.price - each.price) * order.side >= 0)
        ]
        return min(makers, key=lambda each: each.price * order.side, default=None)

    def _end(self, order, status):
        order.status = status
        self.resting = [each for each in self.resting if each is not order]

    def _match(self, order):
        while order.left and (maker := self._next_maker(order)):
            if maker.account == order.account and order.stp != "none":
                self._end(order if order.stp == "cancel_taker" else maker, "cancelled")
                if order.status == "cancelled":
                    return
                continue
            fill = (maker.price, min(order.left, maker.left))
            for each in (order, maker):
                each.fills.append(fill)
                if not each.left:
                    self._end(each, "filled")

    def _would_fill(self, order):
        trial, copy = deepcopy((self, order))
        trial._match(copy)
        return not copy.left

    def place(self, order):
        self.orders[order.id] = order
        if (order.post_only and self._next_maker(order)) or (order.tif == "fok" and not self._would_fill(order)):
            order.status = "cancelled"
            return
        self._match(order)
        if order.status == "open" and (order.tif != "gtc" or order.price is None):
            order.status = "cancelled"
        elif order.status == "open":
            self.resting.append(order)

    def cancel(self, order_id):
        if self.orders[order_id].status == "open":
            self._end(self.orders[order_id], "cancelled")

    def amend(self, order_id, price, quantity):
        order = self.orders[order_id]
        if order.status != "open":
            return
        price, quantity = price or order.price, quantity or order.quantity
        if quantity <= order.quantity - order.left:
            self._end(order, "cancelled")
        elif price == order.price and quantity <= order.quantity:
            order.quantity = quantity
        elif not (order.post_only and self._next_maker(Order("", "", order.side, price, 1))):
            self._end(order, "open")
            order.price, order.quantity = price, quantity
            self.place(order)

    def levels(self, side):
        totals = {}
        for order in sorted(self.resting, key=lambda each: -each.price * side):
            if order.side == side:
                totals[order.price] = totals.get(order.price, 0) + order.left
        return list(totals.items())


def auction_price(orders, last):
    """C-13 by trying every tick. Each order is (side, price or None, quantity). Returns (price, volume) or None."""
    limits = [price for _, price, _ in orders if price is not None]
    ticks = range(min(limits), max(limits) + 1) if limits else [last] if last else []
    rows = []
    for tick in ticks:
        buying, selling = (
            sum(size for each, price, size in orders if each == side and (price is None or (price - tick) * side >= 0))
            for side in (1, -1)
        )
        rows.append((tick, min(buying, selling), buying - selling))
    most = max((volume for _, volume, _ in rows), default=0)
    if not most:
        return None
    rows = [row for row in rows if row[1] == most]
    rows = [row for row in rows if abs(row[2]) == min(abs(each[2]) for each in rows)]
    if all(surplus > 0 for _, _, surplus in rows):
        return rows[-1][0], most
    if all(surplus < 0 for _, _, surplus in rows) or not last:
        return rows[0][0], most
    return min(rows, key=lambda row: abs(row[0] - last))[0], most
