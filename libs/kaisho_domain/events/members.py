"""What risk writes about members."""

from dataclasses import dataclass
from typing import Literal

from kaisho_domain.stored import Stored, stored

MemberState = Literal["applied", "admitted", "rejected", "suspended", "resigned", "terminated"]


@stored("domain.MemberChanged", wording="reason")
@dataclass(slots=True)
class MemberChanged(Stored):
    """One change to a member, named by `change`, and the member after it. `actor` is the key that asked for it."""

    member: str
    change: str
    state: MemberState
    rule: str
    reason: str
    actor: str = ""
    corporate: bool = False
    legal_name: str = ""
    jurisdiction: str = ""
    lei: str = ""
    broker: bool = False


@stored("domain.PersonChanged")
@dataclass(slots=True)
class PersonChanged(Stored):
    """A corporate member has named an authorised person, or withdrawn one. `person` is the id that its keys carry."""

    member: str
    person: str
    legal_name: str
    authorised: bool


@stored("domain.SanctionIssued", wording="reason")
@dataclass(slots=True)
class SanctionIssued(Stored):
    """`kind` is "warning", "cancel_orders", "suspension" or "termination". `case_id` is surveillance's, or 0."""

    sanction_id: int
    member: str
    kind: str
    rule: str
    reason: str
    case_id: int = 0
    actor: str = ""


@stored("domain.AppealDecided", wording="reason")
@dataclass(slots=True)
class AppealDecided(Stored):
    sanction_id: int
    member: str
    overturned: bool
    rule: str
    reason: str
    case_id: int = 0
    actor: str = ""
