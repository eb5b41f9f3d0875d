"""A trade in which the beneficial owner does not change."""

from kaisho_domain import money
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Working


class WashTrades:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._alerts = alerts
        tape.traded.append(self._traded)

    def _traded(self, buy: Working, bought: Deal, sell: Working, sold: Deal) -> None:
        if party := _on_both_sides(buy, sell):
            symbol = buy.trader.symbol
            summary = (
                f"{party} was on both sides of a trade of {money.text(bought.quantity)} {symbol} at "
                f"{money.text(bought.price)}, buying in account {buy.account} and selling in account {sell.account}."
            )
            self._alerts.add("wash_trade", symbol, [party], summary, [bought.evidence(), sold.evidence()])


def _on_both_sides(buy: Working, sell: Working) -> str:
    if not (buy.agency and sell.agency):
        return buy.holder.owner if buy.holder.owner == sell.holder.owner else ""
    # A broker's own account pools its clients, so two orders in it that name nobody are taken for two clients'.
    pooled = buy.trader.party == buy.holder.member == sell.holder.member
    return buy.trader.party if buy.trader is sell.trader and not pooled else ""
