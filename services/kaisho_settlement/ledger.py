"""The double-entry ledger: every entry that risk decided, numbered and summed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import ledger_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import Entry
from kaisho_domain.events.transfers import spot_account
from kaisho_domain.refusals import Malformed
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Span, Table, live_page, span_of
from kaisho_runtime.logged import Logged
from kaisho_settlement.breaks import Breaks


@stored("settlement.Books")
@dataclass(slots=True)
class LedgerState(Stored):
    # By account and asset, without zeros.
    balances: dict[tuple[str, str], int] = field(default_factory=dict)
    entries: int = 0
    lines: int = 0


@stored("settlement.Posted")
@dataclass(slots=True)
class Posted(Stored):
    """An entry is in the ledger. `balances` has the balance after each of its legs."""

    number: int
    first_line: int
    time_ns: int
    entry: Entry
    balances: list[int]


class Ledger:
    def __init__(self, core: Core, breaks: Breaks) -> None:
        self._core = core
        self._breaks = breaks
        self.state = core.keep(LedgerState)
        core.on(Entry, self._post)
        core.fallback(Entry, self._post)
        core.query(ledger_pb2.ListLedgerBalancesRequest, self._list_balances)

    def _post(self, entry: Entry) -> None:
        """Emits Posted. An entry that does not balance is posted all the same: risk has acted on it."""
        state, balances = self.state, self.state.balances
        sums: dict[str, int] = {}
        after = []
        for account, asset, amount in entry.legs:
            sums[asset] = sums.get(asset, 0) + amount
            key = (account, asset)
            if balance := balances.get(key, 0) + amount:
                balances[key] = balance
            else:
                balances.pop(key, None)
            after.append(balance)
        state.entries += 1
        self._core.emit(Posted(state.entries, state.lines + 1, self._core.event_ns, entry, after))
        state.lines += len(after)
        for asset, total in sums.items():
            if total:
                reason = f"Entry {state.entries} ({entry.kind}) sums to {money.text(total)} {asset}, not 0."
                self._breaks.report("entry", self._core.rulebook.common.rounding, reason)

    def _list_balances(self, request: ledger_pb2.ListLedgerBalancesRequest) -> ledger_pb2.ListLedgerBalancesResponse:
        balances = self.state.balances
        wanted = (key for key in balances if key[0].startswith(request.prefix) and request.asset in ("", key[1]))
        keys, token = live_page(wanted, "\t".join, request)
        return ledger_pb2.ListLedgerBalancesResponse(
            balances=[
                ledger_pb2.LedgerBalance(account=account, asset=asset, balance=money.text(balances[account, asset]))
                for account, asset in keys
            ],
            next_page_token=token,
        )


LEDGER_LINES: Final = Table(
    "ledger_lines",
    ledger_pb2.LedgerLine,
    by=("account",),
    time="time_ns",
    filters=("symbol",),
    decimals="amount balance",
    former_name="ledger",
)


def line_rows(logged: Logged) -> Iterator[Row]:
    for posted in logged.events((Posted,)):
        entry = posted.entry
        for index, (account, asset, amount) in enumerate(entry.legs):
            number = posted.first_line + index
            line = ledger_pb2.LedgerLine(
                line=number,
                entry=posted.number,
                time_ns=posted.time_ns,
                account=account,
                kind=entry.kind,
                asset=asset,
                amount=money.text(amount),
                balance=money.text(posted.balances[index]),
                rule=entry.rule,
                symbol=entry.symbol,
                trade_id=entry.trade_id,
            )
            yield Row(LEDGER_LINES, (account,), number, line)


def line_span(request: ledger_pb2.ListLedgerLinesRequest) -> Span:
    if not request.account:
        raise Malformed("Name the account whose lines to list.")
    account = spot_account(request.account) if request.spot else request.account
    return span_of(LEDGER_LINES, request, account)
