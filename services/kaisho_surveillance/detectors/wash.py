"""A trade in which the beneficial owner does not change."""

from typing import Final

from kaisho_domain import money
from kaisho_surveillance.activity import Execution, WorkingOrder
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import Sign

# That it happened is certain, and only the intent is in doubt.
_SCORE: Final = 60
_SIZE: Final = Sign(0, 8, 40)


class WashTradeDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        tracker.traded.append(self._traded)

    def _traded(self, buy: WorkingOrder, bought: Execution, sell: WorkingOrder, sold: Execution) -> None:
        if party := _on_both_sides(buy, sell):
            symbol = buy.trader.symbol
            summary = (
                f"{party} was on both sides of a trade of {money.text(bought.quantity)} {symbol} at "
                f"{money.text(bought.price)}, buying in account {buy.account} and selling in account {sell.account}."
            )
            score = _SCORE + _SIZE.points(bought.quantity, buy.trader.market.average_trade)
            self._alerts.add("wash_trade", symbol, [party], summary, [bought.evidence(), sold.evidence()], score=score)


def _on_both_sides(buy: WorkingOrder, sell: WorkingOrder) -> str:
    if not (buy.agency and sell.agency):
        return buy.holder.owner if buy.holder.owner == sell.holder.owner else ""
    # A broker's own account pools its clients, so two orders in it that name nobody are taken for two clients'.
    pooled = buy.trader.party == buy.holder.member == sell.holder.member
    return buy.trader.party if buy.trader is sell.trader and not pooled else ""
