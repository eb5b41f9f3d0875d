"""Containing a core's own failures.

A core that raises has changed who knows what, so its state is thrown away. The host writes what was to blame to the
log, and recovers. When the same input comes again, the core finds it here and sets it aside instead of applying it.
Replay does the same and never runs the code that failed, so it agrees even after that code has been mended.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Final

from kaisho.internal.log_pb2 import Fault
from kaisho_domain.events.faults import QUARANTINES, Contained, Lifted
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored

# A command that is never sent again would otherwise be remembered for ever.
MAX_BLAMED: Final = 1000
_MAX_ERROR_LENGTH: Final = 300


class CoreFailed(Exception):
    """The cause is the exception that the core raised. The Machine must not be used again, except for `fault`."""

    def __init__(self, kind: str, subject: str, error: str) -> None:
        super().__init__(f"The {kind} {subject!r} made the core fail: {error}")
        self.kind, self.subject, self.error = kind, subject, error


class LedgerBroken(Exception):
    """An input that cannot be set aside cannot be applied either, so the service must stop."""


def fault_refusal(rule: str, reference: str) -> Refusal:
    reason = f"A fault of the venue's own kept it from doing this, and nothing was changed. Quote {reference}."
    return Refusal(rule, reason)


@stored("runtime.FaultRecords", wording="errors")
@dataclass(slots=True)
class FaultRecords(Stored):
    # By kind and subject: what has been blamed and has yet to be met again, and what is in quarantine.
    errors: dict[tuple[str, str], str] = field(default_factory=dict)
    quarantined: dict[tuple[str, str], Contained] = field(default_factory=dict)


class Faults:
    def __init__(self, records: FaultRecords, log: str, emit: Callable[[Stored], None]) -> None:
        self.blamed, self.quarantined = records.errors, records.quarantined
        self._log, self._emit = log, emit
        # The error of the input that was last set aside, for a fallback to quote.
        self.last_error = ""
        # By kind, and told the subject.
        self.on_quarantine: dict[str, Callable[[str], None]] = {}
        self.on_lift: dict[str, Callable[[Lifted], None]] = {}

    def blame(self, error: Exception, kind: str, subject: str) -> CoreFailed:
        """What to raise. The narrowest subject is blamed, unless setting it aside has been tried and did not help."""
        if not isinstance(error, CoreFailed):
            return CoreFailed(kind, subject, f"{type(error).__name__}: {error}"[:_MAX_ERROR_LENGTH])
        if self.has_tried(error):
            return CoreFailed(kind, subject, error.error)
        return CoreFailed(error.kind, error.subject, error.error)

    def has_tried(self, failed: CoreFailed) -> bool:
        return (failed.kind, failed.subject) in self.blamed or self.holds(failed.kind, failed.subject)

    @contextmanager
    def about(self, kind: str, subject: str) -> Iterator[None]:
        """Blame this subject for a failure inside the block."""
        try:
            yield
        except Exception as error:
            raise self.blame(error, kind, subject) from error

    def note(self, fault: Fault) -> None:
        self.blamed[fault.kind, fault.subject] = fault.error
        if len(self.blamed) > MAX_BLAMED:
            del self.blamed[next(iter(self.blamed))]

    def holds(self, kind: str, subject: str) -> bool:
        return bool(self.quarantined) and (kind, subject) in self.quarantined

    def sets_aside(self, kind: str, subject: str, now_ns: int) -> bool:
        """Whether this input has been blamed. If so, emits Contained, and the caller must not apply it."""
        error = self.blamed.pop((kind, subject), None)
        if error is not None:
            self.last_error = error
            self._emit(Contained(kind, subject, self._log, error, now_ns))
        return error is not None

    def quarantine(self, kind: str, subject: str, error: str, now_ns: int) -> None:
        """Emits Contained, unless the subject is in quarantine already."""
        if (kind, subject) not in self.quarantined:
            contained = self.quarantined[kind, subject] = Contained(kind, subject, self._log, error, now_ns)
            self._emit(contained)
            if kind in self.on_quarantine:
                self.on_quarantine[kind](subject)

    def begin_quarantines(self, now_ns: int) -> None:
        """A subject that is in quarantine already failed as it was being let out, so its blame waits for `lift`."""
        for kind, subject in [key for key in self.blamed if key[0] in QUARANTINES and key not in self.quarantined]:
            self.quarantine(kind, subject, self.blamed.pop((kind, subject)), now_ns)

    def lift(self, lifted: Lifted) -> None:
        key = (lifted.kind, lifted.subject)
        if self.blamed.pop(key, None) is not None:
            self.keep_on(lifted)
        elif self.quarantined.pop(key, None) is not None and lifted.kind in self.on_lift:
            self.on_lift[lifted.kind](lifted)

    def keep_on(self, lifted: Lifted) -> None:
        """Lifting failed, so whoever lifted it must hear that the quarantine stands."""
        if (lifted.kind, lifted.subject) in self.quarantined:
            self._emit(self.quarantined[lifted.kind, lifted.subject])
