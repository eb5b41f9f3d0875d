"""Which of the operator's closures make non-trading days, on which nothing settles."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Final

from kaisho_domain import spans, times
from kaisho_domain.events.risk import Announcement
from kaisho_domain.events.transfers import SettlementPaused
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core


@stored("risk.NonTradingDays")
@dataclass(slots=True)
class ClosureRecords(Stored):
    # Closures of the whole venue, and the parts of them from their first whole day on.
    closures: list[tuple[int, int]] = field(default_factory=list)
    pauses: list[tuple[int, int]] = field(default_factory=list)


class NonTradingDays:
    """It is built whatever the rulebook, so that what has been postponed still settles after a change of rules."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._records = core.keep(ClosureRecords)
        # Trading has resumed, so what was postponed is now due.
        self.on_resumed: Final[list[Callable[[], None]]] = []
        self._timer = core.timer("settlement_resumes", self._resume)

    def resumes_ns(self) -> int:
        """When settlement goes on; 0 if it is not paused."""
        return spans.end_of(self._records.pauses, self._core.now_ns)

    def postpones(self) -> bool:
        """Whether what falls due now must wait. If so, the listeners will hear when it may settle."""
        end_ns = self.resumes_ns()
        if end_ns:
            self._timer.set(end_ns)
        return bool(end_ns)

    def venue_closed(self, start_ns: int, end_ns: int) -> None:
        """Emits SettlementPaused and an Announcement if this, with the closures that it touches, covers a day."""
        core, records = self._core, self._records
        rules, zone, now_ns = core.rulebook.non_trading_days, core.rulebook.zone, core.now_ns
        if rules is None:
            return
        start_ns, end_ns = spans.add(records.closures, start_ns, end_ns, now_ns)
        day = times.local(max(start_ns, now_ns), zone).date()
        if times.on_day(day, 0, zone) < start_ns:
            day += timedelta(days=1)
        if times.on_day(day + timedelta(days=1), 0, zone) <= end_ns:
            start_ns = times.on_day(day, 0, zone)
        elif self.resumes_ns() and start_ns <= now_ns:
            start_ns = now_ns
        else:
            return
        start_ns, end_ns = spans.add(records.pauses, start_ns, end_ns, now_ns)
        core.emit(SettlementPaused(start_ns, end_ns))
        text = f"Nothing settles from {times.instant_text(start_ns, zone)} to {times.instant_text(end_ns, zone)}."
        core.emit(Announcement("non_trading_day", rules.rule, text, start_ns=start_ns, end_ns=end_ns))

    def _resume(self, _: str) -> None:
        if not self.postpones():
            for listener in self.on_resumed:
                listener()
