"""The matching service's book with nothing around it, as the other libraries' books come."""

from typing import cast

from kaisho_domain.instruments import BUY, SELL
from kaisho_matching.book import Order, Side


class BareBook:
    def __init__(self) -> None:
        self._bids, self._asks = Side(BUY), Side(SELL)
        # Keyed by the caller's own object, which a compiled `int` would unbox and make again.
        self.resting: dict[object, Order] = {}
        # (resting order, incoming order, price, quantity)
        self.trades: list[tuple[int, int, int, int]] = []

    def add(self, key: object, side: int, price: int, quantity: int) -> None:
        order_id = cast(int, key)
        left = self.take(order_id, side, price, quantity)
        if left:
            order = self.resting[key] = Order(order_id, "", "", side, price, left)
            (self._bids if side == BUY else self._asks).add(order)

    def take(self, order_id: int, side: int, price: int, quantity: int) -> int:
        """Trade what can be traded at once, and return the rest."""
        opposite = self._asks if side == BUY else self._bids
        while quantity:
            maker = opposite.first(price)
            if maker is None:
                break
            size = min(quantity, maker.remaining)
            self.trades.append((maker.order_id, order_id, maker.price, size))
            opposite.reduce(maker, size)
            if maker.remaining == 0:
                del self.resting[maker.order_id]
            quantity -= size
        return quantity

    def reduce(self, order_id: object, quantity: int) -> None:
        order = self.resting[order_id]
        (self._bids if order.side == BUY else self._asks).reduce(order, quantity)

    def cancel(self, order_id: object) -> None:
        order = self.resting[order_id]
        del self.resting[order_id]
        (self._bids if order.side == BUY else self._asks).remove(order)
