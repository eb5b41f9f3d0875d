"""Suspension and termination, and what the operator may then do with a member's money and positions."""

from kaisho.v1 import members_pb2
from kaisho_domain.refusals import Refusal, checked_text
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.members.register import MemberRegister
from kaisho_runtime.core import Core


class Suspensions:
    def __init__(
        self, core: Core, requests: PendingRequests, register: MemberRegister, sell_out: SellOutLiquidator | None
    ) -> None:
        self._core, self._register, self._sell_out = core, register, sell_out
        command = requests.command
        command(members_pb2.SuspendMemberRequest, lambda asked: self._suspend(asked, "The operator has suspended it."))
        command(members_pb2.RequestSuspensionRequest, lambda asked: self._suspend(asked, "It asked to be suspended."))
        command(members_pb2.ReinstateMemberRequest, self._reinstate)
        command(members_pb2.TerminateMemberRequest, self._terminate)
        command(members_pb2.FreezeBalancesRequest, self._freeze)
        command(members_pb2.WithholdDepositsRequest, self._withhold)
        command(members_pb2.CloseMemberPositionsRequest, self._close_positions)

    def _suspend(
        self, request: members_pb2.SuspendMemberRequest | members_pb2.RequestSuspensionRequest, otherwise: str
    ) -> Refusal | None:
        """Suspending again does nothing, except that the operator's suspension outlasts an overturned sanction."""
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason") or otherwise
        by_operator = isinstance(request, members_pb2.SuspendMemberRequest)
        if member.state == "admitted" or (by_operator and member.state == "suspended" and member.sanction_id):
            self._register.move(member, "suspended", reason, self._core.caller.actor)
        return self._register.unless(member, "admitted", "suspended")

    def _reinstate(self, request: members_pb2.ReinstateMemberRequest) -> Refusal | None:
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason")
        if refusal := self._register.unless(member, "suspended"):
            return refusal
        self._register.move(
            member, "admitted", reason or "The operator has ended its suspension.", self._core.caller.actor
        )
        return None

    def _terminate(self, request: members_pb2.TerminateMemberRequest) -> Refusal | None:
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason")
        if refusal := self._register.unless(member, "admitted", "suspended"):
            return refusal
        self._register.move(member, "terminated", reason or "The operator has terminated it.", self._core.caller.actor)
        return None

    def _freeze(self, request: members_pb2.FreezeBalancesRequest) -> Refusal | None:
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason")
        if not request.release and (refusal := self._register.unless(member, "suspended", "terminated")):
            return refusal
        if member.frozen == request.release:
            member.frozen = not request.release
            change = "frozen" if member.frozen else "unfrozen"
            self._register.record(member, change, reason or f"Its balances are {change}.", self._core.caller.actor)
        return None

    def _withhold(self, request: members_pb2.WithholdDepositsRequest) -> None:
        member, reason = self._register.named(request.member), checked_text(request.reason, "reason")
        if member.withheld == request.release:
            member.withheld = not request.release
            done = "withheld" if member.withheld else "released"
            self._register.record(
                member, f"deposits_{done}", reason or f"Its deposits are {done}.", self._core.caller.actor
            )

    def _close_positions(self, request: members_pb2.CloseMemberPositionsRequest) -> Refusal | None:
        register, member = self._register, self._register.named(request.member)
        reason = checked_text(request.reason, "reason") or f"The member is {member.state}."
        if refusal := register.unless(member, "suspended", "terminated"):
            return refusal
        register.record(member, "positions_closed", reason, self._core.caller.actor)
        if self._sell_out is not None:
            for account in register.accounts(member):
                self._sell_out.close_out(account, register.rules.rule, reason)
        return None

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        if self._register.by_id[account.member].frozen:
            return Refusal(self._register.rules.rule, "The member's balances are frozen.")
        return None

    def check_deposit(self, account: Account, asset: str, amount: int) -> Refusal | None:
        if self._register.by_id[account.member].withheld:
            return Refusal(self._register.rules.rule, "Deposits to the member are being withheld.")
        return None
