"""The audit: risk's statement against the ledger and the trades, at one and the same point in risk's log."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from kaisho.v1.ledger_pb2 import AuditRequest, AuditResponse
from kaisho_domain import money
from kaisho_domain.events.risk import Statement, clearing_account
from kaisho_domain.events.settlement import ReconciliationBreak
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_settlement.breaks import Breaks, Findings
from kaisho_settlement.ledger import Ledger
from kaisho_settlement.positions import Positions

# Amounts by account, and by asset or symbol.
Amounts = Mapping[tuple[str, str], int]


@stored("settlement.LastAudit")
@dataclass(slots=True)
class LastAudit(Stored):
    findings: Findings = field(default_factory=lambda: Findings(["Risk has made no statement to compare with."], 1))


class Audit:
    def __init__(self, core: Core, ledger: Ledger, positions: Positions, breaks: Breaks) -> None:
        self._core = core
        self._balances = ledger.state.balances
        self._positions = positions.by_symbol
        self._breaks = breaks
        self._last = core.keep(LastAudit)
        core.on(Statement, self._compare)
        core.query(AuditRequest, self._answer)

    def _compare(self, statement: Statement) -> None:
        """Emits a ReconciliationBreak for each difference."""
        self._last.findings = Findings()
        for found in (*self._check_money(_summed(statement.balances)), *self._check_positions(statement)):
            self._last.findings.add(found.reason)
            self._core.emit(found)

    def _answer(self, request: AuditRequest) -> AuditResponse:
        breaks = self._breaks.findings.sentences() + self._last.findings.sentences()
        return AuditResponse(balanced=not breaks, breaks=breaks)

    def _check_money(self, stated: Amounts) -> Iterator[ReconciliationBreak]:
        rule = self._core.rulebook.common.rounding
        for asset, total in _imbalances(self._balances):
            yield ReconciliationBreak("asset", rule, f"The ledger's {asset} sums to {total}, not 0.")
        for account, asset, ours, theirs in _differences(self._balances, stated):
            yield ReconciliationBreak(
                "balance", rule, f"{account} has {ours} {asset} in the ledger and {theirs} in risk."
            )

    def _check_positions(self, statement: Statement) -> Iterator[ReconciliationBreak]:
        rule = self._core.rulebook.common.positions
        stated = _summed(statement.positions)
        held = {
            (account, symbol): position.quantity
            for symbol, positions in self._positions.items()
            for account, position in positions.items()
        }
        for symbol, total in _imbalances(stated):
            yield ReconciliationBreak("open_interest", rule, f"Risk's positions in {symbol} net to {total}, not 0.")
        for account, symbol, ours, theirs in _differences(held, stated):
            reason = f"{account} holds {ours} of {symbol} by the trades and {theirs} in risk."
            yield ReconciliationBreak("position", rule, reason)
        for (account, symbol), quantity in held.items():
            if not quantity:
                reason = f"{account} has realised a gain or loss in {symbol} without holding any."
                yield ReconciliationBreak("gain", rule, reason)
        in_use = {clearing_account(symbol) for (_, symbol), quantity in held.items() if quantity}
        prefix = clearing_account("")
        for (account, asset), balance in self._balances.items():
            if account.startswith(prefix) and account not in in_use:
                reason = f"{account} holds {money.text(balance)} {asset}, though open interest is nil."
                yield ReconciliationBreak("clearing", rule, reason)


def _summed(rows: Iterable[tuple[str, str, int]]) -> Amounts:
    amounts: Counter[tuple[str, str]] = Counter()
    for account, name, amount in rows:
        amounts[account, name] += amount
    return amounts


def _imbalances(amounts: Amounts) -> list[tuple[str, str]]:
    totals: Counter[str] = Counter()
    for (_, name), amount in amounts.items():
        totals[name] += amount
    return [(name, money.text(total)) for name, total in totals.items() if total]


def _differences(ours: Amounts, theirs: Amounts) -> Iterator[tuple[str, str, str, str]]:
    for key in {**ours, **theirs}:
        if ours.get(key, 0) != theirs.get(key, 0):
            yield *key, money.text(ours.get(key, 0)), money.text(theirs.get(key, 0))
