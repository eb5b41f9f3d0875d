"""A member on its own account, or the venue's desk, trading just ahead of a client's large order."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.instruments import side_name
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import MAX_DEALS, Deal, Trader, Working, at_least, average_price, evidence, net_taken


@stored("surveillance.FirmsDeals")
@dataclass(slots=True)
class FirmsDeals(Stored):
    """What each firm lately traded for itself; `Trader.deals` also has the clients who share its account."""

    by_trader: dict[int, list[Deal]] = field(default_factory=dict)


class FrontRunning:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tape.rules.front_running
        self._traders = tape.watched.traders
        self._own = tape.core.keep(FirmsDeals).by_trader
        self._desks = {account.owner: None for account in tape.watched.accounts.values() if account.desk}
        tape.core.on(AccountOpened, self._opened)
        tape.dealt.append(self._dealt)
        tape.forgotten.append(self._forget)

    def _opened(self, account: AccountOpened) -> None:
        if account.desk:
            self._desks[account.owner] = None

    def _forget(self, trader: Trader) -> None:
        self._own.pop(trader.id, None)

    def _dealt(self, order: Working, deal: Deal, quantity: int) -> None:
        holder, for_member = order.holder, order.for_member
        if for_member or holder.desk:
            own = self._own.setdefault(order.trader_id, [])
            own.append(deal)
            del own[:-MAX_DEALS]
        if holder.desk or (for_member and not self._desks):
            return
        if at_least(quantity, self._rules.size_multiple, order.trader.market.average_trade):
            # Everyone is the desk's client.
            for party in self._desks if for_member else {holder.member: None, **self._desks}:
                firm = self._traders.get((party, order.trader.symbol))
                if firm and firm.id in self._own and not (for_member and firm is order.trader):
                    self._judge(firm, order, deal, quantity)

    def _judge(self, firm: Trader, order: Working, deal: Deal, quantity: int) -> None:
        rules, side = self._rules, deal.side
        habit = [each for each in self._own[firm.id] if each.time_ns >= order.placed_ns - rules.baseline]
        ahead = [each for each in habit if -rules.window <= each.time_ns - order.placed_ns <= 0]
        pushes, taken = [each for each in ahead if each.pushed and each.side == side], net_taken(ahead, side)
        if not (
            taken > 0
            and at_least(taken, rules.min_share, quantity)
            and at_least(taken, rules.baseline_share, sum(each.quantity for each in habit))
            and at_least((deal.price - (price := average_price(pushes))) * side, rules.advantage, price)
        ):
            return
        # The same trades are not held against the firm at the client's next fill.
        self._forget(firm)
        self._alerts.quieten("front_running", firm)
        summary = (
            f"{firm.party} {wording.dealt(side)} {money.text(taken)} {firm.symbol} for itself at an average of "
            f"{money.text(price)} in the {wording.elapsed(order.placed_ns - pushes[0].time_ns)} before a client's "
            f"order to {side_name(side)} {money.text(quantity)}, which then traded at {money.text(deal.price)}."
        )
        placed = evidence(order.placed_ns, "placed", order.account, order.order_id, side, order.price, quantity)
        victims = [placed, deal.evidence()]
        self._alerts.add(
            "front_running", firm.symbol, [firm.party], summary, map(Deal.evidence, ahead), victims=victims
        )
