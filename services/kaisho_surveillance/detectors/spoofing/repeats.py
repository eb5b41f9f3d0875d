"""Adds up a party's repeats of a spoofing pattern, so that many weak ones raise an alert as one strong one does."""

from dataclasses import dataclass, field
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance.activity import Trader, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign
from kaisho_surveillance.underlyings import underlying_of

# Anything up to this many times a rulebook's time limit counts for something.
TIME_REACH: Final = 16
MIN_SCORE: Final = 20
MAX_REPEATS: Final = 12
# Of an occurrence that has raised no alert yet.
_MAX_KEPT_EVIDENCE: Final = 16

_REPEATS: Final = Sign(0, 14, 50)
_PACE: Final = Sign(6)
# Whoever trades and cancels all the time will sometimes do one just after the other. So a party loses points if it had
# more than this many chances for each occurrence, and it is then also held to close timing.
_CHANCES_FOR_EACH: Final = 2
_CHANCES: Final = Sign(9)
_MOST_LOST_TO_CHANCE: Final = 24
_TIMING: Final = Sign(5)


@stored("surveillance.SpoofOccurrence")
@dataclass(slots=True)
class SpoofOccurrence(Stored):
    """From the placing of the bait until it had been withdrawn and the trade made."""

    start_ns: int
    end_ns: int
    side: int
    score: int
    layers: int
    evidence: list[Evidence]
    # What it loses for loose timing, if its party is a busy one.
    timing: int = 0
    reported: bool = False


@stored("surveillance.SpoofOccurrences")
@dataclass(slots=True)
class SpoofOccurrences(Stored):
    # By the trader that showed the bait, oldest first.
    by_trader: dict[int, list[SpoofOccurrence]] = field(default_factory=dict)


class Repeats:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tracker.rules.spoofing
        self._occurrences = tracker.core.keep(SpoofOccurrences).by_trader
        tracker.forgotten.append(self._forget)

    def _forget(self, trader: Trader) -> None:
        self._occurrences.pop(trader.id, None)

    def note_change(self, order: WorkingOrder, now_ns: int) -> None:
        """Count an occasion on which a party amends or cancels. Working a large, one-sided order is no alibi."""
        rules, trader = self._rules, order.trader
        pause_ns = now_ns - trader.occasion_ns
        if pause_ns <= rules.prompt:
            return
        trader.occasion_ns = now_ns
        if pause_ns > TIME_REACH * rules.repeated_within:
            trader.occasions = 0
        excess = trader.resting[order.side] - 2 * trader.resting[-order.side]
        trader.occasions += not at_least(excess, rules.size_multiple, trader.others_resting_order)

    def timing_points(self, apart_ns: int, delay_ns: int) -> int:
        """For the time between the bait and the real order, and from the trade until the bait had gone."""
        return _TIMING.points(self._rules.prompt, apart_ns) + _TIMING.points(self._rules.prompt // 2, delay_ns)

    def add(self, trader: Trader, filled: Trader, latest: SpoofOccurrence, summary: str) -> None:
        """`trader` showed the bait, and `filled` is the same party in the instrument where it traded."""
        since_ns = latest.end_ns - TIME_REACH * self._rules.repeated_within
        kept = [each for each in self._occurrences.get(trader.id, []) if each.end_ns >= since_ns]
        if kept and kept[-1].side == latest.side and kept[-1].start_ns <= latest.start_ns < kept[-1].end_ns:
            # It is the same bait, seen again or by another detector.
            same = kept.pop()
            latest.start_ns, latest.reported = same.start_ns, same.reported
            latest.score, latest.layers = max(same.score, latest.score), max(same.layers, latest.layers)
        self._occurrences[trader.id] = kept = [*kept[1 - MAX_REPEATS :], latest]
        score, count = max(self._score(kept[-count:], trader, filled) for count in range(1, len(kept) + 1))
        if score >= ALERT_SCORE and not latest.reported:
            self._report(trader, kept[-count:], score, summary)
        latest.evidence = [] if latest.reported else _ends(latest.evidence)

    def _score(self, run: list[SpoofOccurrence], trader: Trader, filled: Trader) -> tuple[int, int]:
        """The score of these occurrences together, and their number."""
        count = len(run)
        score = sum(each.score for each in run) // count
        if count > 1:
            score += _REPEATS.points(count, 1)
            score += _PACE.points(self._rules.repeated_within, (run[-1].end_ns - run[0].end_ns) // (count - 1))
        chances = max(trader.occasions, filled.filled_orders_since(run[0].start_ns) if count > 1 else 0)
        if chances > _CHANCES_FOR_EACH * count:
            score += max(-_MOST_LOST_TO_CHANCE, _CHANCES.points(_CHANCES_FOR_EACH * count, chances))
            score += sum(each.timing for each in run) // count
        return score, count

    def _report(self, trader: Trader, run: list[SpoofOccurrence], score: int, summary: str) -> None:
        new = [each for each in run if not each.reported]
        layered = max(each.layers for each in run) >= self._rules.layers
        self._alerts.suppress("spoofing", trader)
        self._alerts.add(
            "layering" if layered else "spoofing",
            trader.symbol,
            [trader.party],
            summary,
            [shown for each in new for shown in each.evidence],
            score=score,
            subject=f"spoofing {underlying_of(trader.market.instrument)}",
            occurrences=len(new),
            # A slow spoofer's episode is given as long to go on as its repeats have taken.
            lasts_ns=2 * (run[-1].end_ns - run[0].end_ns) // max(1, len(run) - 1),
        )
        for each in new:
            each.reported, each.evidence = True, []


def _ends(evidence: list[Evidence]) -> list[Evidence]:
    half = _MAX_KEPT_EVIDENCE // 2
    return evidence if len(evidence) <= _MAX_KEPT_EVIDENCE else evidence[:half] + evidence[-half:]
