"""A member on its own account, or the venue's desk, trading just ahead of a client's large order."""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.instruments import side_name
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import (
    MAX_EXECUTIONS,
    Execution,
    Trader,
    WorkingOrder,
    at_least,
    average_price,
    evidence,
    net_taken,
)
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

_SHARE: Final = Sign(0, 8, 25)
_ADVANTAGE: Final = Sign(0, 8, 25)


@stored("surveillance.FirmsDeals")
@dataclass(slots=True)
class ProprietaryExecutions(Stored):
    """What each firm lately traded for itself; `Trader.executions` also has the clients who share its account."""

    by_trader: dict[int, list[Execution]] = field(default_factory=dict)


class FrontRunningDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tracker.rules.front_running
        self._traders = tracker.activity.traders
        self._own = tracker.core.keep(ProprietaryExecutions).by_trader
        self._desks = {account.owner: None for account in tracker.activity.accounts.values() if account.desk}
        tracker.core.on(AccountOpened, self._opened)
        tracker.executed.append(self._executed)
        tracker.forgotten.append(self._forget)

    def _opened(self, account: AccountOpened) -> None:
        if account.desk:
            self._desks[account.owner] = None

    def _forget(self, trader: Trader) -> None:
        self._own.pop(trader.id, None)

    def _executed(self, order: WorkingOrder, execution: Execution, quantity: int) -> None:
        holder, for_member = order.holder, order.for_member
        if for_member or holder.desk:
            own = self._own.setdefault(order.trader_id, [])
            own.append(execution)
            del own[:-MAX_EXECUTIONS]
        if holder.desk or (for_member and not self._desks):
            return
        if at_least(quantity, self._rules.size_multiple, order.trader.market.average_trade):
            # Everyone is the desk's client.
            for party in self._desks if for_member else {holder.member: None, **self._desks}:
                firm = self._traders.get((party, order.trader.symbol))
                if firm and firm.id in self._own and not (for_member and firm is order.trader):
                    self._judge(firm, order, execution, quantity)

    def _judge(self, firm: Trader, order: WorkingOrder, execution: Execution, quantity: int) -> None:
        rules, side = self._rules, execution.side
        habit = [each for each in self._own[firm.id] if each.time_ns >= order.placed_ns - rules.baseline]
        ahead = [each for each in habit if -rules.window <= each.time_ns - order.placed_ns <= 0]
        pushes, taken = [each for each in ahead if each.aggressive and each.side == side], net_taken(ahead, side)
        if not (
            taken > 0
            and at_least(taken, rules.min_share, quantity)
            and at_least(taken, rules.baseline_share, sum(each.quantity for each in habit))
            and at_least((execution.price - (price := average_price(pushes))) * side, rules.advantage, price)
        ):
            return
        # The same trades are not held against the firm at the client's next fill.
        self._forget(firm)
        self._alerts.suppress("front_running", firm)
        summary = (
            f"{firm.party} {wording.bought_or_sold(side)} {money.text(taken)} {firm.symbol} for itself at an "
            f"average of {money.text(price)} in the {wording.elapsed(order.placed_ns - pushes[0].time_ns)} before a "
            f"client's order to {side_name(side)} {money.text(quantity)}, which then traded at "
            f"{money.text(execution.price)}."
        )
        placed = evidence(order.placed_ns, "placed", order.account, order.order_id, side, order.price, quantity)
        victims = [placed, execution.evidence()]
        score = ALERT_SCORE + _SHARE.share_points(taken, rules.min_share, quantity)
        score += _ADVANTAGE.share_points((execution.price - price) * side, rules.advantage, price)
        self._alerts.add(
            "front_running",
            firm.symbol,
            [firm.party],
            summary,
            map(Execution.evidence, ahead),
            score=score,
            victims=victims,
            subject=f"front_running {firm.symbol}",
        )
