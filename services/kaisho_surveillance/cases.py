"""Alerts about the same parties, and what compliance does about them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import surveillance_pb2 as pb
from kaisho_domain.events.members import AppealDecided, SanctionIssued
from kaisho_domain.refusals import Malformed, Unknown, checked_name, checked_text
from kaisho_domain.stored import Stored, stored
from kaisho_domain.wire import Names
from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Span, live_page, number_key
from kaisho_runtime.logged import Logged
from kaisho_surveillance.signs import MAX_SCORE

MAX_CASES: Final = 20_000
MAX_NAMES: Final = 100

_STATUS: Final = Names(pb.CaseStatus)
_UNDECIDED: Final = (pb.CASE_STATUS_OPEN, pb.CASE_STATUS_ESCALATED)


@stored("surveillance.CaseChanged")
@dataclass(slots=True)
class CaseChanged(Stored):
    case_id: int
    entry: pb.CaseEntry


@stored("surveillance.Casebook")
@dataclass(slots=True)
class CaseRegister(Stored):
    cases: dict[int, pb.Case] = field(default_factory=dict)
    last_id: int = 0
    # The case that each party's latest alert went to.
    latest: dict[str, int] = field(default_factory=dict)
    # The ids of the decided ones, in the order they will make way for new cases.
    decided: dict[int, None] = field(default_factory=dict)


class Cases:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._register = core.keep(CaseRegister)
        core.on(SanctionIssued, self._sanctioned)
        core.on(AppealDecided, self._appealed)
        core.query(pb.ListCasesRequest, self._list)
        core.query(pb.GetCaseRequest, lambda request: pb.GetCaseResponse(case=self._case(request.case_id)))
        core.command(pb.AssignCaseRequest, self._assign)
        core.command(pb.AnnotateCaseRequest, self._annotate)
        core.command(pb.CloseCaseRequest, self._close)
        core.command(pb.ReopenCaseRequest, self._reopen)
        core.command(pb.EscalateCaseRequest, self._escalate)

    def gather(self, alert: pb.Alert) -> int:
        """Put a new alert in its case, and return that case's id."""
        case = self._related(alert) or self._open(alert)
        case.alert_count += 1
        case.score = max(case.score, alert.score)
        case.last_alert_time_ns = max(case.last_alert_time_ns, alert.time_ns)
        for held, names in (
            (case.parties, alert.parties),
            (case.members, alert.members),
            (case.symbols, [alert.symbol]),
            (case.kinds, [alert.kind]),
        ):
            held.extend([name for name in names if name not in held][: MAX_NAMES - len(held)])
        self._register.latest.update((party, case.case_id) for party in alert.parties if party in case.parties)
        return case.case_id

    def is_undecided(self, case_id: int) -> bool:
        return case_id in self._register.cases and case_id not in self._register.decided

    def rescore(self, alert: pb.Alert) -> None:
        """Take in the new score of an alert whose case is undecided."""
        case = self._register.cases[alert.case_id]
        case.score = max(case.score, alert.score)
        case.last_alert_time_ns = max(case.last_alert_time_ns, self._core.event_ns)

    def _sanctioned(self, sanction: SanctionIssued) -> None:
        if case := self._register.cases.get(sanction.case_id):
            self._set_status(case, pb.CASE_STATUS_SANCTIONED)
            issued = f"Sanction {sanction.sanction_id} on {sanction.member} under {sanction.rule}, {sanction.kind}"
            self._write(case, "sanctioned", f"{issued}: {sanction.reason}", sanction.actor)

    def _appealed(self, appeal: AppealDecided) -> None:
        if case := self._register.cases.get(appeal.case_id):
            outcome = "overturned" if appeal.overturned else "upheld"
            self._write(case, "appealed", f"Sanction {appeal.sanction_id} was {outcome}: {appeal.reason}", appeal.actor)

    def _related(self, alert: pb.Alert) -> pb.Case | None:
        gap_ns = self._core.rulebook.surveillance.case_gap
        for party in alert.parties:
            case = self._register.cases.get(self._register.latest.get(party, 0))
            if case and case.status in _UNDECIDED and alert.time_ns - case.last_alert_time_ns <= gap_ns:
                return case
        return None

    def _open(self, alert: pb.Alert) -> pb.Case:
        register = self._register
        if len(register.cases) >= MAX_CASES:
            if not register.decided:
                # An undecided case is never dropped, so the newest takes the overflow.
                return register.cases[next(reversed(register.cases))]
            oldest = register.cases.pop(next(iter(register.decided)))
            del register.decided[oldest.case_id]
            for party in oldest.parties:
                if register.latest.get(party) == oldest.case_id:
                    del register.latest[party]
        register.last_id += 1
        case = pb.Case(case_id=register.last_id, status=pb.CASE_STATUS_OPEN, opened_time_ns=alert.time_ns)
        register.cases[case.case_id] = case
        self._write(case, "opened", alert.summary, actor="")
        return case

    def _list(self, request: pb.ListCasesRequest) -> pb.ListCasesResponse:
        wanted = (
            case
            for case in self._register.cases.values()
            if request.status in (pb.CASE_STATUS_UNSPECIFIED, case.status)
            and request.assignee in ("", case.assignee)
            and (not request.party or request.party in case.parties)
        )
        page, token = live_page(wanted, _by_score if request.highest_score_first else _by_age, request)
        return pb.ListCasesResponse(cases=page, next_page_token=token)

    def _assign(self, request: pb.AssignCaseRequest) -> None:
        case = self._case(request.case_id, "assigned", *_UNDECIDED)
        case.assignee = request.assignee and checked_name(request.assignee, "assignee")
        self._write(case, "assigned", case.assignee, self._core.caller.actor)

    def _annotate(self, request: pb.AnnotateCaseRequest) -> None:
        self._write(self._case(request.case_id), "noted", _said(request.note, "note"), self._core.caller.actor)

    def _close(self, request: pb.CloseCaseRequest) -> None:
        self._move(request.case_id, "closed", request.reason, _UNDECIDED, pb.CASE_STATUS_CLOSED)

    def _reopen(self, request: pb.ReopenCaseRequest) -> None:
        decided = (pb.CASE_STATUS_CLOSED, pb.CASE_STATUS_SANCTIONED)
        self._move(request.case_id, "reopened", request.reason, decided, pb.CASE_STATUS_OPEN)

    def _escalate(self, request: pb.EscalateCaseRequest) -> None:
        self._move(request.case_id, "escalated", request.reason, (pb.CASE_STATUS_OPEN,), pb.CASE_STATUS_ESCALATED)

    def _move(self, case_id: int, action: str, reason: str, before: tuple[int, ...], after: pb.CaseStatus) -> None:
        case, reason = self._case(case_id, action, *before), _said(reason, "reason")
        self._set_status(case, after)
        self._write(case, action, reason, self._core.caller.actor)

    def _set_status(self, case: pb.Case, status: pb.CaseStatus) -> None:
        case.status = status
        if status in _UNDECIDED:
            self._register.decided.pop(case.case_id, None)
        else:
            self._register.decided[case.case_id] = None

    def _case(self, case_id: int, action: str = "", *allowed: int) -> pb.Case:
        case = self._register.cases.get(case_id)
        if case is None and 0 < case_id <= self._register.last_id:
            raise Unknown(f"Case {case_id} was decided long ago; only its history and alerts are kept.")
        if case is None:
            raise Unknown(f"There is no case {case_id}.")
        if allowed and case.status not in allowed:
            raise Malformed(f"Case {case_id} is {_STATUS.name(case.status)}, so it cannot be {action}.")
        return case

    def _write(self, case: pb.Case, action: str, text: str, actor: str) -> None:
        entry = pb.CaseEntry(time_ns=self._core.event_ns, action=action, key_id=actor, text=text)
        self._core.emit(CaseChanged(case.case_id, entry))


def _by_age(case: pb.Case) -> str:
    return number_key(case.case_id)


def _by_score(case: pb.Case) -> str:
    return number_key(MAX_SCORE - case.score) + number_key(case.case_id)


def _said(text: str, what: str) -> str:
    if not text.strip():
        raise Malformed(f"The {what} is empty.")
    return checked_text(text, what)


def rows(logged: Logged) -> Iterator[Row]:
    for sequence, changed in logged.numbered((CaseChanged,)):
        yield Row(("case", str(changed.case_id)), sequence, changed.entry)


def span(request: pb.ListCaseHistoryRequest) -> Span:
    return Span(("case", str(request.case_id)))
