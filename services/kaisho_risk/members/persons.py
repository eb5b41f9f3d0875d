"""The persons who act for a corporate member, each with keys of their own."""

from typing import Final

from kaisho.v1 import members_pb2
from kaisho_domain.events.members import PersonChanged
from kaisho_domain.refusals import Refusal, Unknown, checked_name, shown
from kaisho_risk.access.keys import Keys
from kaisho_risk.members.identity import checked_legal_name
from kaisho_risk.members.register import MemberRegister
from kaisho_risk.members.screening import Screening
from kaisho_runtime.core import Core

MAX_PERSONS: Final = 200


class Persons:
    def __init__(self, core: Core, keys: Keys, register: MemberRegister, screening: Screening) -> None:
        self._core, self._keys, self._register, self._screening = core, keys, register, screening
        core.command(members_pb2.AuthorisePersonRequest, self._authorise)
        core.command(members_pb2.WithdrawPersonRequest, self._withdraw)

    def _authorise(self, request: members_pb2.AuthorisePersonRequest) -> Refusal | None:
        register, member, person = (
            self._register,
            self._register.named(request.member),
            checked_name(request.person, "person"),
        )
        name = checked_legal_name(request.legal_name or person)
        if not member.profile.corporate:
            return Refusal(register.rules.rule, f"{shown(member.id)} is an individual, so nobody else acts for it.")
        if refusal := register.unless(member, "applied", "admitted", "suspended") or self._screening.name_refusal(name):
            return refusal
        if person not in member.persons and len(member.persons) >= MAX_PERSONS:
            return Refusal(register.rules.rule, f"A member has at most {MAX_PERSONS} authorised persons.")
        if member.persons.get(person) != name:
            member.persons[person] = name
            self._core.emit(PersonChanged(member.id, person, name, authorised=True))
            register.record(member, "person_authorised", f"{name} ({person}) acts for it.", self._core.caller.actor)
        return None

    def _withdraw(self, request: members_pb2.WithdrawPersonRequest) -> members_pb2.WithdrawPersonResponse:
        member, person = self._register.named(request.member), request.person
        if person not in member.persons:
            raise Unknown(f"{shown(person)} is not an authorised person of {shown(member.id)}.")
        name, revoked = member.persons.pop(person), self._keys.revoke_person(member.id, person)
        self._core.emit(PersonChanged(member.id, person, name, authorised=False))
        reason = f"{name} ({person}) no longer acts for it; keys revoked: {revoked}."
        self._register.record(member, "person_withdrawn", reason, self._core.caller.actor)
        return members_pb2.WithdrawPersonResponse(keys_revoked=revoked)
