"""Applications, admission, and what is on record about a member."""

from dataclasses import replace

from kaisho.v1 import members_pb2
from kaisho_domain.events.risk import AccountOpened, Configured
from kaisho_domain.refusals import Malformed, Refusal, checked_name, checked_text, shown
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.members.identity import checked_country, checked_legal_name, checked_lei
from kaisho_risk.members.register import CATEGORIES, ROLES, TYPES, Member, Profile, Roll
from kaisho_risk.members.screening import Screen


class Admission:
    def __init__(self, roll: Roll, screen: Screen) -> None:
        risk = roll.risk
        self._roll, self._screen, self._core = roll, screen, risk.core
        risk.core.command(members_pb2.ApplyForMembershipRequest, self._apply)
        risk.core.command(members_pb2.AdmitMemberRequest, self._admit)
        risk.core.command(members_pb2.RejectMemberRequest, self._reject)
        risk.core.command(members_pb2.UpdateMemberRequest, self._update)
        risk.core.on(Configured, self._configured)
        risk.hooks.opening_checks.append(self._may_open)
        risk.hooks.opened.append(self._opened)

    def _apply(self, request: members_pb2.ApplyForMembershipRequest) -> Refusal | None:
        roll, name = self._roll, checked_name(request.member, "member")
        profile = _amended(Profile(corporate=TYPES.name(request.type) == "corporate"), request)
        if not (profile.legal_name and profile.jurisdiction):
            raise Malformed("An application needs a legal name and a jurisdiction.")
        member = roll.by_id.setdefault(name, Member(name, profile))
        if refusal := roll.unless(member, "applied", "rejected", "resigned", "terminated"):
            return refusal
        member.profile = profile
        roll.move(member, "applied", "It has applied for membership.", self._core.caller.actor)
        return None

    def _admit(self, request: members_pb2.AdmitMemberRequest) -> Refusal | None:
        roll, member = self._roll, self._roll.named(request.member)
        reason = checked_text(request.reason, "reason") or "The operator has admitted it."
        if refusal := roll.unless(member, "applied") or self._screen.refusal(member):
            return refusal
        roll.move(member, "admitted", reason, self._core.caller.actor)
        return None

    def _reject(self, request: members_pb2.RejectMemberRequest) -> Refusal | None:
        roll, member, given = self._roll, self._roll.named(request.member), checked_text(request.reason, "reason")
        if refusal := roll.unless(member, "applied"):
            return refusal
        screened = self._screen.refusal(member)
        reason = given or (screened.reason if screened else "The operator has rejected the application.")
        roll.move(member, "rejected", reason, self._core.caller.actor)
        return None

    def _update(self, request: members_pb2.UpdateMemberRequest) -> None:
        member, given = self._roll.named(request.member), checked_text(request.reason, "reason")
        before, member.profile = member.profile, _amended(member.profile, request)
        if member.profile != before:
            self._roll.record(member, "updated", given or "Its record was changed.", self._core.caller.actor)

    def _may_open(self, terms: AccountOpened) -> Refusal | None:
        roll, member = self._roll, self._roll.by_id.get(terms.member)
        if member is not None:
            return roll.unless(member, "admitted")
        if roll.rules.admit_on_opening:
            return None
        return Refusal(roll.rules.rule, f"{shown(terms.member)} must apply and be admitted before it has an account.")

    def _opened(self, account: Account) -> None:
        roll = self._roll
        if account.member in roll.by_id:
            return
        member = roll.by_id[account.member] = Member(
            account.member, Profile(account.terms.corporate), "admitted", roll.rules.rule,
            "It was admitted with its first account.", self._core.now_ns,
        )  # fmt: skip
        roll.record(member, "admitted", member.reason, "", tell=False)
        for listener in roll.on_state:
            listener(member)

    def _configured(self, _: Configured) -> None:
        """Whoever has an account when membership is switched on is a member."""
        for account in self._roll.risk.accounts.by_id.values():
            self._opened(account)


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
