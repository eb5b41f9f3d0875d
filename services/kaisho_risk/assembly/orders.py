"""What records an order, holds funds for it and sends it to matching."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.equities import EquitiesParts
from kaisho_risk.assembly.valuation import ValuationParts
from kaisho_risk.margin.order_margin import MonitoredOrderMargin
from kaisho_risk.orders.holds import Holds, OrderMargin
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.sender import OrderSender


class OrderParts:
    def __init__(self, common: CommonParts, valuation: ValuationParts | None, equities: EquitiesParts | None) -> None:
        core, listings, prices = common.core, common.listings, common.prices
        margin = OrderMargin()
        if valuation is not None:
            margin = MonitoredOrderMargin(prices, valuation.model, valuation.monitor, valuation.losses)
        self.holds = Holds(common.rulebook, listings.all, common.fees.highest_rate, margin)
        self.registry = Orders(core, common.accounts, self.holds)
        self.sender = OrderSender(
            core, listings, prices, self.registry, self.holds, common.dispatcher,
            expiries=[equities.margin_orders.expiry] if equities and common.rulebook.margin_hours else [],
            price_tests=[equities.short_sales.applies] if equities and equities.short_sales else [],
        )  # fmt: skip
