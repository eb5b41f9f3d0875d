"""What order records and transaction reports both need: each report in risk's log, with what was known at the time."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import Final

from kaisho_domain import times
from kaisho_domain.events.members import MemberChanged
from kaisho_domain.events.risk import AccountOpened, Configured, Listed, OrderReceived, Report
from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Terms
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.loading import from_json
from kaisho_rulebook.rulebook import Rulebook
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.logged import Logged
from kaisho_surveillance.order_tracker import is_agency

_KINDS: Final = (Configured, MemberChanged, AccountOpened, Listed, OrderReceived, Report)


@stored("surveillance.OpenOrder")
@dataclass(slots=True)
class OpenOrder(Stored):
    """An order that has not finished."""

    received: OrderReceived
    received_ns: int
    priority_ns: int = 0
    price: int = 0
    quantity: int = 0


@dataclass(slots=True)
class AuditEntry:
    """A report. It has no open order if it is of a trade off the book, or of a finished order's cancelled trade."""

    sequence: int
    time_ns: int
    report: Report
    open_order: OpenOrder | None
    priority_ns: int

    @property
    def terms(self) -> Terms | None:
        return self.open_order.received.terms if self.open_order else None


@stored("surveillance.AuditState")
@dataclass(slots=True)
class AuditState(Stored):
    configured: Configured | None = None
    instruments: dict[str, Instrument] = field(default_factory=dict)
    accounts: dict[str, AccountOpened] = field(default_factory=dict)
    leis: dict[str, str] = field(default_factory=dict)
    open_orders: dict[int, OpenOrder] = field(default_factory=dict)
    reports: int = 0


class AuditTrail:
    rulebook: Rulebook

    def __init__(self, checkpoint: bytes) -> None:
        self.state: AuditState = columns.decode_mixed(ColumnView(checkpoint))[0] if checkpoint else AuditState()
        self.instruments = self.state.instruments
        self._accounts = self.state.accounts
        self._leis = self.state.leis
        self._open_orders = self.state.open_orders
        if self.state.configured is not None:
            self.learn(self.state.configured, 0)

    def follow(self, logged: Logged) -> list[AuditEntry]:
        """Take in a record of risk's log, and return an entry for each of its reports."""
        entries = []
        for event in logged.events(_KINDS):
            if isinstance(event, Report):
                entries.append(self._entry(event, logged.time_ns))
            else:
                self.learn(event, logged.time_ns)
        return entries

    def learn(self, event: Stored, time_ns: int) -> None:
        if isinstance(event, OrderReceived):
            self._open_orders[event.order_id] = OpenOrder(event, time_ns)
        elif isinstance(event, AccountOpened):
            self._accounts[event.account] = event
        elif isinstance(event, MemberChanged):
            self._leis[event.member] = event.lei
        elif isinstance(event, Listed):
            self.instruments[event.instrument.symbol] = event.instrument
        elif isinstance(event, Configured):
            self.state.configured, self.rulebook = event, from_json(event.rulebook)

    def member(self, account: str) -> str:
        return self._accounts[account].member if account in self._accounts else account

    def entity(self, account: str) -> str:
        member = self.member(account)
        return self._leis.get(member) or member

    def client(self, entry: AuditEntry) -> str:
        account, terms = self._accounts.get(entry.report.account), entry.terms
        if terms and terms.client:
            return terms.client
        return account.owner if account and account.owner != account.member else ""

    def capacity(self, entry: AuditEntry) -> str:
        if entry.terms is None and entry.report.order_id:
            return ""
        return "AOTC" if self.client(entry) or (entry.terms and is_agency(entry.terms, self.rulebook)) else "DEAL"

    def _entry(self, report: Report, time_ns: int) -> AuditEntry:
        self.state.reports += 1
        open_order = self._open_orders.get(report.order_id)
        if open_order is None:
            return AuditEntry(self.state.reports, time_ns, report, None, 0)
        requeued = (
            report.price != open_order.price or report.quantity > open_order.quantity or not open_order.priority_ns
        )
        if report.status == "open" and requeued:
            open_order.priority_ns = time_ns
        open_order.price, open_order.quantity = report.price, report.quantity
        if report.status not in ("open", "waiting"):
            del self._open_orders[report.order_id]
        return AuditEntry(self.state.reports, time_ns, report, open_order, open_order.priority_ns)


def executor(entry: AuditEntry) -> str:
    if entry.open_order is None:
        return "" if entry.report.order_id else "NORE"
    received = entry.open_order.received
    return "NORE" if received.forced else received.terms.algorithm_id or received.actor


def transaction_id(report: Report) -> str:
    """At most 48 capitals and digits. ESMA's schema for RTS 22 takes 52, and no other character."""
    return f"{_instrument_code(report.symbol)}T{report.fill.trade_id}" if report.fill else ""


@lru_cache(maxsize=1024)
def _instrument_code(symbol: str) -> str:
    """The hash tells apart symbols that differ only in what is left out."""
    return re.sub("[^A-Z0-9]", "", symbol.upper())[:16] + sha256(symbol.encode()).hexdigest()[:12].upper()


@lru_cache(maxsize=1024)
def stamp(time_ns: int) -> str:
    """Empty for 0. Its first ten characters are the date."""
    return f"{times.local(time_ns):%Y-%m-%dT%H:%M:%S}.{time_ns % times.SECOND:09d}Z" if time_ns else ""
