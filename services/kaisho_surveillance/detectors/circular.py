"""A few parties who trade mostly with each other, and each end about where they began."""

from collections import Counter

from kaisho_domain import money
from kaisho_domain.instruments import BUY
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Trader, Working, at_least

_KIND = "circular_trading"
# A ring repeats its pairs, so most trades are dismissed by a look at this many of the seller's last.
_GLANCE = 8


class CircularTrading:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tape.rules.circular_trading
        self._traders = tape.watched.traders
        tape.traded.append(self._traded)

    def _traded(self, buy: Working, bought: Deal, sell: Working, sold: Deal) -> None:
        buyer, seller = buy.trader, sell.trader
        met = [deal.counterparty for deal in seller.deals[-_GLANCE:]].count(buyer.party)
        if buyer is seller or met < min(2, self._rules.laps) or self._alerts.is_quiet(_KIND, seller):
            return
        since_ns = bought.time_ns - self._rules.window
        ring = {trader.party: _with_others(trader, since_ns) for trader in (buyer, seller)}
        while not self._is_ring(ring):
            outside: Counter[str] = Counter()
            for deals in ring.values():
                for deal in deals:
                    if deal.counterparty not in ring:
                        outside[deal.counterparty] += deal.quantity
            if not outside or len(ring) == self._rules.max_parties:
                return
            joining = self._traders.get((outside.most_common(1)[0][0], buyer.symbol))
            if joining is None:
                return
            ring[joining.party] = _with_others(joining, since_ns)
        self._raise(buyer.symbol, ring, bought.time_ns)

    def _is_ring(self, ring: dict[str, list[Deal]]) -> bool:
        rules, sides = self._rules, 0
        for deals in ring.values():
            inside = [deal for deal in deals if deal.counterparty in ring]
            purchases = sum(deal.side == BUY for deal in inside)
            volume = sum(deal.quantity for deal in inside)
            if (
                min(purchases, len(inside) - purchases) < rules.laps
                or not at_least(volume, rules.inside_share, sum(deal.quantity for deal in deals))
                or abs(sum(deal.side * deal.quantity for deal in inside)) > rules.max_net * volume
            ):
                return False
            sides += len(inside)
        return sides >= 2 * rules.min_trades

    def _raise(self, symbol: str, ring: dict[str, list[Deal]], now_ns: int) -> None:
        inside = [deal for deals in ring.values() for deal in deals if deal.counterparty in ring]
        purchases = [deal for deal in inside if deal.side == BUY]
        parties, passed = sorted(ring), sum(deal.quantity for deal in purchases)
        summary = (
            f"{', '.join(parties[:-1])} and {parties[-1]} passed {money.text(passed)} "
            f"{symbol} among themselves in {wording.counted(len(purchases), 'trade')} over "
            f"{wording.elapsed(now_ns - min(deal.time_ns for deal in inside))}, and each ended about where it began."
        )
        self._alerts.add(_KIND, symbol, parties, summary, map(Deal.evidence, inside))
        for party in parties:
            self._alerts.quieten(_KIND, self._traders[party, symbol])


def _with_others(trader: Trader, since_ns: int) -> list[Deal]:
    return [deal for deal in trader.deals if deal.time_ns >= since_ns and deal.counterparty != trader.party]
