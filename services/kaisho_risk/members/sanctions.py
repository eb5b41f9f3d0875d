"""Sanctions, and appeals against them."""

from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import members_pb2
from kaisho_domain import times, wire
from kaisho_domain.events.members import AppealDecided, MemberState, SanctionIssued
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_text
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.members.business_days import end_of_days
from kaisho_risk.members.register import Member, MemberRegister
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.membership import Sanctions
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

REMEMBERED_SANCTIONS: Final = 10_000
_KINDS: Final = wire.Names(members_pb2.SanctionKind)
_STATUSES: Final = wire.Names(members_pb2.SanctionStatus)
_IMPOSES: Final[dict[str, MemberState]] = {"suspension": "suspended", "termination": "terminated"}
_FINAL: Final = ("confirmed", "overturned", "uncontested")


@stored("risk.Sanction")
@dataclass(slots=True)
class Sanction(Stored):
    issued: SanctionIssued
    issued_ns: int
    appeal_by_ns: int
    # What the member was before it, and by which sanction, for an appeal to go back to.
    before: MemberState
    before_id: int
    grounds: str = ""
    answer_by_ns: int = 0
    answer: str = ""
    overturned: bool = False

    def status(self, now_ns: int) -> str:
        if self.answer:
            return "overturned" if self.overturned else "confirmed"
        if self.grounds:
            return "appealed" if now_ns < self.answer_by_ns else "answer_overdue"
        return "issued" if now_ns < self.appeal_by_ns else "uncontested"


@stored("risk.IssuedSanctions")
@dataclass(slots=True)
class IssuedSanctions(Stored):
    by_id: dict[int, Sanction] = field(default_factory=dict)
    count: int = 0


class Discipline:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        requests: PendingRequests,
        notices: Notices,
        canceller: Canceller,
        register: MemberRegister,
        rules: Sanctions,
    ) -> None:
        self._core, self._accounts, self._notices, self._canceller = core, accounts, notices, canceller
        self._register, self._rules = register, rules
        self._state = core.keep(IssuedSanctions)
        requests.command(members_pb2.IssueSanctionRequest, self._issue)
        core.command(members_pb2.AppealSanctionRequest, self._appeal)
        core.command(members_pb2.DecideAppealRequest, self._decide)
        core.query(members_pb2.ListSanctionsRequest, self._list)

    def _issue(self, request: members_pb2.IssueSanctionRequest) -> members_pb2.IssueSanctionResponse | Refusal:
        """Emits SanctionIssued. One who has left can still be warned for what it did as a member."""
        register, state, rule, actor = self._register, self._state, self._rules.rule, self._core.caller.actor
        member, kind = register.named(request.member), _KINDS.name(request.kind)
        reason = checked_text(request.reason, "reason").strip()
        if not (kind and reason):
            raise Malformed("A sanction needs a kind and a reason.")
        if refusal := (kind != "warning" and register.unless(member, "admitted", "suspended")) or self._make_room():
            return refusal
        state.count += 1
        issued = SanctionIssued(
            sanction_id=state.count,
            member=member.id,
            kind=kind,
            rule=rule,
            reason=reason,
            case_id=request.case_id,
            actor=actor,
        )
        appeal_by_ns = self._deadline(self._rules.appeal_within_days)
        sanction = Sanction(issued, self._core.now_ns, appeal_by_ns, member.state, member.sanction_id)
        state.by_id[state.count] = sanction
        self._core.emit(issued)
        self._notify(sanction, "sanction", reason, sanction_kind=kind, appeal_by=times.instant_text(appeal_by_ns))
        if kind in _IMPOSES:
            register.move(member, _IMPOSES[kind], reason, actor, rule, state.count)
        elif kind == "cancel_orders":
            for account in register.accounts(member):
                self._canceller.cancel_and_notify(account, lambda _: True, rule, reason)
        return members_pb2.IssueSanctionResponse(sanction=self._message(sanction))

    def _make_room(self) -> Refusal | None:
        by_id = self._state.by_id
        if len(by_id) < REMEMBERED_SANCTIONS:
            return None
        oldest = next((number for number, each in by_id.items() if each.status(self._core.now_ns) in _FINAL), 0)
        if not oldest:
            return Refusal(self._rules.rule, f"{len(by_id):,} sanctions are not yet final, which is the limit.")
        del by_id[oldest]
        return None

    def _appeal(self, request: members_pb2.AppealSanctionRequest) -> members_pb2.AppealSanctionResponse | Refusal:
        member, sanction = self._register.named(request.member), self._state.by_id.get(request.sanction_id)
        if sanction is None or sanction.issued.member != member.id:
            raise Unknown(f"The member has no sanction {request.sanction_id}.")
        grounds = checked_text(request.grounds, "grounds").strip()
        if not grounds:
            raise Malformed("An appeal must give its grounds.")
        if sanction.grounds:
            return Refusal(self._rules.rule, f"Sanction {request.sanction_id} has already been appealed.")
        if self._core.now_ns >= sanction.appeal_by_ns:
            days, by = self._rules.appeal_within_days, times.instant_text(sanction.appeal_by_ns)
            return Refusal(self._rules.rule, f"The {days} business days for an appeal ended at {by}.")
        sanction.grounds, sanction.answer_by_ns = grounds, self._deadline(self._rules.answer_within_days)
        by = times.instant_text(sanction.answer_by_ns)
        self._notify(sanction, "appeal_received", f"The appeal is to be answered before {by}.", answer_by=by)
        return members_pb2.AppealSanctionResponse(sanction=self._message(sanction))

    def _decide(self, request: members_pb2.DecideAppealRequest) -> members_pb2.DecideAppealResponse | Refusal:
        """Emits AppealDecided."""
        sanction, reason = self._state.by_id.get(request.sanction_id), checked_text(request.reason, "reason").strip()
        if sanction is None:
            raise Unknown(f"There is no sanction {request.sanction_id}.")
        if not reason:
            raise Malformed("The answer to an appeal needs a reason.")
        if sanction.answer or not sanction.grounds:
            return Refusal(self._rules.rule, f"No appeal against sanction {request.sanction_id} awaits an answer.")
        sanction.answer, sanction.overturned = reason, request.overturn
        issued, actor = sanction.issued, self._core.caller.actor
        self._core.emit(
            AppealDecided(
                sanction_id=issued.sanction_id,
                member=issued.member,
                overturned=request.overturn,
                rule=issued.rule,
                reason=reason,
                case_id=issued.case_id,
                actor=actor,
            )
        )
        self._notify(sanction, "appeal_decided", reason, outcome=sanction.status(self._core.now_ns))
        member = self._register.by_id[issued.member]
        if request.overturn and member.sanction_id == issued.sanction_id:
            self._undo(member, sanction)
        return members_pb2.DecideAppealResponse(sanction=self._message(sanction))

    def _undo(self, member: Member, sanction: Sanction) -> None:
        """Back to what the member was before, past any earlier sanction that has been overturned meanwhile."""
        reason = f"Sanction {sanction.issued.sanction_id} was overturned on appeal."
        while (earlier := self._state.by_id.get(sanction.before_id)) is not None and earlier.overturned:
            sanction = earlier
        self._register.move(
            member, sanction.before, reason, self._core.caller.actor, self._rules.rule, sanction.before_id
        )

    def _deadline(self, days: int) -> int:
        return end_of_days(self._core.rulebook, self._rules.calendar, self._core.now_ns, days)

    def _notify(self, sanction: Sanction, kind: str, reason: str, **figures: str) -> None:
        issued = sanction.issued
        for account in self._accounts.by_member.get(issued.member, ()):
            self._notices.notify(account, kind, issued.rule, reason, "", sanction_id=str(issued.sanction_id), **figures)

    def _list(self, request: members_pb2.ListSanctionsRequest) -> members_pb2.ListSanctionsResponse:
        member, status = self._core.caller.member or request.member, _STATUSES.name(request.status)
        chosen = (
            each
            for each in self._state.by_id.values()
            if member in ("", each.issued.member) and status in ("", each.status(self._core.now_ns))
        )
        page, token = live_page(chosen, lambda each: number_key(each.issued.sanction_id), request)
        return members_pb2.ListSanctionsResponse(sanctions=map(self._message, page), next_page_token=token)

    def _message(self, sanction: Sanction) -> members_pb2.Sanction:
        issued = sanction.issued
        return members_pb2.Sanction(
            sanction_id=issued.sanction_id,
            member=issued.member,
            kind=_KINDS.number[issued.kind],
            status=_STATUSES.number[sanction.status(self._core.now_ns)],
            rule=issued.rule,
            reason=issued.reason,
            case_id=0 if self._core.caller.member else issued.case_id,
            issued_time_ns=sanction.issued_ns,
            appeal_by_time_ns=sanction.appeal_by_ns,
            grounds=sanction.grounds,
            answer_by_time_ns=sanction.answer_by_ns,
            answer=sanction.answer,
        )
