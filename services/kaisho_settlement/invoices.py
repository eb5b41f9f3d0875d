"""Fees reckoned by the day and invoiced by the month, with any expenses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Final

from kaisho.v1 import clearing_pb2
from kaisho_domain import money, times
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.settlement import InvoiceIssued
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, Refusal, checked_text, shown
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.clearing import Invoicing
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key
from kaisho_settlement.days import Days
from kaisho_settlement.reference_data import ReferenceData
from kaisho_settlement.trades import Trades, cash_of

MAX_EXPENSES: Final = 1000

Filter = clearing_pb2.ListInvoicesRequest | clearing_pb2.ListInvoiceLinesRequest


@stored("settlement.Turnover")
@dataclass(slots=True)
class Turnover(Stored):
    """One member's day, under the terms in force at its first trade."""

    rate: Fraction
    round_to: int
    value: int = 0
    # How the value has changed since it was invoiced.
    change: int = 0

    def fee(self, change: int = 0) -> int:
        # A rulebook may give a step of 0, which keeps every decimal.
        step = self.round_to or 1
        return (2 * (self.value + change) * self.rate + step) // (2 * step) * step


@stored("settlement.Bill")
@dataclass(slots=True)
class Invoice(Stored):
    days: dict[str, Turnover] = field(default_factory=dict)
    # Each is a date, an amount and a description.
    expenses: list[tuple[str, int, str]] = field(default_factory=list)
    # By the trade date whose fee has changed.
    corrections: dict[str, int] = field(default_factory=dict)

    def totals(self) -> tuple[int, int, int]:
        fees = sum(day.fee() for day in self.days.values())
        return fees, sum(amount for _, amount, _ in self.expenses), sum(self.corrections.values())


@stored("settlement.Bills")
@dataclass(slots=True)
class InvoicesState(Stored):
    # By month, then member.
    months: dict[str, dict[str, Invoice]] = field(default_factory=dict)
    issued_through: str = ""


class Invoices:
    def __init__(self, core: Core, rules: Invoicing, reference_data: ReferenceData, trades: Trades) -> None:
        self._core = core
        self._rules = rules
        self._reference_data = reference_data
        self._state = core.keep(InvoicesState)
        self._days = Days(core.rulebook.zone)
        self._issuing = core.timer("invoice", self._issue)
        if not core.rulebook.waive_fees:
            trades.listeners.append(self._traded)
        core.command(clearing_pb2.AddExpenseRequest, self._add_expense)
        core.query(clearing_pb2.ListInvoicesRequest, self._list)
        core.query(clearing_pb2.ListInvoiceLinesRequest, self._list_lines)

    def _invoice(self, month: str, member: str) -> Invoice:
        if month not in self._state.months:
            self._state.months[month] = {}
            self._issuing.set(times.on_day(_first_day(month, 1), 0, self._core.rulebook.zone), month)
        invoices = self._state.months[month]
        return invoices.get(member) or invoices.setdefault(member, Invoice())

    def _traded(self, trade: Traded, instrument: Instrument, time_ns: int, sign: int) -> None:
        if instrument.kind != "spot" or instrument.quote != self._core.rulebook.currency:
            return
        day, value = self._days.of(time_ns), sign * cash_of(trade)[1]
        month = day[:7]
        for account in (trade.buyer, trade.seller):
            member = self._reference_data.accounts[account].member
            issued = month <= self._state.issued_through
            invoice = self._state.months.get(month, {}).get(member)
            turnover = invoice.days.get(day) if invoice else None
            if turnover is None:
                if sign < 0:
                    # No fee was charged on it, or its invoice is no longer kept.
                    continue
                turnover = Turnover(self._rules.rate, self._rules.round_to)
                if not issued:
                    self._invoice(month, member).days[day] = turnover
            if issued:
                self._correct(member, day, turnover, value)
            else:
                turnover.value += value

    def _correct(self, member: str, day: str, turnover: Turnover, value: int) -> None:
        """An issued invoice stands, and the difference in that day's fee goes on the current one."""
        difference = turnover.fee(turnover.change + value) - turnover.fee(turnover.change)
        turnover.change += value
        if difference:
            corrections = self._invoice(self._days.of(self._core.now_ns)[:7], member).corrections
            corrections[day] = corrections.get(day, 0) + difference

    def _add_expense(self, request: clearing_pb2.AddExpenseRequest) -> Refusal | None:
        member = self._reference_data.checked_member(request.member)
        amount = money.parse(request.amount, "amount")
        description = checked_text(request.description.strip(), "description")
        if not description:
            raise Malformed("Say what the expense is for.")
        if not amount or amount % (self._rules.round_to or 1):
            step = f"{money.text(self._rules.round_to)} {self._core.rulebook.currency}"
            return Refusal(self._rules.rule, f"An expense is a multiple of {step} other than 0, not {request.amount}.")
        today = self._days.of(self._core.now_ns)
        expenses = self._invoice(today[:7], member).expenses
        if len(expenses) >= MAX_EXPENSES:
            return Refusal(self._rules.rule, f"An invoice holds at most {MAX_EXPENSES} expenses.")
        expenses.append((today, amount, description))
        return None

    def _issue(self, month: str) -> None:
        """Emits InvoiceIssued for each member."""
        self._state.issued_through = max(self._state.issued_through, month)
        for member, invoice in self._state.months[month].items():
            self._core.emit(InvoiceIssued(member, month, self._rules.rule, *invoice.totals()))
        oldest = _first_day(month, -self._rules.kept_months).isoformat()[:7]
        for old in [each for each in self._state.months if each <= oldest]:
            del self._state.months[old]

    def _wanted(self, request: Filter) -> Iterator[tuple[str, str, Invoice]]:
        if request.month and not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", request.month):
            raise Malformed(f"{shown(request.month)} is not a month such as 2026-05.")
        only = self._reference_data.checked_member(request.member) if request.member else self._core.caller.member
        for month, invoices in self._state.months.items():
            if request.month in ("", month):
                yield from ((month, member, invoice) for member, invoice in invoices.items() if only in ("", member))

    def _list(self, request: clearing_pb2.ListInvoicesRequest) -> clearing_pb2.ListInvoicesResponse:
        found, token = live_page(self._wanted(request), lambda each: f"{each[0]} {each[1]}", request)
        response = clearing_pb2.ListInvoicesResponse(next_page_token=token)
        for month, member, invoice in found:
            fees, expenses, corrections = invoice.totals()
            response.invoices.add(
                month=month,
                member=member,
                issued=month <= self._state.issued_through,
                traded_value=money.text(sum(day.value for day in invoice.days.values())),
                fees=money.text(fees),
                expenses=money.text(expenses),
                corrections=money.text(corrections),
                total=money.text(fees + expenses + corrections),
                rule=self._rules.rule,
            )
        return response

    def _list_lines(self, request: clearing_pb2.ListInvoiceLinesRequest) -> clearing_pb2.ListInvoiceLinesResponse:
        keyed = (
            ("\t".join((line.month, line.member, line.date, line.kind, number_key(number))), line)
            for each in self._wanted(request)
            for number, line in _lines(*each)
        )
        found, token = live_page(keyed, lambda each: each[0], request)
        return clearing_pb2.ListInvoiceLinesResponse(lines=[line for _, line in found], next_page_token=token)


def _lines(month: str, member: str, invoice: Invoice) -> Iterator[tuple[int, clearing_pb2.InvoiceLine]]:
    """Each with a number that tells it from others of its date and kind."""

    def line(day: str, kind: str, amount: int, value: str = "", description: str = "") -> clearing_pb2.InvoiceLine:
        return clearing_pb2.InvoiceLine(
            month=month,
            member=member,
            date=day,
            kind=kind,
            traded_value=value,
            amount=money.text(amount),
            description=description,
        )

    for day, turnover in invoice.days.items():
        yield 0, line(day, "fee", turnover.fee(), money.text(turnover.value))
    for number, (day, amount, description) in enumerate(invoice.expenses):
        yield number, line(day, "expense", amount, description=description)
    for day, amount in invoice.corrections.items():
        yield 0, line(day, "correction", amount, description="The day's trades changed after they were invoiced.")


def _first_day(month: str, months_later: int) -> date:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + months_later, 12)
    return date(year, index + 1, 1)
