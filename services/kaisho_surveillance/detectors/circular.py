"""A few parties who trade mostly with each other, and each end about where they began."""

from collections import Counter
from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import BUY
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

_KIND = "circular_trading"
# A ring repeats its pairs, so most trades are dismissed by a look at this many of the seller's last.
_RECENT_TRADES = 8

# In a quiet market a customer and a market maker can make a ring by chance, but their trades do not look arranged.
_ARRANGED: Final = Sign(30, 20, 20)
_TRADES: Final = Sign(0, 12, 30)


class CircularTradingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        self._scored = tracker.scored
        self._rules = tracker.rules.circular_trading
        self._traders = tracker.activity.traders
        tracker.traded.append(self._traded)

    def _traded(self, buy: WorkingOrder, bought: Execution, sell: WorkingOrder, sold: Execution) -> None:
        buyer, seller = buy.trader, sell.trader
        met = [each.counterparty for each in seller.executions[-_RECENT_TRADES:]].count(buyer.party)
        if buyer is seller or met < min(2, self._rules.laps) or self._alerts.is_suppressed(_KIND, seller):
            return
        since_ns = bought.time_ns - self._rules.window
        ring = {trader.party: _with_others(trader, since_ns) for trader in (buyer, seller)}
        while not self._is_ring(ring):
            outside: Counter[str] = Counter()
            for executions in ring.values():
                for execution in executions:
                    if execution.counterparty not in ring:
                        outside[execution.counterparty] += execution.quantity
            if not outside or len(ring) == self._rules.max_parties:
                return
            joining = self._traders.get((outside.most_common(1)[0][0], buyer.symbol))
            if joining is None:
                return
            ring[joining.party] = _with_others(joining, since_ns)
        self._raise(buyer.symbol, ring, bought.time_ns)

    def _is_ring(self, ring: dict[str, list[Execution]]) -> bool:
        rules, sides = self._rules, 0
        for executions in ring.values():
            inside = [each for each in executions if each.counterparty in ring]
            purchases = sum(each.side == BUY for each in inside)
            volume = sum(each.quantity for each in inside)
            if (
                min(purchases, len(inside) - purchases) < rules.laps
                or not at_least(volume, rules.inside_share, sum(each.quantity for each in executions))
                or abs(sum(each.side * each.quantity for each in inside)) > rules.max_net * volume
            ):
                return False
            sides += len(inside)
        return sides >= 2 * rules.min_trades

    def _raise(self, symbol: str, ring: dict[str, list[Execution]], now_ns: int) -> None:
        inside = [
            execution for executions in ring.values() for execution in executions if execution.counterparty in ring
        ]
        purchases = [each for each in inside if each.side == BUY]
        score = ALERT_SCORE + _TRADES.points(len(purchases), self._rules.min_trades)
        score += _ARRANGED.points(3 * sum(not each.incidental for each in inside), 2 * len(inside))
        if self._scored and score < ALERT_SCORE:
            return
        parties, passed = sorted(ring), sum(each.quantity for each in purchases)
        summary = (
            f"{', '.join(parties[:-1])} and {parties[-1]} passed {money.text(passed)} "
            f"{symbol} among themselves in {wording.counted(len(purchases), 'trade')} over "
            f"{wording.elapsed(now_ns - min(each.time_ns for each in inside))}, and each ended about where it began."
        )
        self._alerts.add_continuing(_KIND, symbol, parties, summary, map(Execution.evidence, inside), score)
        for party in parties:
            self._alerts.suppress(_KIND, self._traders[party, symbol])


def _with_others(trader: Trader, since_ns: int) -> list[Execution]:
    return [each for each in trader.executions if each.time_ns >= since_ns and each.counterparty != trader.party]
