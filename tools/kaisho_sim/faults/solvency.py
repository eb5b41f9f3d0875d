"""C-19, with C-12 and C-15, for an account that means harm: its worth is worked out afresh from the logs alone."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Final

from kaisho_domain import indices, money
from kaisho_domain.events.funding import IndexChanged, MarkChanged
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import Booked, Entry, OrderReceived, Report
from kaisho_domain.instruments import FINE, Instrument
from kaisho_runtime.logged import Logged
from kaisho_sim.faults.risk_view import RiskView

# What these entries move is reckoned from the fills instead.
_OF_FILLS: Final = ("trade", "close", "fee", "reversal")


class Solvency:
    """It watches a new account, for as long as no time passes and every price that values it stands still."""

    def __init__(self, risk_view: RiskView, account: str, asset: str, rates: list[tuple[Instrument, Fraction]]) -> None:
        """`rates` holds what the account may trade, each with its lowest initial margin rate."""
        self._risk_view, self._account, self._asset = risk_view, account, asset
        self._instruments = {each.symbol: each for each, _ in rates}
        self._rates = {each.symbol: rate for each, rate in rates}
        self._indices = risk_view.indices()
        self._marks = {each.symbol: risk_view.valuation(each) for each, _ in rates if each.kind != "spot"}
        self.still = True
        self.positions: Counter[str] = Counter()
        # The trades of its own orders that stand.
        self.trades: list[tuple[str, int]] = []
        # The client order ids of its orders that are open or waiting.
        self.open_orders: set[str] = set()
        self._own_orders: set[int] = set()
        # In fine parts, by asset: all that has come in and gone out, and each fill's gain against the mark.
        self._assets: Counter[str] = Counter()
        # Fees and losses so far, which an order's margin may have gone to meet.
        self._spent = Fraction(0)
        # Every amount is rounded against the account, by up to a unit.
        self._rounding = Fraction(0)
        # By symbol: the lowest value that a unit of the position could have been margined at.
        self._cheapest: dict[str, int] = {}
        self._unbooked: list[Report] = []
        # None until a trade of the account's is cancelled.
        self._debt: Fraction | None = None
        self._fault = ""

    def read(self, logged: Logged) -> None:
        listeners: dict[type, Callable[[Any], None]] = {
            IndexChanged: lambda changed: self._compare(self._indices.get(changed.asset), changed.price),
            MarkChanged: lambda changed: self._compare(self._marks.get(changed.symbol, changed.price), changed.price),
            Traded: self._traded,
            TradeCancelled: lambda cancelled: self._last(cancelled.trade.symbol, cancelled.last),
            OrderReceived: self._order_received,
            Report: self._report,
            Entry: self._entry,
            Booked: self._booked,
        }
        for event in logged.events(listeners):
            listeners[type(event)](event)

    def fault(self) -> str:
        """Empty if all has held. Only with the venue idle is it known whether a fill has moved the mark."""
        return self._fault if self.still else ""

    def worth(self) -> Fraction:
        """In the margin currency, with no haircut, so that it is never less than equity."""
        return sum((self._weight(asset) * amount for asset, amount in self._assets.items()), Fraction(0)) / FINE

    def _weight(self, asset: str) -> Fraction:
        if asset == self._asset:
            return Fraction(1)
        currency = self._risk_view.rulebook.currency
        return (indices.worth(asset, currency, self._indices) if self._asset == currency else None) or Fraction(0)

    def _compare(self, before: int | None, now: int) -> None:
        self.still &= before == now

    def _traded(self, traded: Traded) -> None:
        if traded.on_book:
            self._last(traded.symbol, traded.price)

    def _last(self, symbol: str, price: int) -> None:
        if symbol in self._marks and not self._risk_view.has_mark(symbol):
            self._compare(self._marks[symbol], price)

    def _order_received(self, received: OrderReceived) -> None:
        if received.account == self._account and not received.forced:
            self._own_orders.add(received.order_id)

    def _report(self, report: Report) -> None:
        fill = report.fill
        if report.account != self._account:
            return
        is_open = report.status in ("open", "waiting")
        (self.open_orders.add if is_open else self.open_orders.discard)(report.client_order_id)
        if fill is None:
            return
        instrument, sign = self._instruments[report.symbol], -1 if fill.cancelled else 1
        quantity, before = sign * report.side * fill.quantity, self.worth()
        if instrument.kind == "spot":
            self.still &= self._risk_view.rulebook.check_funds
            self._assets[instrument.base] += quantity * FINE
        elif mark := self._marks[report.symbol]:
            self._assets[instrument.settlement_asset] += instrument.value(quantity, mark)
        else:
            self.still = False
        self._assets[instrument.settlement_asset] -= instrument.value(quantity, fill.price) + sign * fill.fee * FINE
        self._spent += max(Fraction(0), before - self.worth()) + max(0, fill.fee)
        self._rounding += 2
        self.positions[report.symbol] += quantity
        prices = (fill.price, self._marks.get(report.symbol), self._indices.get(instrument.base))
        cheapest = min(instrument.notional(money.ONE, each) for each in prices if each)
        self._cheapest[report.symbol] = min(cheapest, self._cheapest.get(report.symbol, cheapest))
        self._unbooked.append(report)

    def _booked(self, booked: Booked) -> None:
        reports, self._unbooked = self._unbooked, []
        trade = (booked.symbol, booked.trade_id)
        if reports and booked.reversal:
            self._debt = max(Fraction(0), -self.worth())
            self.trades = [each for each in self.trades if each != trade]
            return
        for report in reports:
            if report.order_id in self._own_orders:
                self.trades.append(trade)
                self._check_worth(f"the fill {report}")
                if len(reports) == 1 and self.positions[report.symbol] * report.side > 0 and self._debt is None:
                    self._check_margin(report)
        self._note_repayment()

    def _entry(self, entry: Entry) -> None:
        legs = [(asset, amount) for account, asset, amount in entry.legs if account == self._account]
        if not legs or entry.kind in _OF_FILLS:
            return
        before = self.worth()
        for asset, amount in legs:
            self._assets[asset] += amount * FINE
        if entry.kind in ("withdrawal", "transfer"):
            self._check_worth(str(entry))
        else:
            self._spent += max(Fraction(0), before - self.worth())
        if entry.kind != "cover":
            self._note_repayment()
        elif self._debt is None:
            paid = self.worth() - before
            self._expect(paid <= self._rounding, f"C-19: with no price move, others paid for {self._account}: {entry}")
        elif self._debt:
            owed = -self.worth() + self._rounding
            self._expect(owed >= self._debt, f"C-15: others paid a debt that a cancelled trade left: {entry}")

    def _note_repayment(self) -> None:
        if self._debt:
            self._debt = max(Fraction(0), min(self._debt, -self.worth()))

    def _check_worth(self, cause: str) -> None:
        worth = self.worth()
        self._expect(
            self._debt is not None or worth + self._rounding >= 0,
            f"C-19: with no price move, {self._account} is worth {money.text(int(worth))} after {cause}",
        )

    def _check_margin(self, report: Report) -> None:
        """The least that any reading of the rules would ask for a position that this fill has opened or enlarged."""
        instrument, tiered = self._instruments[report.symbol], self._risk_view.rulebook.tiered_margin
        position, had = self.positions[report.symbol], self.worth() + self._spent + self._rounding
        if instrument.kind == "option" and position > 0:
            needed = Fraction(instrument.notional(position, self._marks[report.symbol]), FINE)
            self._expect(had >= needed, f"C-19: {self._account} bought an option on credit: {report}")
        # Without a shortfall rule, tiered margin lets an order outlive the margin that was checked for it.
        elif instrument.kind in ("linear", "inverse") and (tiered is None or tiered.shortfall_rule):
            needed = self._rates[report.symbol] * abs(position) * self._cheapest[report.symbol] / (money.ONE * FINE)
            self._expect(
                had >= needed,
                f"C-12: {self._account} had {money.text(int(had))} for a position that needs "
                f"{money.text(int(needed))}: {report}",
            )

    def _expect(self, holds: bool, fault: str) -> None:
        if not holds and not self._fault:
            self._fault = fault
