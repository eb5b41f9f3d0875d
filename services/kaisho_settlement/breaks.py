"""What reconciliation has found."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import ledger_pb2
from kaisho_domain.events.settlement import ReconciliationBreak
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Span, Table
from kaisho_runtime.logged import Logged

MAX_SHOWN: Final = 100


@stored("settlement.Findings", wording="reasons")
@dataclass(slots=True)
class Findings(Stored):
    """The first few reasons, and how many there were."""

    reasons: list[str] = field(default_factory=list)
    count: int = 0

    def add(self, reason: str) -> None:
        self.count += 1
        if len(self.reasons) < MAX_SHOWN:
            self.reasons.append(reason)

    def sentences(self) -> list[str]:
        more = self.count - len(self.reasons)
        return self.reasons + ([f"There are {more} more; `kaisho ledger breaks` lists them all."] if more else [])


class Breaks:
    """Reconciliation breaks in what has been posted. The past does not change, so each stays in every later audit."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self.findings = core.keep(Findings)

    def report(self, check: str, rule: str, reason: str) -> None:
        """Emits ReconciliationBreak."""
        self.findings.add(reason)
        self._core.emit(ReconciliationBreak(check, rule, reason))


BREAKS: Final = Table("breaks", ledger_pb2.Break)


def break_rows(logged: Logged) -> Iterator[Row]:
    for sequence, found in logged.numbered((ReconciliationBreak,)):
        message = ledger_pb2.Break(time_ns=logged.time_ns, check=found.check, rule=found.rule, reason=found.reason)
        yield Row(BREAKS, (), sequence, message)


def break_span(request: ledger_pb2.ListBreaksRequest) -> Span:
    return Span(BREAKS)
