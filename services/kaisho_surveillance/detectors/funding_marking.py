"""Pushing the book the same way, by trades or by fleeting quotes, at one funding sample after another."""

from dataclasses import dataclass, field
from datetime import date
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import times
from kaisho_domain.instruments import BUY
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.prices import Funding
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign

_KIND = "marking"
# Fixed, so that the samples do not depend on when the service started.
_ANY_DAY = date(2020, 1, 1)

_SAMPLES: Final = Sign(0, 15, 30)
# It never traded that way between the samples.
_ONLY_AT_SAMPLES_POINTS: Final = 15


@stored("surveillance.Nudge")
@dataclass(slots=True)
class SamplePush(Stored):
    sample_ns: int
    side: int
    evidence: list[Evidence]


@stored("surveillance.Nudges")
@dataclass(slots=True)
class SamplePushes(Stored):
    by_trader: dict[int, list[SamplePush]] = field(default_factory=dict)


class FundingMarkingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts, funding: Funding, every_ns: int) -> None:
        self._core = tracker.core
        self._alerts = alerts
        self._rules = tracker.rules.marking
        self._products = funding.products
        self._every_ns = every_ns
        self._anchor_ns = times.on_day(_ANY_DAY, funding.at, tracker.core.rulebook.zone)
        self._pushes = tracker.core.keep(SamplePushes).by_trader
        tracker.executed.append(self._executed)
        tracker.cancelled.append(self._cancelled)
        tracker.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._pushes.pop(trader.id, None)

    def _sample_just_after(self, time_ns: int) -> int:
        """0 if the next is further off than the lead."""
        wait_ns = self._every_ns - (time_ns - self._anchor_ns) % self._every_ns
        return time_ns + wait_ns if wait_ns <= self._rules.sample_lead else 0

    def _executed(self, order: WorkingOrder, execution: Execution, _: int) -> None:
        if execution.aggressive and (sample_ns := self._sample_just_after(execution.time_ns)):
            recent = order.trader.executions_since(sample_ns - self._rules.sample_lead)
            pushes = [each for each in recent if each.aggressive and each.side == execution.side]
            taken, usual = sum(each.quantity for each in pushes), order.trader.market.average_aggressive_order
            large = at_least(taken, self._rules.sample_size_multiple, usual)
            # A step from the bid to the offer pushes nothing.
            bounce = order.trader.market.bounce
            if large or self._is_beyond(
                execution.price - execution.side * bounce, execution.side, pushes[0].price_before
            ):
                self._note(order.trader, SamplePush(sample_ns, execution.side, [*map(Execution.evidence, pushes)]))

    def _cancelled(self, order: WorkingOrder, _price: int, _left: int) -> None:
        trader, now_ns, sample_ns = order.trader, self._core.event_ns, self._sample_just_after(order.placed_ns)
        if (
            0 <= now_ns - sample_ns <= self._rules.sample_lead
            and order.rests
            and not trader.resting[-order.side]
            and self._is_beyond(order.price, order.side, trader.market.last)
        ):
            shown = [order.evidence(order.placed_ns, "placed"), order.evidence(now_ns, "cancelled")]
            self._note(trader, SamplePush(sample_ns, order.side, shown))

    def _is_beyond(self, price: int, side: int, before: int) -> bool:
        return before > 0 and at_least((price - before) * side, self._rules.sample_move, before)

    def _note(self, trader: Trader, push: SamplePush) -> None:
        if trader.market.instrument.product not in self._products or self._alerts.is_suppressed(_KIND, trader):
            return
        rules = self._rules
        since_ns = push.sample_ns - rules.samples_within
        earlier = self._pushes.get(trader.id, [])[-2 * rules.samples :]
        self._pushes[trader.id] = kept = [each for each in earlier if since_ns <= each.sample_ns < push.sample_ns]
        kept.append(push)
        alike = [each for each in kept if each.side == push.side]
        # Whoever trades all the time trades before some samples.
        between = {
            each.order_id
            for each in trader.executions_since(alike[0].sample_ns)
            if each.aggressive and each.side == push.side and not self._sample_just_after(each.time_ns)
        }
        if len(alike) >= rules.samples and len(between) < len(alike):
            self._forget(trader)
            self._alerts.suppress(_KIND, trader)
            summary = (
                f"{trader.party} pushed {trader.symbol} {'up' if push.side == BUY else 'down'} in the "
                f"{wording.elapsed(rules.sample_lead)} before each of {wording.counted(len(alike), 'funding sample')} "
                f"over {wording.elapsed(push.sample_ns - alike[0].sample_ns)}."
            )
            shown = [each for earlier_push in alike for each in earlier_push.evidence]
            score = (
                ALERT_SCORE + _SAMPLES.points(len(alike), rules.samples) + (0 if between else _ONLY_AT_SAMPLES_POINTS)
            )
            self._alerts.add_continuing(_KIND, trader.symbol, [trader.party], summary, shown, score)
