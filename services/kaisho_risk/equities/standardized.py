"""Standardized margin positions: each rolls from day to day, with its lending fee, until it is repaid or falls due."""

from collections.abc import Container
from dataclasses import dataclass, field
from datetime import date
from typing import Final

from kaisho.v1 import equities_pb2 as api
from kaisho_domain import money, wire
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.equities import issue_lists
from kaisho_risk.equities.issues import Issues
from kaisho_risk.equities.measures import SIDES
from kaisho_rulebook.equities import MarginKinds
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

SECURITIES_FINANCE: Final = "@securities-finance"

# Quantities by the ordinal of their trade date.
Lots = dict[int, int]


@stored("risk.StandardizedBook")
@dataclass(slots=True)
class StandardizedRecords(Stored):
    # By account, symbol and the side of the opening trades.
    positions: dict[tuple[str, str, int], Lots] = field(default_factory=dict)
    # By symbol, trade id and side, while a trade can be cancelled: the side of the position, and what it did to it.
    changes: dict[tuple[str, int, int], tuple[int, Lots]] = field(default_factory=dict)


class StandardizedPositions:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        ledger: Ledger,
        notices: Notices,
        rule: MarginKinds,
        issues: Issues,
        cancellable: Container[tuple[str, int]],
    ) -> None:
        """`cancellable` holds the symbol and id of each trade that could still be cancelled."""
        self._core, self._accounts, self._ledger, self._notices = core, accounts, ledger, notices
        self._rule, self._issues, self._cancellable = rule, issues, cancellable
        self._rulebook = core.rulebook
        self._calendar = core.rulebook.calendars[rule.calendar]
        self._records = core.keep(StandardizedRecords)
        self._positions = self._records.positions
        core.command(api.RepayStandardizedPositionRequest, self._repay)
        core.query(api.ListStandardizedPositionsRequest, self._list)

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        symbol = instrument.symbol
        if fill.cancelled:
            if change := self._records.changes.pop((symbol, fill.trade_id, side), None):
                for day, quantity in change[1].items():
                    self._change((account.id, symbol, change[0]), day, -quantity)
        elif order is not None and order.special is not None and order.special.margin == "standardized":
            held = -side if order.special.repay else side
            day = 0 if order.special.repay else self._rulebook.trading_day(fill.time_ns)[0].toordinal()
            made = self._change((account.id, symbol, held), day, fill.quantity * side * held)
            self._records.changes[symbol, fill.trade_id, side] = (held, made)

    def _change(self, key: tuple[str, str, int], day: int, quantity: int) -> Lots:
        """Add to a day's lot, or take from it and then from the oldest. Returns the change to each lot.

        What cannot be taken is no error: the venue checks no holdings, and it may have been opened on another market.
        """
        lots = self._positions.setdefault(key, {})
        made = {day: quantity} if quantity > 0 else {}
        for each in sorted(lots, key=lambda each: (each != day, each)):
            if quantity < 0:
                made[each] = max(quantity, -lots[each])
                quantity -= made[each]
        for each, change in made.items():
            lots[each] = lots.get(each, 0) + change
            if not lots[each]:
                del lots[each]
        if not lots:
            del self._positions[key]
        return made

    def _repay(self, request: api.RepayStandardizedPositionRequest) -> api.RepayStandardizedPositionResponse | Refusal:
        if request.side not in SIDES:
            raise Malformed("Name the side of the opening trades: buy or sell.")
        key = (self._accounts.named(request.account).id, request.symbol, SIDES[request.side])
        quantity, held = issue_lists.shares(request.quantity, "quantity", least=1), self._positions.get(key, {})
        if quantity > sum(held.values()):
            reason = f"The position is {money.text(sum(held.values()))} shares, so {request.quantity} cannot be repaid."
            return Refusal(self._rule.rule, reason)
        self._change(key, 0, -quantity)
        day, _ = self._rulebook.trading_day(self._core.now_ns)
        return api.RepayStandardizedPositionResponse(repayment_date=self._repayment_day(day).isoformat())

    def end_day(self, today: date) -> None:
        """What can roll no further falls due, and the rest pays or receives the day's lending fee."""
        days = dict.fromkeys(day for lots in self._positions.values() for day in lots)
        ending = {day: last for day in days if (last := self._last_notice_day(day)) <= today}
        for key, lots in list(self._positions.items()):
            for day in [day for day in lots if day in ending]:
                self._fall_due(key, day, self._repayment_day(ending[day]))
            self._pay_lending_fee(key, sum(lots.values()))
        recent = self._cancellable
        self._records.changes = {key: change for key, change in self._records.changes.items() if key[:2] in recent}

    def _fall_due(self, key: tuple[str, str, int], day: int, last_day: date) -> None:
        account, symbol, side = key
        quantity = self._positions[key][day]
        self._change(key, day, -quantity)
        self._notices.notify(
            self._accounts.by_id[account],
            "standardized_margin_due",
            self._rule.rule,
            f"The standardized {'long' if side == BUY else 'short'} position of {money.text(quantity)} {symbol}, "
            f"opened on {date.fromordinal(day)}, can roll no further and must be repaid on {last_day}.",
            symbol,
            quantity=side * quantity,
        )

    def _pay_lending_fee(self, key: tuple[str, str, int], quantity: int) -> None:
        account, symbol, side = key
        issue = self._issues.by_symbol.get(symbol)
        amount = side * (quantity // money.ONE) * (issue.lending_fee if issue else 0)
        currency = self._rulebook.currency
        self._ledger.move("lending_fee", SECURITIES_FINANCE, account, currency, amount, self._rule.rule, symbol)

    def _last_notice_day(self, trade_day: int) -> date:
        return self._rule.last_notice_day(date.fromordinal(trade_day), self._calendar)

    def _repayment_day(self, notice_day: date) -> date:
        return self._calendar.after(notice_day, self._rule.notice_days)

    def _list(self, request: api.ListStandardizedPositionsRequest) -> api.ListStandardizedPositionsResponse:
        account = self._accounts.named(request.account).id
        lots = (
            (day, symbol, side, quantity)
            for (holder, symbol, side), lots in self._positions.items()
            if holder == account
            for day, quantity in lots.items()
        )
        page, token = live_page(lots, lambda lot: f"{lot[0]} {lot[1]} {lot[2]}", request)
        positions = [
            api.StandardizedPosition(
                symbol=symbol,
                side=wire.SIDE[side],
                quantity=money.text(quantity),
                trade_date=date.fromordinal(day).isoformat(),
                last_notice_date=self._last_notice_day(day).isoformat(),
                last_date=self._repayment_day(self._last_notice_day(day)).isoformat(),
            )
            for day, symbol, side, quantity in page
        ]
        return api.ListStandardizedPositionsResponse(positions=positions, next_page_token=token)
