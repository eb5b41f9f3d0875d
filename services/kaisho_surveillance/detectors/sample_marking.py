"""Pushing the book the same way, by trades or by fleeting quotes, at one funding sample after another."""

from dataclasses import dataclass, field
from datetime import date

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import times
from kaisho_domain.instruments import BUY
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.prices import Funding
from kaisho_surveillance import wording
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.tape import Tape
from kaisho_surveillance.watched import Deal, Trader, Working, at_least

_KIND = "marking"
# Fixed, so that the samples do not depend on when the service started.
_ANY_DAY = date(2020, 1, 1)


@stored("surveillance.Nudge")
@dataclass(slots=True)
class Nudge(Stored):
    sample_ns: int
    side: int
    evidence: list[Evidence]


@stored("surveillance.Nudges")
@dataclass(slots=True)
class Nudges(Stored):
    by_trader: dict[int, list[Nudge]] = field(default_factory=dict)


class SampleMarking:
    def __init__(self, tape: Tape, alerts: Alerts, funding: Funding, every_ns: int) -> None:
        self._core = tape.core
        self._alerts = alerts
        self._rules = tape.rules.marking
        self._products = funding.products
        self._every_ns = every_ns
        self._anchor_ns = times.on_day(_ANY_DAY, funding.at, tape.core.rulebook.zone)
        self._nudges = tape.core.keep(Nudges).by_trader
        tape.dealt.append(self._dealt)
        tape.cancelled.append(self._cancelled)
        tape.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._nudges.pop(trader.id, None)

    def _sample_just_after(self, time_ns: int) -> int:
        """0 if the next is further off than the lead."""
        wait_ns = self._every_ns - (time_ns - self._anchor_ns) % self._every_ns
        return time_ns + wait_ns if wait_ns <= self._rules.sample_lead else 0

    def _dealt(self, order: Working, deal: Deal, _: int) -> None:
        if deal.pushed and (sample_ns := self._sample_just_after(deal.time_ns)):
            recent = order.trader.deals_since(sample_ns - self._rules.sample_lead)
            pushes = [each for each in recent if each.pushed and each.side == deal.side]
            taken, usual = sum(each.quantity for each in pushes), order.trader.market.average_push
            large = at_least(taken, self._rules.sample_size_multiple, usual)
            if large or self._is_beyond(deal.price, deal.side, pushes[0].price_before):
                self._note(order.trader, Nudge(sample_ns, deal.side, [*map(Deal.evidence, pushes)]))

    def _cancelled(self, order: Working, _price: int, _left: int) -> None:
        trader, now_ns, sample_ns = order.trader, self._core.event_ns, self._sample_just_after(order.placed_ns)
        if (
            0 <= now_ns - sample_ns <= self._rules.sample_lead
            and order.rests
            and not trader.resting[-order.side]
            and self._is_beyond(order.price, order.side, trader.market.last)
        ):
            shown = [order.evidence(order.placed_ns, "placed"), order.evidence(now_ns, "cancelled")]
            self._note(trader, Nudge(sample_ns, order.side, shown))

    def _is_beyond(self, price: int, side: int, before: int) -> bool:
        return before > 0 and at_least((price - before) * side, self._rules.sample_move, before)

    def _note(self, trader: Trader, nudge: Nudge) -> None:
        if trader.market.instrument.product not in self._products or self._alerts.is_quiet(_KIND, trader):
            return
        rules = self._rules
        since_ns = nudge.sample_ns - rules.samples_within
        earlier = self._nudges.get(trader.id, [])[-2 * rules.samples :]
        self._nudges[trader.id] = kept = [each for each in earlier if since_ns <= each.sample_ns < nudge.sample_ns]
        kept.append(nudge)
        alike = [each for each in kept if each.side == nudge.side]
        # Whoever trades all the time trades before some samples.
        between = {
            deal.order_id
            for deal in trader.deals_since(alike[0].sample_ns)
            if deal.pushed and deal.side == nudge.side and not self._sample_just_after(deal.time_ns)
        }
        if len(alike) >= rules.samples and len(between) < len(alike):
            self._forget(trader)
            self._alerts.quieten(_KIND, trader)
            summary = (
                f"{trader.party} pushed {trader.symbol} {'up' if nudge.side == BUY else 'down'} in the "
                f"{wording.elapsed(rules.sample_lead)} before each of {wording.counted(len(alike), 'funding sample')} "
                f"over {wording.elapsed(nudge.sample_ns - alike[0].sample_ns)}."
            )
            shown = [each for pushed in alike for each in pushed.evidence]
            self._alerts.add(_KIND, trader.symbol, [trader.party], summary, shown)
