"""What must always hold, checked from outside the code that is meant to keep it."""

from collections import Counter
from typing import Any

from kaisho.v1 import ledger_pb2, market_data_pb2
from kaisho_domain import money
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import Entry, Notice, OrderReceived, Report, funding_account
from kaisho_domain.instruments import BUY
from kaisho_matching.engine import Engine
from kaisho_risk.accounts import Account
from kaisho_risk.risk import Risk
from kaisho_runtime.logged import Logged
from kaisho_sim.faults.venue import FaultyVenue, Violation


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise Violation(fault)


class Invariants:
    def __init__(self, venue: FaultyVenue) -> None:
        self._venue = venue
        # How often each thing happened, to show that a run was worth something.
        self.seen: Counter[str] = Counter()
        self._received: dict[int, OrderReceived] = {}
        self._client_ids: set[tuple[str, str]] = set()
        self._filled: Counter[int] = Counter()
        self._ended: set[int] = set()
        self._positions: Counter[tuple[str, str]] = Counter()
        self._reversed: set[str] = set()
        venue.observers.append(self._read)
        venue.after_work.append(self._after_work)

    @property
    def _risk(self) -> Risk:
        risk: Risk = self._venue.parts["risk"]
        return risk

    def _engines(self) -> list[Engine]:
        return [part for log, part in self._venue.parts.items() if log.startswith("matching")]

    def _read(self, logged: Logged) -> None:
        """The logs tell one consistent story."""
        checks: dict[type, Any] = {
            OrderReceived: self._order_received,
            Report: self._report,
            Entry: self._entry,
            Notice: self._notice,
            Traded: self._traded,
            TradeCancelled: self._trade_cancelled,
        }
        for event in logged.events(checks):
            checks[type(event)](event)

    def _order_received(self, received: OrderReceived) -> None:
        key = (received.account, received.terms.client_order_id)
        _require(key not in self._client_ids and received.order_id not in self._received, f"{key} was placed twice.")
        self._client_ids.add(key)
        self._received[received.order_id] = received

    def _report(self, report: Report) -> None:
        if not report.order_id or report.kind == "trade_cancelled":
            return
        _require(report.order_id not in self._ended, f"An order changed after it had finished: {report}")
        if report.fill is not None:
            self._filled[report.order_id] += report.fill.quantity
            _require(
                not report.price or (report.price - report.fill.price) * report.side >= 0,
                f"A fill beat its limit: {report}",
            )
        _require(
            report.filled == self._filled[report.order_id] <= max(0, report.quantity), f"Fills do not add up: {report}"
        )
        _require(
            report.status not in ("rejected", "expired") or (report.rule and report.reason),
            f"No rule is named: {report}",
        )
        if report.status not in ("open", "waiting"):
            self._ended.add(report.order_id)
            terms = self._received[report.order_id].terms
            partial = 0 < report.filled < report.quantity
            _require(
                not (terms.time_in_force == "fok" and partial and not terms.reduce_only),
                f"An FOK filled in part: {report}",
            )

    def _entry(self, entry: Entry) -> None:
        self.seen[entry.kind] += 1
        for asset in {asset for _, asset, _ in entry.legs}:
            _require(
                not sum(amount for _, each, amount in entry.legs if each == asset),
                f"An entry does not balance: {entry}",
            )

    def _notice(self, notice: Notice) -> None:
        _require(notice.rule and notice.reason, f"No rule is named: {notice}")
        traded = notice.kind == "liquidation_step" and notice.figures["quantity"] != "0"
        self.seen["liquidation: " + notice.figures["stage"] if traded else notice.kind] += 1

    def _traded(self, traded: Traded) -> None:
        self.seen["trades"] += 1
        accounts = self._risk.accounts.by_id
        forced = not traded.on_book and traded.kind != "expiry"
        for account, order_id, side in (
            (traded.buyer, traded.buy_order_id, 1),
            (traded.seller, traded.sell_order_id, -1),
        ):
            received = self._received.get(order_id)
            forced |= received is not None and received.forced and self._risk.rulebook.waterfall is not None
            if traded.kind in ("unwind", "expiry") or (received is not None and received.terms.reduce_only):
                _require(
                    traded.quantity <= -side * self._positions[account, traded.symbol],
                    f"{account} was flipped: {traded}",
                )
        _require(
            not forced or accounts[traded.buyer].member != accounts[traded.seller].member,
            f"A member's other account was touched: {traded}",
        )
        self._move(traded, traded.quantity)

    def _trade_cancelled(self, cancelled: TradeCancelled) -> None:
        self._reversed.update((cancelled.trade.buyer, cancelled.trade.seller))
        self._move(cancelled.trade, -cancelled.trade.quantity)

    def _move(self, traded: Traded, quantity: int) -> None:
        self._positions[traded.buyer, traded.symbol] += quantity
        self._positions[traded.seller, traded.symbol] -= quantity

    def _after_work(self, log: str) -> None:
        if log == "risk":
            for account in self._risk.accounts.by_id.values():
                self._check_holds(account)
        elif log.startswith("matching"):
            for symbol, market in self._venue.parts[log].markets.items():
                bid, ask = market.bids.best_price(), market.asks.best_price()
                _require(market.state != "continuous" or not 0 < ask <= bid, f"The book of {symbol} is crossed.")

    def _check_holds(self, account: Account) -> None:
        risk = self._risk
        held: Counter[str] = Counter()
        for order in account.orders.values():
            instrument = risk.listings.all[order.symbol]
            held["" if instrument.kind != "spot" else instrument.quote if order.side == BUY else instrument.base] += (
                order.hold
            )
        _require(held.pop("", 0) == account.order_margin, f"The margin held by {account.id} is not its orders'.")
        pool = risk.rulebook.waterfall and risk.rulebook.waterfall.pool
        _require(account.id == pool or Counter(account.held) == held, f"The holds of {account.id} are not its orders'.")
        if risk.margin is None and risk.rulebook.check_funds and account.id not in self._reversed:
            _require(min(account.balances.values(), default=0) >= 0, f"{account.id} spent what it did not have.")

    def check_idle(self) -> None:
        """What holds once every service has caught up."""
        venue, risk = self._venue, self._risk
        resting = {
            order.order_id: (order.price, order.remaining)
            for engine in self._engines()
            for order in engine.floor.resting.values()
        }
        working = {
            order.order_id: (order.price, order.quantity - order.filled)
            for order in risk.orders.by_id.values()
            if order.working
        }
        _require(
            resting == working, f"Risk and matching differ on orders {set(resting.items()) ^ set(working.items())}."
        )
        armed = {order_id for engine in self._engines() for order_id in engine.waiting.armed}
        waiting = {order_id for order_id, order in risk.orders.by_id.items() if order.status == "waiting"}
        _require(armed == waiting, f"Risk and matching differ on waiting orders {armed ^ waiting}.")
        for account in risk.accounts.by_id.values():
            _require(not account.in_flight and not account.reserved, f"{account.id} still awaits something.")
            if risk.margin is not None:
                self._check_margin(account)
        for engine in self._engines():
            for symbol, market in engine.markets.items():
                if market.trades or market.bids.best or market.asks.best:
                    book = venue.call(market_data_pb2.GetBookRequest(symbol=symbol))
                    for side, public in ((market.bids, book.bids), (market.asks, book.asks)):
                        levels = [(money.text(level.price), money.text(level.quantity)) for level in side.levels()]
                        _require(
                            levels == [(each.price, each.quantity) for each in public],
                            f"The public book of {symbol} differs.",
                        )
        self._check_funding()
        audit = venue.call(ledger_pb2.AuditRequest())
        _require(audit.balanced, f"The audit fails: {' '.join(audit.breaks)}")

    def _check_margin(self, account: Account) -> None:
        """Every account is looked at here, which shows whether the index of accounts by price missed one."""
        risk, margin = self._risk, self._risk.margin
        assert margin is not None
        waterfall, standing = risk.rulebook.waterfall, margin.valuer.standing(account)
        if margin.liquidator is None or (waterfall and account.id == waterfall.pool):
            return
        failing = standing.maintenance and standing.equity < margin.liquidator.floor(account, standing)
        _require(
            not failing or margin.is_liquidating(account), f"{account.id} is failing, and is left alone: {standing}"
        )
        if margin.model.rules.shortfall_rule and 0 < standing.initial > standing.equity:
            _require(
                all(order.closing for order in account.orders.values() if order.working),
                f"{account.id} keeps orders beyond its margin: {standing}",
            )
        if waterfall is not None:
            positions = account.positions()
            _require(
                positions or standing.equity >= 0 or account.id in self._reversed,
                f"{account.id} is below zero: {standing}",
            )
            stopped = any(risk.prices.state(symbol) not in ("continuous", "post_only") for symbol in positions)
            process = margin.liquidator.active.get(account.id)
            stepping = process is not None and process.stage == "partial" and process.next_ns > risk.core.now_ns
            _require(process is None or stopped or stepping, f"The liquidation of {account.id} is stuck: {process}")

    def _check_funding(self) -> None:
        """What has been paid in and out, with what is still accruing, comes to nothing but a residue of rounding."""
        risk = self._risk
        for symbol, instrument in risk.listings.live.items() if risk.margin else ():
            assert risk.margin is not None
            exposures = [account.exposures[symbol] for account in risk.accounts.holders(symbol)]
            owed = sum(
                each.held.funding + risk.margin.funding.accrued(instrument, each) // money.ONE**2 for each in exposures
            )
            residue = risk.ledger.balance(funding_account(symbol), instrument.settlement_asset) - owed
            _require(
                self._reversed or 0 <= residue <= 4 * self.seen["trades"] + 100,
                f"Funding in {symbol} is out by {residue}.",
            )

    def check_empty(self) -> None:
        """Once every order is cancelled, nothing is held."""
        for account in self._risk.accounts.by_id.values():
            _require(all(order.forced for order in account.orders.values()), f"{account.id} still has orders.")
            _require(
                not account.order_margin and not account.waiting_orders, f"{account.id} still holds margin for orders."
            )
