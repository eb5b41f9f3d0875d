"""What is left of each account's running TWAPs, which hold nothing between their slices."""

from kaisho_domain import money
from kaisho_domain.instruments import Instrument
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.prices import Prices


class RunningTwaps:
    """Derived from the orders, and never stored."""

    def __init__(self, accounts: Accounts, prices: Prices) -> None:
        self._prices = prices
        # By account, symbol and side, then by order id.
        self._running: dict[tuple[str, str, int], dict[int, Order]] = {}
        for account in accounts.by_id.values():
            for order in account.orders.values() if account.waiting_orders else ():
                if order.options.twap_ns:
                    self.order_started(account, order)

    def order_started(self, account: Account, order: Order) -> None:
        self._running.setdefault((account.id, order.symbol, order.side), {})[order.order_id] = order

    def order_finished(self, account: Account, order: Order) -> None:
        if order.sliced:
            key = (account.id, order.symbol, order.side)
            running = self._running.get(key, {})
            if running.pop(order.order_id, None) is not None and not running:
                del self._running[key]

    def total(self, account: Account, instrument: Instrument, side: int) -> int:
        """The value of all that is left on one side, in the quote asset."""
        if not account.waiting_orders:
            return 0
        running = self._running.get((account.id, instrument.symbol, side), {})
        return sum(self.value(instrument, order) for order in running.values() if not order.finished)

    def value(self, instrument: Instrument, order: Order) -> int:
        """What is left of one, at its limit or else at the price that positions are valued at."""
        if order.options.twap_amount:
            return max(0, order.options.twap_amount - spent(instrument, order))
        left = order.quantity - order.filled
        if instrument.kind == "inverse":
            return left
        return money.divide_up(left * (order.price or self._prices.valuation(instrument)), money.ONE)


def spent(instrument: Instrument, order: Order) -> int:
    """The value of an order's fills, in the quote asset."""
    if instrument.kind == "inverse":
        return order.filled
    return sum(money.divide_up(fill.price * fill.quantity, money.ONE) for fill in order.fills or ())
