"""Raising an alert, and listing those raised."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Final

from kaisho.v1.surveillance_pb2 import Alert, Evidence, ListAlertsRequest
from kaisho_domain.refusals import Malformed, shown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.history import LAST_KEY, Row, Span
from kaisho_runtime.logged import Logged
from kaisho_surveillance.activity import Trader
from kaisho_surveillance.cases import Cases
from kaisho_surveillance.order_tracker import OrderTracker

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
)
MAX_EVIDENCE: Final = 100


@stored("surveillance.AlertRaised")
@dataclass(slots=True)
class AlertRaised(Stored):
    alert: Alert


@stored("surveillance.AlertCount")
@dataclass(slots=True)
class AlertCount(Stored):
    raised: int = 0


class Alerts:
    def __init__(self, tracker: OrderTracker, cases: Cases) -> None:
        self._tracker = tracker
        self._cases = cases
        self._count = tracker.core.keep(AlertCount)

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
        victims: Iterable[Evidence] = (),
        time_ns: int = 0,
    ) -> int:
        """Emits AlertRaised, and returns its id. `victims` is evidence that does not implicate its own members."""
        tracker, own = self._tracker, list(evidence)
        members = sorted({tracker.activity.accounts[each.account].member for each in own})
        ordered = sorted([*own, *victims], key=lambda each: each.time_ns)
        if len(ordered) > MAX_EVIDENCE:
            del ordered[MAX_EVIDENCE // 2 : -MAX_EVIDENCE // 2]
        self._count.raised += 1
        alert = Alert(
            alert_id=self._count.raised,
            kind=kind,
            time_ns=time_ns or tracker.core.event_ns,
            symbol=symbol,
            summary=summary,
            rule=tracker.rules.wash_trade_rule if kind == "wash_trade" else tracker.rules.rule,
            parties=parties,
            members=members,
            evidence=ordered,
        )
        alert.case_id = self._cases.gather(alert)
        tracker.core.emit(AlertRaised(alert))
        return alert.alert_id


def rows(logged: Logged) -> Iterator[Row]:
    for raised in logged.events((AlertRaised,)):
        alert = raised.alert
        yield Row(("alerts",), alert.alert_id, alert)
        keys = [("kind", alert.kind), ("symbol", alert.symbol), ("case_id", str(alert.case_id))]
        for key in keys + [("party", party) for party in alert.parties]:
            yield Row(("alerts", *key), alert.alert_id, alert)


def span(request: ListAlertsRequest) -> Span:
    given = [name for name in ("kind", "party", "symbol", "case_id") if getattr(request, name)]
    if len(given) > 1:
        raise Malformed(f"Alerts can be listed by one thing at a time, not by {' and '.join(given)}.")
    if request.kind and request.kind not in KINDS:
        raise Malformed(f"There is no kind of alert {shown(request.kind)}; the kinds are {', '.join(KINDS)}.")
    key = (given[0], str(getattr(request, given[0]))) if given else ()
    return Span(("alerts", *key), min(request.after_alert_id + 1, LAST_KEY), newest_first=request.newest_first)
