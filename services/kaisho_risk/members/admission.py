"""Applications, admission, and what is on record about a member."""

from dataclasses import replace

from kaisho.v1 import accounts_pb2, members_pb2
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

    def _update(self, request: members_pb2.UpdateMemberRequest) -> Refusal | None:
        member, given = self._register.named(request.member), checked_text(request.reason, "reason")
        before, after = member.profile, _amended(member.profile, request)
        renamed = (before.legal_name, before.jurisdiction) != (after.legal_name, after.jurisdiction)
        if (
            renamed
            and member.state == "admitted"
            and (refusal := self._screening.recheck(replace(member, profile=after)))
        ):
            return Refusal(refusal.rule, f"{refusal.reason} Suspend the member before recording that.")
        member.profile = after
        if member.profile != before:
            self._register.record(member, "updated", given or "Its record was changed.", self._core.caller.actor)
        return None

    def check_opening(self, terms: AccountOpened, request: accounts_pb2.OpenAccountRequest) -> Refusal | None:
        register, member = self._register, self._register.by_id.get(terms.member)
        if member is not None:
            return register.unless(member, "admitted")
        if register.rules.admit_on_opening:
            return self._screening.recheck(Member(terms.member, _opening_profile(terms, request)), terms.owner)
        return Refusal(
            register.rules.rule, f"{shown(terms.member)} must apply and be admitted before it has an account."
        )

    def account_opening(self, terms: AccountOpened, request: accounts_pb2.OpenAccountRequest) -> None:
        if terms.member not in self._register.by_id and (request.legal_name or request.jurisdiction):
            self._register.admit_with_account(terms.member, _opening_profile(terms, request))

    def account_opened(self, account: Account) -> None:
        if account.member not in self._register.by_id:
            self._register.admit_with_account(account.member, Profile(account.terms.corporate))

    def configured(self, _: Configured) -> None:
        """Whoever has an account when membership is switched on is a member."""
        for account in self._accounts.by_id.values():
            self.account_opened(account)


def _opening_profile(terms: AccountOpened, request: accounts_pb2.OpenAccountRequest) -> Profile:
    return Profile(
        corporate=terms.corporate,
        legal_name=request.legal_name and checked_legal_name(request.legal_name),
        jurisdiction=request.jurisdiction and checked_country(request.jurisdiction),
    )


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
