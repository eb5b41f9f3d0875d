"""The member register. Every change to a member goes through here, so that it is recorded with its reason."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import accounts_pb2, keys_pb2, members_pb2
from kaisho_domain import wire
from kaisho_domain.events.members import MemberChanged, MemberState
from kaisho_domain.refusals import Refusal, Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.membership import Membership
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

STATES: Final = wire.Names(members_pb2.MemberState)
TYPES: Final = wire.Names(accounts_pb2.AccountType)
CATEGORIES: Final = wire.Names(members_pb2.ClientCategory)
ROLES: Final = wire.Names(members_pb2.MemberRole)


@stored("risk.Profile")
@dataclass(slots=True)
class Profile(Stored):
    corporate: bool = False
    legal_name: str = ""
    jurisdiction: str = ""
    lei: str = ""
    regulator_id: str = ""
    retail: bool = False
    broker: bool = False


@stored("risk.Member", wording="reason")
@dataclass(slots=True)
class Member(Stored):
    id: str
    profile: Profile
    state: MemberState = "applied"
    # Under which rule it came to that state, why and when; and by which sanction, or 0.
    rule: str = ""
    reason: str = ""
    since_ns: int = 0
    sanction_id: int = 0
    resigning: bool = False
    frozen: bool = False
    withheld: bool = False
    idle: bool = False
    # Its last trade or admission.
    active_ns: int = 0
    # Legal names, by id.
    persons: dict[str, str] = field(default_factory=dict)


@stored("risk.MemberRoll")
@dataclass(slots=True)
class MemberRecords(Stored):
    by_id: dict[str, Member] = field(default_factory=dict)


class MemberRegister:
    def __init__(
        self, core: Core, accounts: Accounts, notices: Notices, canceller: Canceller, rules: Membership
    ) -> None:
        self._core, self._accounts, self._notices, self._canceller = core, accounts, notices, canceller
        self.rules = rules
        self.by_id = core.keep(MemberRecords).by_id
        # A member's state has changed.
        self.on_state_changed: Final[list[Callable[[Member], None]]] = []
        core.query(members_pb2.ListMembersRequest, self._list)

    def named(self, name: str) -> Member:
        if name not in self.by_id:
            raise Unknown(f"There is no member {shown(name)}.")
        return self.by_id[name]

    def accounts(self, member: Member) -> list[Account]:
        return self._accounts.by_member.get(member.id, [])

    def unless(self, member: Member, *states: MemberState) -> Refusal | None:
        """A refusal, unless the member is in one of these states."""
        if member.state in states:
            return None
        return Refusal(self.rules.rule, f"The member {shown(member.id)} is {member.state}, not {' or '.join(states)}.")

    def check_key(self, key: keys_pb2.CreateKeyRequest) -> Refusal | None:
        """A key for someone never named could not be revoked by withdrawing them."""
        member = self.by_id.get(key.member)
        if not (key.person and key.member) or (member is not None and key.person in member.persons):
            return None
        return Refusal(self.rules.rule, f"{shown(key.person)} is not an authorised person of {shown(key.member)}.")

    def move(
        self, member: Member, state: MemberState, reason: str, actor: str, rule: str = "", sanction_id: int = 0
    ) -> None:
        """Put a member in a state, and cancel its orders if it cannot trade there."""
        member.state, member.rule, member.reason = state, rule or self.rules.rule, reason
        member.since_ns, member.sanction_id = self._core.now_ns, sanction_id
        member.resigning &= state in ("admitted", "suspended")
        self.record(member, state, reason, actor, rule)
        if state != "admitted":
            for account in self.accounts(member):
                self._canceller.cancel_and_notify(
                    account, lambda _: True, member.rule, f"The member is {state}. {reason}"
                )
        for listener in self.on_state_changed:
            listener(member)

    def admit_with_account(self, account: Account) -> None:
        """Put an account's member on the register, already admitted. Emits MemberChanged."""
        member = self.by_id[account.member] = Member(
            id=account.member,
            profile=Profile(account.terms.corporate),
            state="admitted",
            rule=self.rules.rule,
            reason="It was admitted with its first account.",
            since_ns=self._core.now_ns,
        )
        self.record(member, "admitted", member.reason, "", tell=False)
        for listener in self.on_state_changed:
            listener(member)

    def record(self, member: Member, change: str, reason: str, actor: str, rule: str = "", tell: bool = True) -> None:
        """Emits MemberChanged, and a Notice for each of the member's accounts."""
        profile, rule = member.profile, rule or self.rules.rule
        self._core.emit(
            MemberChanged(
                member=member.id,
                change=change,
                state=member.state,
                rule=rule,
                reason=reason,
                actor=actor,
                corporate=profile.corporate,
                legal_name=profile.legal_name,
                jurisdiction=profile.jurisdiction,
                lei=profile.lei,
                broker=profile.broker,
            )
        )
        for account in self.accounts(member) if tell else ():
            self._notices.notify(account, "membership", rule, reason, change=change)

    def _list(self, request: members_pb2.ListMembersRequest) -> members_pb2.ListMembersResponse:
        name, state = self._core.caller.member or request.member, STATES.name(request.state)
        members = [self.named(name)] if name else self.by_id.values()
        chosen = (each for each in members if state in ("", each.state) and (each.idle or not request.idle))
        page, token = live_page(chosen, lambda member: member.id, request)
        return members_pb2.ListMembersResponse(members=map(_message, page), next_page_token=token)


def _message(member: Member) -> members_pb2.Member:
    profile = member.profile
    return members_pb2.Member(
        member=member.id,
        state=STATES.number[member.state],
        reason=member.reason,
        since_time_ns=member.since_ns,
        type=TYPES.number["corporate" if profile.corporate else "individual"],
        legal_name=profile.legal_name,
        jurisdiction=profile.jurisdiction,
        lei=profile.lei,
        regulator_id=profile.regulator_id,
        category=CATEGORIES.number["retail" if profile.retail else "professional"],
        role=ROLES.number["broker" if profile.broker else "principal"],
        resigning=member.resigning,
        balances_frozen=member.frozen,
        deposits_withheld=member.withheld,
        idle=member.idle,
        persons=member.persons,
    )
