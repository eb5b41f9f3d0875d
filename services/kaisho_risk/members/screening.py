"""The names and jurisdictions that are refused admission."""

from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import members_pb2
from kaisho_domain import wire
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_text, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.members.identity import checked_country, checked_legal_name, name_key
from kaisho_risk.members.register import Member, MemberRegister
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

MAX_ENTRIES: Final = 100_000
MAX_MATCHES: Final = 1000
_KINDS: Final = wire.Names(members_pb2.ScreeningKind)


@stored("risk.Screenings")
@dataclass(slots=True)
class ScreeningRecords(Stored):
    # By kind and key: the value as it was written, and the note.
    entries: dict[tuple[str, str], tuple[str, str]] = field(default_factory=dict)


class Screening:
    def __init__(self, core: Core, register: MemberRegister) -> None:
        self._register, self._rules = register, register.rules
        self._entries = core.keep(ScreeningRecords).entries
        core.command(members_pb2.SetScreeningRequest, self._set)
        core.query(members_pb2.ListScreeningsRequest, self._list)

    def refusal(self, member: Member) -> Refusal | None:
        rules, country = self._rules, member.profile.jurisdiction
        if (
            country in rules.excluded_jurisdictions
            or ("jurisdiction", country) in self._entries
            or (rules.jurisdictions and country not in rules.jurisdictions)
        ):
            return Refusal(rules.rule, f"The venue does no business in {country}.")
        for name in _names(member):
            if refusal := self.name_refusal(name):
                return refusal
        return None

    def name_refusal(self, name: str) -> Refusal | None:
        if ("name", name_key(name)) not in self._entries:
            return None
        return Refusal(self._rules.rule, f"{shown(name)} is on the register of persons with influence over an asset.")

    def _set(self, request: members_pb2.SetScreeningRequest) -> members_pb2.SetScreeningResponse | Refusal | None:
        kind, note = _KINDS.name(request.kind), checked_text(request.note, "note")
        if not kind:
            raise Malformed("Say whether it is a name or a jurisdiction.")
        value = checked_legal_name(request.value) if kind == "name" else checked_country(request.value)
        key = name_key(value) if kind == "name" else value
        if request.remove:
            if self._entries.pop((kind, key), None) is None:
                raise Unknown(f"The {kind} {shown(value)} has not been added to the screening.")
            return None
        if len(self._entries) >= MAX_ENTRIES:
            return Refusal(self._rules.rule, f"The screening already has {MAX_ENTRIES:,} entries, which is the limit.")
        self._entries[kind, key] = (value, note)
        matched = [
            member.id
            for member in self._register.by_id.values()
            if member.state in ("admitted", "suspended")
            and (key in map(name_key, _names(member)) if kind == "name" else key == member.profile.jurisdiction)
        ]
        return members_pb2.SetScreeningResponse(members=matched[:MAX_MATCHES])

    def _list(self, request: members_pb2.ListScreeningsRequest) -> members_pb2.ListScreeningsResponse:
        page, token = live_page(self._entries.items(), lambda entry: " ".join(entry[0]), request)
        screenings = [
            members_pb2.Screening(kind=_KINDS.number[kind], value=value, note=note) for (kind, _), (value, note) in page
        ]
        return members_pb2.ListScreeningsResponse(screenings=screenings, next_page_token=token)


def _names(member: Member) -> list[str]:
    return [member.profile.legal_name, *member.persons.values()]
