"""Applications, admission, and what is on record about a member."""

from dataclasses import replace

from kaisho.v1 import members_pb2
from kaisho_domain.events.risk import AccountOpened, Configured
from kaisho_domain.refusals import Malformed, Refusal, checked_name, checked_text, shown
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.members.identity import checked_country, checked_legal_name, checked_lei
from kaisho_risk.members.register import CATEGORIES, ROLES, TYPES, Member, MemberRegister, Profile
from kaisho_risk.members.screening import Screening
from kaisho_runtime.core import Core


class Admission:
    def __init__(self, core: Core, accounts: Accounts, register: MemberRegister, screening: Screening) -> None:
        self._core, self._accounts, self._register, self._screening = core, accounts, register, screening
        core.command(members_pb2.ApplyForMembershipRequest, self._apply)
        core.command(members_pb2.AdmitMemberRequest, self._admit)
        core.command(members_pb2.RejectMemberRequest, self._reject)
        core.command(members_pb2.UpdateMemberRequest, self._update)

    def _apply(self, request: members_pb2.ApplyForMembershipRequest) -> Refusal | None:
        register, name = self._register, checked_name(request.member, "member")
        profile = _amended(Profile(corporate=TYPES.name(request.type) == "corporate"), request)
        if not (profile.legal_name and profile.jurisdiction):
            raise Malformed("An application needs a legal name and a jurisdiction.")
        member = register.by_id.setdefault(name, Member(name, profile))
        if refusal := register.unless(member, "applied", "rejected", "resigned", "terminated"):
            return refusal
        member.profile = profile
        register.move(member, "applied", "It has applied for membership.", self._core.caller.actor)
        return None

    def _admit(self, request: members_pb2.AdmitMemberRequest) -> Refusal | None:
        register, member = self._register, self._register.named(request.member)
        reason = checked_text(request.reason, "reason") or "The operator has admitted it."
        if refusal := register.unless(member, "applied") or self._screening.refusal(member):
            return refusal
        register.move(member, "admitted", reason, self._core.caller.actor)
        return None

    def _reject(self, request: members_pb2.RejectMemberRequest) -> Refusal | None:
        register, member, given = (
            self._register,
            self._register.named(request.member),
            checked_text(request.reason, "reason"),
        )
        if refusal := register.unless(member, "applied"):
            return refusal
        screened = self._screening.refusal(member)
        reason = given or (screened.reason if screened else "The operator has rejected the application.")
        register.move(member, "rejected", reason, self._core.caller.actor)
        return None

    def _update(self, request: members_pb2.UpdateMemberRequest) -> None:
        member, given = self._register.named(request.member), checked_text(request.reason, "reason")
        before, member.profile = member.profile, _amended(member.profile, request)
        if member.profile != before:
            self._register.record(member, "updated", given or "Its record was changed.", self._core.caller.actor)

    def check_opening(self, terms: AccountOpened) -> Refusal | None:
        register, member = self._register, self._register.by_id.get(terms.member)
        if member is not None:
            return register.unless(member, "admitted")
        if register.rules.admit_on_opening:
            return None
        return Refusal(
            register.rules.rule, f"{shown(terms.member)} must apply and be admitted before it has an account."
        )

    def account_opened(self, account: Account) -> None:
        if account.member not in self._register.by_id:
            self._register.admit_with_account(account)

    def configured(self, _: Configured) -> None:
        """Whoever has an account when membership is switched on is a member."""
        for account in self._accounts.by_id.values():
            self.account_opened(account)


def _amended(
    profile: Profile, request: members_pb2.ApplyForMembershipRequest | members_pb2.UpdateMemberRequest
) -> Profile:
    category, role = CATEGORIES.name(request.category), ROLES.name(request.role)
    amended = replace(
        profile,
        legal_name=checked_legal_name(request.legal_name) if request.legal_name else profile.legal_name,
        jurisdiction=checked_country(request.jurisdiction) if request.jurisdiction else profile.jurisdiction,
        lei=checked_lei(request.lei) if request.lei else profile.lei,
        regulator_id=checked_name(request.regulator_id, "regulator id")
        if request.regulator_id
        else profile.regulator_id,
        retail=category == "retail" if category else profile.retail,
        broker=role == "broker" if role else profile.broker,
    )
    if not amended.corporate and (amended.lei or amended.broker):
        raise Malformed("Only a corporate member has an LEI, or can be a broker.")
    return amended
