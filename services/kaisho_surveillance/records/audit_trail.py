"""What order records and transaction reports both need: each report in risk's log, with what was known at the time."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from dataclasses import dataclass
from functools import lru_cache
from typing import Final

from kaisho.v1.records_pb2 import RecordFilter
from kaisho_domain import times
from kaisho_domain.events.members import MemberChanged
from kaisho_domain.events.risk import AccountOpened, Configured, Listed, OrderReceived, Report
from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Malformed, Unknown, shown
from kaisho_rulebook.loading import from_json
from kaisho_rulebook.rulebook import Rulebook
from kaisho_runtime.logged import Logged
from kaisho_surveillance.order_tracker import is_agency
from kaisho_surveillance.records.paging import Logs, from_start

_KINDS: Final = (Configured, MemberChanged, AccountOpened, Listed, OrderReceived, Report)


@dataclass(slots=True)
class OpenOrder:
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


class AuditTrail:
    rulebook: Rulebook

    def __init__(self, wanted: RecordFilter) -> None:
        if min(wanted.since_time_ns, wanted.until_time_ns) < 0 or 0 < wanted.until_time_ns <= wanted.since_time_ns:
            raise Malformed("The period must end after it begins.")
        self.instruments: dict[str, Instrument] = {}
        self._wanted = wanted
        self._accounts: dict[str, AccountOpened] = {}
        self._leis: dict[str, str] = {}
        self._open_orders: dict[int, OpenOrder] = {}
        self._sequence = 0

    async def lines(self, logs: Logs) -> AsyncGenerator[list[AuditEntry], None]:
        """Each record's lines in the period, whatever else the filter says, so that a fill can find its other side."""
        wanted = self._wanted
        async with aclosing(from_start(logs, "risk")) as records:
            async for logged in records:
                if 0 < wanted.until_time_ns <= logged.time_ns:
                    break
                lines = self._follow(logged)
                yield lines if logged.time_ns >= wanted.since_time_ns else []
        # A slip in a name must not pass for a true answer that there was nothing.
        members = {account.member for account in self._accounts.values()}
        for what, known in (("symbol", self.instruments), ("account", self._accounts), ("member", members)):
            if (name := getattr(wanted, what)) and name not in known:
                raise Unknown(f"Up to the period's end, the venue never had the {what} {shown(name)}.")

    def is_wanted(self, report: Report) -> bool:
        wanted = self._wanted
        return (
            wanted.symbol in ("", report.symbol)
            and wanted.account in ("", report.account)
            and wanted.member in ("", self.member(report.account))
        )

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

    def _follow(self, logged: Logged) -> list[AuditEntry]:
        lines = []
        for event in logged.events(_KINDS):
            if isinstance(event, Report):
                lines.append(self._line(event, logged.time_ns))
            elif isinstance(event, OrderReceived):
                self._open_orders[event.order_id] = OpenOrder(event, logged.time_ns)
            elif isinstance(event, AccountOpened):
                self._accounts[event.account] = event
            elif isinstance(event, MemberChanged):
                self._leis[event.member] = event.lei
            elif isinstance(event, Listed):
                self.instruments[event.instrument.symbol] = event.instrument
            else:
                self.rulebook = from_json(event.rulebook)
        return lines

    def _line(self, report: Report, time_ns: int) -> AuditEntry:
        self._sequence += 1
        open_order = self._open_orders.get(report.order_id)
        if open_order is None:
            return AuditEntry(self._sequence, time_ns, report, None, 0)
        requeued = (
            report.price != open_order.price or report.quantity > open_order.quantity or not open_order.priority_ns
        )
        if report.status == "open" and requeued:
            open_order.priority_ns = time_ns
        open_order.price, open_order.quantity = report.price, report.quantity
        if report.status not in ("open", "waiting"):
            del self._open_orders[report.order_id]
        return AuditEntry(self._sequence, time_ns, report, open_order, open_order.priority_ns)


def executor(entry: AuditEntry) -> str:
    if entry.open_order is None:
        return "" if entry.report.order_id else "NORE"
    received = entry.open_order.received
    return "NORE" if received.forced else received.terms.algorithm_id or received.actor


def transaction_id(report: Report) -> str:
    return f"{report.symbol}-{report.fill.trade_id}" if report.fill else ""


@lru_cache(maxsize=1024)
def stamp(time_ns: int) -> str:
    """Empty for 0. Its first ten characters are the date."""
    return f"{times.local(time_ns):%Y-%m-%dT%H:%M:%S}.{time_ns % times.SECOND:09d}Z" if time_ns else ""
