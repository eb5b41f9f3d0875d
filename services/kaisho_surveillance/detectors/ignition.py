"""A run of orders that drives the price one way, after which their owner trades back at the price it made."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.stored import Stored
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Trader, Working, at_least

# A trade the other way of less than this fraction of a run does not end it.
_SLIGHT = 10


@dataclass(slots=True)
class Run(Stored):
    first: Deal
    last: Deal
    orders: int = 1
    quantity: int = 0
    cost: int = 0
    # The price that it made; 0 until that is far enough.
    reached: int = 0
    unwound: int = 0
    proceeds: int = 0


@dataclass(slots=True)
class Runs(Stored):
    by_trader: dict[int, Run] = field(default_factory=dict)


class MomentumIgnition:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tape.rules.momentum_ignition
        self._runs = tape.core.keep(Runs).by_trader
        tape.dealt.append(self._dealt)
        tape.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._runs.pop(trader.id, None)

    def _dealt(self, order: Working, deal: Deal, _: int) -> None:
        run = self._runs.get(order.trader_id)
        if run and deal.side != run.last.side:
            if self._has_ignited(run, deal):
                self._unwind(order.trader, run, deal)
                return
            if deal.quantity * _SLIGHT < run.quantity:
                return
        if deal.pushed:
            if not run or deal.side != run.last.side or deal.time_ns - run.last.time_ns > self._rules.window:
                run = self._runs[order.trader_id] = Run(deal, deal)
            run.orders += deal.order_id != run.last.order_id
            run.quantity += deal.quantity
            run.cost += deal.quantity * deal.price
            run.last = deal

    def _has_ignited(self, run: Run, back: Deal) -> bool:
        rules, first, last = self._rules, run.first, run.last
        if run.orders < rules.min_orders or back.time_ns - last.time_ns > rules.unwound_within:
            return False
        # By the end of the run; or with what followers added, which is the point of it, by the time it turns round.
        for price, volume in (
            (back.price_before, back.volume_before),
            (last.price, last.volume_before + last.quantity),
        ):
            moved = at_least((price - first.price_before) * last.side, rules.move, first.price_before)
            if moved and at_least(run.quantity, rules.volume_share, volume - first.volume_before):
                run.reached = run.reached or price
        return run.reached > 0

    def _unwind(self, trader: Trader, run: Run, deal: Deal) -> None:
        """A loss is no excuse, since the attempt is the offence, so long as it leaves while the price is displaced."""
        run.unwound += deal.quantity
        run.proceeds += deal.quantity * deal.price
        side, paid, received = run.last.side, run.cost // run.quantity, run.proceeds // run.unwound
        displaced = (received - run.first.price_before) * side > 0
        if not (displaced and at_least(run.unwound, self._rules.unwound_share, run.quantity)):
            return
        self._forget(trader)
        summary = (
            f"{trader.party} {wording.dealt(side)} {money.text(run.quantity)} {trader.symbol} with "
            f"{wording.counted(run.orders, 'order')} in {wording.elapsed(run.last.time_ns - run.first.time_ns)}, "
            f"the price went {wording.moved(run.first.price_before, run.reached)}, and within "
            f"{wording.elapsed(deal.time_ns - run.last.time_ns)} {wording.dealt(-side)} {money.text(run.unwound)} back "
            f"at an average of {money.text(received)} against {money.text(paid)}."
        )
        deals = trader.deals_since(run.first.time_ns)
        self._alerts.add("momentum_ignition", trader.symbol, [trader.party], summary, map(Deal.evidence, deals))
