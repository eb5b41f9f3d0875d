"""Raising an alert, and listing those raised."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Final

from kaisho.v1.surveillance_pb2 import Alert, Evidence, ListAlertsRequest
from kaisho_domain.refusals import Malformed, shown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.history import LAST_KEY, Row, Span
from kaisho_runtime.logged import Logged
from kaisho_surveillance.activity import Trader
from kaisho_surveillance.cases import MAX_NAMES, Cases
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, MAX_SCORE

KINDS: Final = (
    "wash_trade",
    "circular_trading",
    "spoofing",
    "layering",
    "quote_stuffing",
    "order_to_trade_ratio",
    "momentum_ignition",
    "marking",
    "front_running",
    "insider_dealing",
    "pump_and_dump",
    "prearranged_trading",
)
MAX_EVIDENCE: Final = 100
MAX_EPISODES: Final = 2000

_MAX_OCCURRENCES: Final = 2**32 - 1
# An alert is listed under each of these that its score reaches. A score only rises, so no listing goes stale.
_SCORE_STEPS: Final = range(ALERT_SCORE, MAX_SCORE + 1, 10)


@stored("surveillance.AlertRaised")
@dataclass(slots=True)
class AlertRaised(Stored):
    alert: Alert


@stored("surveillance.AlertUpdated")
@dataclass(slots=True)
class AlertUpdated(Stored):
    """Its episode has gone on. This takes the place of the alert with the same id."""

    alert: Alert


@stored("surveillance.Episode")
@dataclass(slots=True)
class Episode(Stored):
    alert: Alert
    until_ns: int


@stored("surveillance.Episodes")
@dataclass(slots=True)
class Episodes(Stored):
    # By subject and parties, with the one that was last added to at the end.
    running: dict[str, Episode] = field(default_factory=dict)


@stored("surveillance.AlertCount")
@dataclass(slots=True)
class AlertCount(Stored):
    raised: int = 0


class Alerts:
    def __init__(self, tracker: OrderTracker, cases: Cases) -> None:
        self._tracker = tracker
        self._cases = cases
        self._count = tracker.core.keep(AlertCount)
        self._episodes = tracker.core.keep(Episodes).running if tracker.scored else {}

    def is_suppressed(self, kind: str, trader: Trader) -> bool:
        return self._tracker.core.event_ns < trader.suppressed_until_ns.get(kind, 0)

    def suppress(self, kind: str, trader: Trader) -> None:
        trader.suppressed_until_ns[kind] = self._tracker.core.event_ns + self._tracker.rules.quiet

    def was_suppressed_since(self, kind: str, trader: Trader, time_ns: int) -> bool:
        return trader.suppressed_until_ns.get(kind, 0) - self._tracker.rules.quiet >= time_ns

    def add(
        self,
        kind: str,
        symbol: str,
        parties: Sequence[str],
        summary: str,
        evidence: Iterable[Evidence],
        *,
        score: int,
        victims: Iterable[Evidence] = (),
        time_ns: int = 0,
        subject: str = "",
        occurrences: int = 1,
        lasts_ns: int = 0,
    ) -> int:
        """Emits AlertRaised, or AlertUpdated if this continues an episode, and returns the alert's id.

        `victims` is evidence that does not implicate its own members. Patterns with the same `subject` and parties are
        one episode until they pause for the rulebook's `quiet` and `lasts_ns` more, or their case is decided.
        """
        tracker, own = self._tracker, list(evidence)
        alert = Alert(
            kind=kind,
            time_ns=time_ns or tracker.core.event_ns,
            symbol=symbol,
            summary=summary,
            rule=tracker.rules.wash_trade_rule if kind == "wash_trade" else tracker.rules.rule,
            parties=parties,
            members=sorted({tracker.activity.accounts[each.account].member for each in own}),
            evidence=_trimmed([*own, *victims]),
        )
        if not tracker.scored:
            return self._raise(alert).alert_id
        alert.score, alert.occurrences = max(ALERT_SCORE, min(MAX_SCORE, score)), occurrences
        if not subject:
            return self._raise(alert).alert_id
        key, now_ns = "\t".join([subject, *parties]), tracker.core.event_ns
        episode = self._episodes.pop(key, None)
        if episode and now_ns < episode.until_ns and self._cases.is_undecided(episode.alert.case_id):
            alert = self._update(episode.alert, alert)
        else:
            self._raise(alert)
        self._episodes[key] = Episode(alert, now_ns + tracker.rules.quiet + lasts_ns)
        for oldest in list(islice(self._episodes, 2)):
            if len(self._episodes) > MAX_EPISODES or self._episodes[oldest].until_ns <= now_ns:
                del self._episodes[oldest]
        return alert.alert_id

    def add_continuing(
        self, kind: str, symbol: str, parties: Sequence[str], summary: str, evidence: Iterable[Evidence], score: int
    ) -> None:
        """For a detector that suppresses itself after an alert. The episode lasts until it has looked again."""
        subject, lasts_ns = f"{kind} {symbol}", self._tracker.rules.quiet
        self.add(kind, symbol, parties, summary, evidence, score=score, subject=subject, lasts_ns=lasts_ns)

    def _raise(self, alert: Alert) -> Alert:
        self._count.raised += 1
        alert.alert_id = self._count.raised
        alert.case_id = self._cases.gather(alert)
        self._tracker.core.emit(AlertRaised(alert))
        return alert

    def _update(self, earlier: Alert, latest: Alert) -> Alert:
        alert = Alert(
            alert_id=earlier.alert_id,
            kind=earlier.kind,
            time_ns=earlier.time_ns,
            symbol=earlier.symbol,
            summary=latest.summary,
            rule=earlier.rule,
            parties=earlier.parties,
            members=sorted({*earlier.members, *latest.members})[:MAX_NAMES],
            case_id=earlier.case_id,
            evidence=_trimmed([*earlier.evidence, *latest.evidence]),
            score=min(MAX_SCORE, max(earlier.score + 1, latest.score)),
            occurrences=min(_MAX_OCCURRENCES, earlier.occurrences + latest.occurrences),
        )
        self._cases.rescore(alert)
        self._tracker.core.emit(AlertUpdated(alert))
        return alert


def _trimmed(evidence: list[Evidence]) -> list[Evidence]:
    ordered = sorted(evidence, key=lambda each: each.time_ns)
    if len(ordered) > MAX_EVIDENCE:
        del ordered[MAX_EVIDENCE // 2 : -MAX_EVIDENCE // 2]
    return ordered


def rows(logged: Logged) -> Iterator[Row]:
    for event in logged.events((AlertRaised, AlertUpdated)):
        assert isinstance(event, AlertRaised | AlertUpdated)
        alert = event.alert
        yield Row(("alerts",), alert.alert_id, alert)
        keys = [("kind", alert.kind), ("symbol", alert.symbol), ("case_id", str(alert.case_id))]
        keys += [("min_score", str(step)) for step in _SCORE_STEPS if step <= alert.score]
        for key in keys + [("party", party) for party in alert.parties]:
            yield Row(("alerts", *key), alert.alert_id, alert)


def span(request: ListAlertsRequest) -> Span:
    given = [name for name in ("kind", "party", "symbol", "case_id", "min_score") if getattr(request, name)]
    if len(given) > 1:
        raise Malformed(f"Alerts can be listed by one thing at a time, not by {' and '.join(given)}.")
    if request.kind and request.kind not in KINDS:
        raise Malformed(f"There is no kind of alert {shown(request.kind)}; the kinds are {', '.join(KINDS)}.")
    if request.min_score and request.min_score not in _SCORE_STEPS:
        raise Malformed(f"The least score must be one of {', '.join(map(str, _SCORE_STEPS))}, not {request.min_score}.")
    key = (given[0], str(getattr(request, given[0]))) if given else ()
    return Span(("alerts", *key), min(request.after_alert_id + 1, LAST_KEY), newest_first=request.newest_first)
