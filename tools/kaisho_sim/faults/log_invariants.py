"""What must always hold of the logs, checked from outside the code that is meant to keep it."""

from collections import Counter
from typing import Any

from kaisho_domain.events.funding import FundingDue, FundingFixed
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import Entry, Notice, OrderReceived, Report
from kaisho_runtime.logged import Logged
from kaisho_sim.faults.risk_view import RiskView
from kaisho_sim.faults.venue import FaultyVenue, Violation


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Violation(fault)


class LogInvariants:
    def __init__(self, venue: FaultyVenue) -> None:
        self._risk_view = RiskView(venue)
        # How often each thing happened, to show that a run was worth something.
        self.seen: Counter[str] = Counter()
        self._received: dict[int, OrderReceived] = {}
        self._client_ids: set[tuple[str, str]] = set()
        self._filled: Counter[int] = Counter()
        self._ended: set[int] = set()
        self._positions: Counter[tuple[str, str]] = Counter()
        # The accounts that a cancelled trade has touched.
        self.reversed: set[str] = set()
        venue.observers.append(self._read)

    def _read(self, logged: Logged) -> None:
        """The logs tell one consistent story."""
        checks: dict[type, Any] = {
            OrderReceived: self._order_received,
            Report: self._report,
            Entry: self._entry,
            Notice: self._notice,
            FundingDue: self._funding_period,
            FundingFixed: self._funding_period,
            Traded: self._traded,
            TradeCancelled: self._trade_cancelled,
        }
        for event in logged.events(checks):
            checks[type(event)](event)

    def _order_received(self, received: OrderReceived) -> None:
        key = (received.account, received.terms.client_order_id)
        require(key not in self._client_ids and received.order_id not in self._received, f"{key} was placed twice.")
        self._client_ids.add(key)
        self._received[received.order_id] = received

    def _report(self, report: Report) -> None:
        if not report.order_id or report.kind == "trade_cancelled":
            return
        require(report.order_id not in self._ended, f"An order changed after it had finished: {report}")
        if report.fill is not None:
            self._filled[report.order_id] += report.fill.quantity
            require(
                not report.price or (report.price - report.fill.price) * report.side >= 0,
                f"A fill beat its limit: {report}",
            )
        require(
            report.filled == self._filled[report.order_id] <= max(0, report.quantity), f"Fills do not add up: {report}"
        )
        require(
            report.status not in ("rejected", "expired") or (report.rule and report.reason),
            f"No rule is named: {report}",
        )
        if report.status not in ("open", "waiting"):
            self._ended.add(report.order_id)
            terms = self._received[report.order_id].terms
            partial = 0 < report.filled < report.quantity
            require(
                not (terms.time_in_force == "fok" and partial and not terms.reduce_only),
                f"An FOK filled in part: {report}",
            )

    def _entry(self, entry: Entry) -> None:
        self.seen[entry.kind] += 1
        for asset in {asset for _, asset, _ in entry.legs}:
            require(
                not sum(amount for _, each, amount in entry.legs if each == asset),
                f"An entry does not balance: {entry}",
            )

    def _notice(self, notice: Notice) -> None:
        require(notice.rule and notice.reason, f"No rule is named: {notice}")
        traded = notice.kind == "liquidation_step" and notice.figures["quantity"] != "0"
        self.seen["liquidation: " + notice.figures["stage"] if traded else notice.kind] += 1

    def _funding_period(self, _: object) -> None:
        self.seen["funding periods"] += 1

    def _traded(self, traded: Traded) -> None:
        self.seen["trades"] += 1
        forced = not traded.on_book and traded.kind not in ("expiry", "repriced", "correction")
        waterfall = self._risk_view.rulebook.waterfall
        if waterfall is not None and waterfall.venue_never_trades:
            require(waterfall.pool not in (traded.buyer, traded.seller), f"The insurance fund has traded: {traded}")
            forced &= traded.kind != "unwind"
        for account, order_id, side in (
            (traded.buyer, traded.buy_order_id, 1),
            (traded.seller, traded.sell_order_id, -1),
        ):
            received = self._received.get(order_id)
            forced |= received is not None and received.forced and waterfall is not None
            if traded.kind in ("unwind", "expiry", "correction") or (
                received is not None and received.terms.reduce_only
            ):
                require(
                    traded.quantity <= -side * self._positions[account, traded.symbol],
                    f"{account} was flipped: {traded}",
                )
        require(
            not forced or self._risk_view.member(traded.buyer) != self._risk_view.member(traded.seller),
            f"A member's other account was touched: {traded}",
        )
        self._move(traded, traded.quantity)

    def _trade_cancelled(self, cancelled: TradeCancelled) -> None:
        self.reversed.update((cancelled.trade.buyer, cancelled.trade.seller))
        self._move(cancelled.trade, -cancelled.trade.quantity)

    def _move(self, traded: Traded, quantity: int) -> None:
        self._positions[traded.buyer, traded.symbol] += quantity
        self._positions[traded.seller, traded.symbol] -= quantity
