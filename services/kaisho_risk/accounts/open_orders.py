"""An account's working orders in one instrument by price, so that what they could lose is known without a scan."""

from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_domain.money import ONE
from kaisho_risk.accounts.order import Order


class OpenOrders:
    """Derived from the orders, and never stored. Values are in fine parts."""

    def __init__(self, instrument: Instrument) -> None:
        self.instrument = instrument
        # At the orders' worst prices, for their fees.
        self.value = 0
        self.selling = 0
        # The orders that are margin-free without being reduce-only, by id.
        self.closing: dict[int, Order] = {}
        self.count = 0
        self._bids: dict[int, int] = {}
        self._asks: dict[int, int] = {}
        # No bid is higher and no ask lower, so most accounts need no sum at all.
        self._highest_bid = self._lowest_ask = 0
        # The loss as last summed, which is kept current while the mark and the band stay as they were.
        self._mark = self._low = self._high = self._loss = 0

    def add(self, side: int, price: int, size: int, can_lose: bool) -> None:
        """A negative size takes away."""
        instrument = self.instrument
        value = instrument.notional(size, price) if instrument.kind == "inverse" else abs(size) * price * ONE
        self.value += value if size > 0 else -value
        if not can_lose:
            return
        levels = self._bids if side == BUY else self._asks
        before = levels.get(price, 0)
        if before + size:
            levels[price] = before + size
        else:
            levels.pop(price, 0)
        if side == BUY:
            self._highest_bid = max(self._highest_bid, price)
        else:
            self._lowest_ask = min(self._lowest_ask or price, price)
            self.selling += size
        if self._mark and (price - self._mark) * side > 0:
            self._loss += self._loss_at(side, price, before + size) - self._loss_at(side, price, before)

    def loss(self, mark: int, low: int, high: int) -> int:
        """Against the mark, if every order filled at its limit, or at the edge of a band (0 for none) that binds."""
        if mark != self._mark or low != self._low or high != self._high:
            self._mark, self._low, self._high, self._loss = mark, low, high, 0
            if mark and self._highest_bid > mark:
                self._highest_bid = max(self._bids, default=0)
            if mark and self._highest_bid > mark:
                self._loss += sum(self._loss_at(BUY, price, size) for price, size in self._bids.items() if price > mark)
            if 0 < self._lowest_ask < mark:
                self._lowest_ask = min(self._asks, default=0)
            if 0 < self._lowest_ask < mark:
                self._loss += sum(
                    self._loss_at(SELL, price, size) for price, size in self._asks.items() if price < mark
                )
        return self._loss

    def _loss_at(self, side: int, price: int, size: int) -> int:
        return self.instrument.loss(side * size, within(price, side, self._low, self._high), self._mark)


def within(price: int, side: int, low: int, high: int) -> int:
    """The worst price that an order with this limit could get inside a band."""
    if not high:
        return price
    return min(price, high) if side == BUY else max(price, low)
