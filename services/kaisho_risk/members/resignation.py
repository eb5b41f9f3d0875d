"""A resignation takes effect once the member has no order, position or obligation left."""

from collections.abc import Mapping, Sized

from kaisho.v1 import members_pb2
from kaisho_domain.refusals import Refusal, checked_text, shown
from kaisho_risk.accounts.debts import in_debt
from kaisho_risk.members.register import Member, MemberRegister
from kaisho_runtime.core import Core


class Resignations:
    def __init__(self, core: Core, register: MemberRegister, overdue: Mapping[str, Sized]) -> None:
        """`overdue` holds each member's overdue payments to the custodian."""
        self._core, self._register, self._overdue = core, register, overdue
        self._waiting = {name: member for name, member in register.by_id.items() if member.resigning}
        core.command(members_pb2.ResignRequest, self._resign)
        core.command(members_pb2.RefuseResignationRequest, self._refuse)

    def _resign(self, request: members_pb2.ResignRequest) -> members_pb2.ResignResponse | Refusal:
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason")
        if refusal := self._register.unless(member, "admitted", "suspended"):
            return refusal
        if not member.resigning:
            member.resigning, self._waiting[member.id] = True, member
            self._register.record(member, "resigning", reason or "It has given notice.", self._core.caller.actor)
        self.release_members()
        return members_pb2.ResignResponse(outstanding=self._outstanding(member))

    def _refuse(self, request: members_pb2.RefuseResignationRequest) -> Refusal | None:
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason")
        if not member.resigning:
            return Refusal(
                self._register.rules.rule, f"No resignation of {shown(member.id)} is waiting to take effect."
            )
        member.resigning = False
        reason = reason or "The operator has refused its resignation."
        self._register.record(member, "resignation_refused", reason, self._core.caller.actor)
        return None

    def _outstanding(self, member: Member) -> str:
        for account in self._register.accounts(member):
            if account.orders:
                return f"Open and waiting orders in {account.id}: {len(account.orders)}."
            if positions := account.positions():
                return f"{account.id} has a position in {next(iter(positions))}."
            if any(account.held.values()):
                return f"{account.id} has funds held for a withdrawal."
            if debt := in_debt(self._core.rulebook, account):
                return f"{account.id}: {debt.reason}"
        return "A payment to the custodian is overdue." if self._overdue.get(member.id) else ""

    def release_members(self) -> None:
        if not self._waiting:
            return
        for name in sorted(self._waiting):
            member = self._waiting[name]
            if member.resigning and not self._outstanding(member):
                self._register.move(member, "resigned", "It gave notice, and has nothing outstanding.", "")
            if not member.resigning:
                del self._waiting[name]
