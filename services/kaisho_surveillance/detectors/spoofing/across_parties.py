"""Two parties with no declared link: one keeps showing bait just when the other trades on the opposite side."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.detectors.spoofing.repeats import TIME_REACH
from kaisho_surveillance.detectors.spoofing.withdrawals import BaitWithdrawal, WithdrawalFinder
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign
from kaisho_surveillance.underlyings import direction, in_underlying, underlying_of

MAX_RECENT_TRADERS: Final = 64
MAX_SHOWINGS: Final = 16
MAX_PARTNERS: Final = 8
_ORDERS_IN_EVIDENCE: Final = 3
# A one-sided trader that cancels all the time is one long withdrawal. Past so many orders, only each such number more
# makes it worth looking for partners again.
_ORDERS_LOOKED_AT: Final = 10

_COINCIDENCES: Final = Sign(40, 22, 50)
# Three in four of the showings, and of the partner's filled orders, are to be among the coincidences.
_EXCLUSIVE: Final = Sign(20)
# The coincidences are to be this many times what chance would give.
_TIMES_CHANCE: Final = 6
_BEYOND_CHANCE: Final = Sign(8, 2, 6)
_PULLED_AT_ONCE: Final = Sign(5)


@stored("surveillance.Showing")
@dataclass(slots=True)
class Showing(Stored):
    """Bait that came and went, and who traded against it meanwhile."""

    start_ns: int
    end_ns: int
    side: int
    points: int
    layers: int
    # By party and symbol, its last such trade.
    partners: dict[tuple[str, str], Execution]
    evidence: list[Evidence]
    reported: bool = False


@stored("surveillance.Showings")
@dataclass(slots=True)
class Showings(Stored):
    # By the trader that showed the bait, oldest first.
    by_trader: dict[int, list[Showing]] = field(default_factory=dict)
    # By underlying, the party and symbol of the latest trades by those who were not quoting both sides.
    recent: dict[str, dict[int, tuple[str, str]]] = field(default_factory=dict)


class CrossPartyDetector:
    def __init__(self, tracker: OrderTracker, finder: WithdrawalFinder, alerts: Alerts) -> None:
        self._rules = tracker.rules.spoofing
        self._traders = tracker.activity.traders
        self._finder = finder
        self._alerts = alerts
        self._showings = tracker.core.keep(Showings).by_trader
        self._recent = tracker.core.keep(Showings).recent
        tracker.executed.append(self._executed)
        tracker.forgotten.append(self._forget)
        finder.withdrawn.append(self._withdrawn)

    def _forget(self, trader: Trader) -> None:
        self._showings.pop(trader.id, None)
        underlying = underlying_of(trader.market.instrument)
        recent = self._recent.get(underlying, {})
        recent.pop(trader.id, None)
        if not recent:
            self._recent.pop(underlying, None)

    def _executed(self, order: WorkingOrder, execution: Execution, ordered: int) -> None:
        """Bait draws trades to every market maker's quotes, so those prove nothing."""
        trader = order.trader
        if order.sliced or (order.rests and 2 * trader.resting[-order.side] >= ordered):
            return
        underlying = underlying_of(trader.market.instrument)
        recent = self._recent.get(underlying) or self._recent.setdefault(underlying, {})
        recent.pop(trader.id, None)
        recent[trader.id] = (trader.party, trader.symbol)
        if len(recent) > MAX_RECENT_TRADERS:
            del recent[next(iter(recent))]

    def _withdrawn(self, trader: Trader, withdrawal: BaitWithdrawal) -> None:
        since_ns = withdrawal.ended_ns - TIME_REACH * self._rules.repeated_within
        kept = [each for each in self._showings.get(trader.id, []) if each.end_ns >= since_ns]
        goes_on = bool(kept) and kept[-1].side == withdrawal.side and kept[-1].end_ns >= withdrawal.began_ns
        count = len(withdrawal.orders)
        if goes_on and count > _ORDERS_LOOKED_AT and count % _ORDERS_LOOKED_AT:
            kept[-1].end_ns = withdrawal.ended_ns
            return
        partners = self._partners(trader, withdrawal)
        latest = Showing(
            withdrawal.shown_ns,
            withdrawal.ended_ns,
            withdrawal.side,
            self._finder.points(withdrawal),
            withdrawal.layers,
            partners,
            withdrawal.evidence(_ORDERS_IN_EVIDENCE) if partners else [],
        )
        if goes_on:
            latest.reported = kept.pop().reported
        self._showings[trader.id] = kept = [*kept[1 - MAX_SHOWINGS :], latest]
        scores = [(self._score(kept, key), key) for key in partners if not latest.reported]
        if scores and max(scores)[0] >= ALERT_SCORE:
            self._report(trader, kept, *max(scores))

    def _partners(self, trader: Trader, withdrawal: BaitWithdrawal) -> dict[tuple[str, str], Execution]:
        """Nobody, if the bait's owner traded against it itself: that explains the bait, and has its own detectors."""
        instrument = trader.market.instrument
        shown = in_underlying(instrument, withdrawal.quantity, withdrawal.price)
        found: dict[tuple[str, str], Execution] = {}
        for key in reversed(self._recent.get(underlying_of(instrument), {}).values()):
            partner = self._traders.get(key)
            if partner is None or not partner.executions or partner.executions[-1].time_ns < withdrawal.shown_ns:
                break
            other = partner.market.instrument
            side = direction(other, -direction(instrument, withdrawal.side))
            executions = [
                each
                for each in partner.executions_since(withdrawal.shown_ns)
                if each.side == side and each.counterparty != trader.party
            ]
            if not executions:
                continue
            if partner.party == trader.party:
                return {}
            traded = in_underlying(other, sum(each.quantity for each in executions), executions[-1].price)
            if at_least(2 * shown, self._rules.imbalance, traded):
                found[key] = executions[-1]
        return dict(islice(found.items(), MAX_PARTNERS))

    def _score(self, showings: list[Showing], key: tuple[str, str]) -> int:
        """The best run that begins with a coincidence, so that an honest past does not hide the pair."""
        starts = [index for index, each in enumerate(showings) if key in each.partners]
        return max([self._score_run(showings[index:], key) for index in starts[:-1]], default=0)

    def _score_run(self, run: list[Showing], key: tuple[str, str]) -> int:
        rules, hits = self._rules, [each for each in run if key in each.partners]
        count = len(hits)
        filled = max(count, self._traders[key].filled_orders_since(run[0].start_ns))
        shown_ns, span_ns = sum(each.end_ns - each.start_ns for each in run), run[-1].end_ns - run[0].start_ns
        delay_ns = sum(each.end_ns - each.partners[key].time_ns for each in hits) // count
        return (
            ALERT_SCORE
            + _COINCIDENCES.points(count, rules.coincidences)
            + _EXCLUSIVE.points(4 * count, 3 * len(run))
            + _EXCLUSIVE.points(4 * count, 3 * filled)
            + _BEYOND_CHANCE.points(count * span_ns, _TIMES_CHANCE * filled * shown_ns)
            + _PULLED_AT_ONCE.points(rules.prompt, delay_ns)
            + min(0, sum(each.points for each in hits) // count)
        )

    def _report(self, trader: Trader, showings: list[Showing], score: int, key: tuple[str, str]) -> None:
        hits = [each for each in showings if key in each.partners]
        new, span_ns = [each for each in hits if not each.reported], hits[-1].end_ns - hits[0].start_ns
        summary = (
            f"{trader.party} showed large orders in {trader.symbol} and withdrew them "
            f"{wording.counted(len(showings), 'time')}. On {len(hits)} of those, over {wording.elapsed(span_ns)}, "
            f"{key[0]} traded {key[1]} the other way while they were shown. The two have no declared link."
        )
        self._alerts.add(
            "layering" if max(each.layers for each in hits) >= self._rules.layers else "spoofing",
            trader.symbol,
            sorted([trader.party, key[0]]),
            summary,
            [shown for each in new for shown in (*each.evidence, each.partners[key].evidence())],
            score=score,
            subject=f"spoofing {underlying_of(trader.market.instrument)}",
            occurrences=len(new),
            lasts_ns=2 * span_ns // len(hits),
        )
        for each in new:
            each.reported = True
