"""Margin's part in an order's hold: how much the model requires, and who must know that it has changed."""

from kaisho_domain.instruments import Instrument
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.models import Model
from kaisho_risk.margin.monitor import MarginMonitor
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_risk.orders.holds import OrderMargin


class MonitoredOrderMargin(OrderMargin):
    def __init__(self, prices: Prices, model: Model, monitor: MarginMonitor, losses: OrderLosses | None) -> None:
        self._prices, self._model, self._monitor, self._losses = prices, model, monitor, losses

    def order_margin(self, account: Account, instrument: Instrument, price: int, size: int, side: int) -> int:
        return self._model.order_margin(account, instrument, price or self._prices.valuation(instrument), size, side)

    def count(self, account: Account, instrument: Instrument, order: Order, size: int) -> None:
        if self._losses is not None:
            self._losses.count(account, instrument, order, size)
            if not order.price and self._prices.state(instrument.symbol) == "auction":
                # It rests, and its hold follows the mark, so it can outgrow what its own check allowed.
                self._monitor.touch(account)

    def holds_grew(self, account: Account) -> None:
        self._monitor.orders_grew(account)
