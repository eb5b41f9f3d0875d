"""Orders that were never meant to trade: shown on one side, and withdrawn once their owner has traded on the other."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import money
from kaisho_domain.instruments import side_name
from kaisho_domain.stored import Stored
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Trader, Working, at_least

MAX_BAIT: Final = 64


@dataclass(slots=True)
class Suspicion(Stored):
    """A party has traded while it showed far more on the other side. It remains to be seen whether that goes."""

    side: int
    price: int
    until_ns: int
    # The orders not yet withdrawn.
    bait: dict[int, None]
    quantity: int
    layers: int
    traded: int
    evidence: list[Evidence]
    withdrawn: int = 0


@dataclass(slots=True)
class Suspicions(Stored):
    by_trader: dict[int, Suspicion] = field(default_factory=dict)


class Spoofing:
    def __init__(self, tape: Tape, alerts: Alerts) -> None:
        self._core = tape.core
        self._alerts = alerts
        self._rules = tape.rules.spoofing
        self._suspicions = tape.core.keep(Suspicions).by_trader
        tape.dealt.append(self._dealt)
        tape.amended.append(self._changed)
        tape.cancelled.append(self._changed)
        tape.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._suspicions.pop(trader.id, None)

    def _dealt(self, order: Working, deal: Deal, _: int) -> None:
        trader, rules, side = order.trader, self._rules, -deal.side
        earlier = self._suspicions.get(trader.id)
        if earlier and earlier.withdrawn and earlier.side == side and deal.time_ns <= earlier.until_ns:
            return
        self._forget(trader)
        if not self._is_bait(trader, side, trader.resting[side], deal.quantity):
            return
        bait = [
            each
            for each in islice(reversed(trader.orders.values()), MAX_BAIT)
            if each.side == side
            and each.left
            and deal.time_ns - each.placed_ns <= rules.max_age
            and not self._is_far(each.price, deal.price)
        ][::-1]
        if not bait:
            return
        deals = [each for each in trader.deals_since(min(each.placed_ns for each in bait)) if each.side == deal.side]
        quantity, traded = sum(each.left for each in bait), sum(each.quantity for each in deals)
        if self._is_bait(trader, side, quantity, traded):
            self._suspicions[trader.id] = Suspicion(
                side=side,
                price=deal.price,
                until_ns=deal.time_ns + rules.withdrawn_within,
                bait=dict.fromkeys(each.order_id for each in bait),
                quantity=quantity,
                layers=len({each.price for each in bait}),
                traded=traded,
                evidence=[each.evidence(each.placed_ns, "placed") for each in bait] + [*map(Deal.evidence, deals)],
            )

    def _is_bait(self, trader: Trader, side: int, quantity: int, traded: int) -> bool:
        market, rules = trader.market, self._rules
        if not (
            at_least(quantity, rules.book_share, market.resting[side])
            and at_least(quantity, rules.imbalance, traded + trader.resting[-side])
        ):
            return False
        others = market.resting_orders - len(trader.orders)
        others_quantity = sum(market.resting.values()) - sum(trader.resting.values())
        return at_least(quantity, rules.size_multiple, others_quantity // others if others > 0 else traded)

    def _is_far(self, price: int, traded_price: int) -> bool:
        return abs(price - traded_price) > money.times_down(traded_price, self._rules.distance)

    def _changed(self, order: Working, price: int, left: int) -> None:
        suspicion = self._suspicions.get(order.trader_id)
        if suspicion is None or order.order_id not in suspicion.bait:
            return
        now_ns = self._core.event_ns
        if now_ns > suspicion.until_ns:
            self._forget(order.trader)
            return
        withdrawn = order.left - (0 if self._is_far(price, suspicion.price) else left)
        if withdrawn <= 0:
            return
        del suspicion.bait[order.order_id]
        suspicion.withdrawn += withdrawn
        suspicion.evidence.append(order.evidence(now_ns, "amended" if left else "cancelled"))
        if at_least(suspicion.withdrawn, self._rules.withdrawn_share, suspicion.quantity):
            self._forget(order.trader)
            self._raise(order.trader, suspicion, now_ns)

    def _raise(self, trader: Trader, suspicion: Suspicion, now_ns: int) -> None:
        summary = (
            f"{trader.party} showed {money.text(suspicion.quantity)} {trader.symbol} to {side_name(suspicion.side)} at "
            f"{wording.counted(suspicion.layers, 'price')}, {wording.dealt(-suspicion.side)} "
            f"{money.text(suspicion.traded)}, and had withdrawn {money.text(suspicion.withdrawn)} of what it showed "
            f"{wording.elapsed(now_ns - suspicion.until_ns + self._rules.withdrawn_within)} later."
        )
        kind = "layering" if suspicion.layers >= self._rules.layers else "spoofing"
        self._alerts.add(kind, trader.symbol, [trader.party], summary, suspicion.evidence)
