"""A closing order needs no margin, so it must not open a position when another has closed it first (C-12).

That can happen between two fills of one sweep, before risk hears of either. So matching is told beforehand which
closing orders lack the margin to open a position, and cancels those when it comes to them.
"""

from kaisho_domain.events.instructions import CloseOnly
from kaisho_domain.instruments import BUY, SELL
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.exposure import Holding
from kaisho_risk.accounts.open_orders import OpenOrders
from kaisho_risk.accounts.order import Order
from kaisho_risk.margin.equity import Valuer
from kaisho_risk.margin.models import Model
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_runtime.core import Core


class CloseOnlyOrders:
    def __init__(self, core: Core, model: Model, valuer: Valuer, losses: OrderLosses) -> None:
        self._model, self._valuer, self._losses = model, valuer, losses
        self._emit = core.emit

    def order_held(self, account: Account, order: Order) -> None:
        if order.close_only and not order.closing:
            self.mark(order, False)
        self.review(account)

    def review(self, account: Account) -> list[int]:
        """Where closing orders come to more than the position. Returns the levels of equity at which to look again."""
        levels: list[int] = []
        for symbol, orders in account.open_orders.items():
            if orders.closing and account.exposures[symbol].closing > abs(account.position(symbol)):
                levels.append(self._review(account, orders))
        return levels

    def trading_off_book(self, account: Account, symbol: str) -> None:
        orders = account.open_orders.get(symbol)
        if orders is not None and orders.closing:
            self._review(account, orders)

    def _review(self, account: Account, orders: OpenOrders) -> int:
        needed = self._needed_to_open(account, orders) + self._losses.loss(account)
        lacking = self._valuer.summary(account).equity < needed
        for order_id in sorted(orders.closing):
            self.mark(orders.closing[order_id], lacking)
        return needed

    def _needed_to_open(self, account: Account, orders: OpenOrders) -> int:
        """The account's initial margin if the position were gone, and its plain closing orders were opening ones."""
        instrument, prices = orders.instrument, self._valuer.prices
        exposure = account.exposures[instrument.symbol]
        held, closing, mark = exposure.held, exposure.closing, prices.valuation(instrument)
        side, plain, margin = SELL if held.quantity > 0 else BUY, 0, 0
        for order in orders.closing.values():
            size = order.top_quantity - order.filled
            plain += size
            margin += self._model.order_margin(account, instrument, max(order.top_price, mark), size, order.side)
        exposure.held, exposure.closing = Holding(), 0
        exposure.count(side, plain - closing, 0)
        initial, _ = self._model.requirements(account, prices)
        exposure.count(side, closing - plain, 0)
        exposure.held, exposure.closing = held, closing
        return initial + margin

    def mark(self, order: Order, close_only: bool) -> None:
        """An order that has yet to be entered carries the mark with it."""
        if order.close_only != close_only:
            order.close_only = close_only
            self._emit(CloseOnly(order.symbol, order.order_id, close_only))
