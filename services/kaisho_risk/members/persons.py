"""The persons who act for a corporate member, each with keys of their own."""

from typing import Final

from kaisho.v1 import keys_pb2, members_pb2
from kaisho_domain.events.members import PersonChanged
from kaisho_domain.refusals import Refusal, Unknown, checked_name, shown
from kaisho_risk.members.identity import checked_legal_name
from kaisho_risk.members.register import Roll
from kaisho_risk.members.screening import Screen

MAX_PERSONS: Final = 200


class Persons:
    def __init__(self, roll: Roll, screen: Screen) -> None:
        self._roll, self._screen = roll, screen
        self._core = core = roll.risk.core
        core.command(members_pb2.AuthorisePersonRequest, self._authorise)
        core.command(members_pb2.WithdrawPersonRequest, self._withdraw)
        roll.risk.keys.checks.append(self._check_key)

    def _authorise(self, request: members_pb2.AuthorisePersonRequest) -> Refusal | None:
        roll, member, person = self._roll, self._roll.named(request.member), checked_name(request.person, "person")
        name = checked_legal_name(request.legal_name or person)
        if not member.profile.corporate:
            return Refusal(roll.rules.rule, f"{shown(member.id)} is an individual, so nobody else acts for it.")
        if refusal := roll.unless(member, "applied", "admitted", "suspended") or self._screen.name_refusal(name):
            return refusal
        if person not in member.persons and len(member.persons) >= MAX_PERSONS:
            return Refusal(roll.rules.rule, f"A member has at most {MAX_PERSONS} authorised persons.")
        if member.persons.get(person) != name:
            member.persons[person] = name
            self._core.emit(PersonChanged(member.id, person, name, authorised=True))
            roll.record(member, "person_authorised", f"{name} ({person}) acts for it.", self._core.caller.actor)
        return None

    def _withdraw(self, request: members_pb2.WithdrawPersonRequest) -> members_pb2.WithdrawPersonResponse:
        member, person = self._roll.named(request.member), request.person
        if person not in member.persons:
            raise Unknown(f"{shown(person)} is not an authorised person of {shown(member.id)}.")
        name, revoked = member.persons.pop(person), self._roll.risk.keys.revoke_person(member.id, person)
        self._core.emit(PersonChanged(member.id, person, name, authorised=False))
        reason = f"{name} ({person}) no longer acts for it; keys revoked: {revoked}."
        self._roll.record(member, "person_withdrawn", reason, self._core.caller.actor)
        return members_pb2.WithdrawPersonResponse(keys_revoked=revoked)

    def _check_key(self, key: keys_pb2.CreateKeyRequest) -> Refusal | None:
        """A key for someone never named could not be revoked by withdrawing them."""
        member = self._roll.by_id.get(key.member)
        if not (key.person and key.member) or (member is not None and key.person in member.persons):
            return None
        return Refusal(
            self._roll.rules.rule, f"{shown(key.person)} is not an authorised person of {shown(key.member)}."
        )
