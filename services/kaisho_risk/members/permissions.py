"""What a member may send: nothing unless admitted, clients' orders only as a broker, and some things not as retail."""

from dataclasses import dataclass, field

from kaisho.v1 import members_pb2
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.members.register import Member, MemberRegister
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.closing import closes
from kaisho_runtime.core import Core


@stored("risk.RetailAccess")
@dataclass(slots=True)
class RetailAccess(Stored):
    """The operator's word on an instrument, which stands before the rulebook's on its product."""

    closed: dict[str, bool] = field(default_factory=dict)


class Permissions:
    def __init__(
        self, core: Core, listings: Listings, requests: PendingRequests, canceller: Canceller, register: MemberRegister
    ) -> None:
        self._listings, self._canceller, self._register = listings, canceller, register
        self._members, self._rules = register.by_id, register.rules
        self._closed = core.keep(RetailAccess).closed
        requests.command(members_pb2.SetRetailAccessRequest, self._set_access)

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, _: int, quantity: int
    ) -> Refusal | None:
        member = self._members[account.terms.member]
        if member.state != "admitted":
            return _not_admitted(member)
        refusal = self._not_for_retail(instrument) if member.profile.retail else None
        if refusal is not None and not closes(account, instrument, order, quantity):
            return refusal
        terms = order.special
        if terms is None or not (terms.client or terms.capacity == "agency"):
            return None
        if not self._rules.only_brokers_have_clients:
            return None
        if not member.profile.broker:
            return Refusal(self._rules.rule, f"Only a broker member trades for clients; {shown(member.id)} is not one.")
        if not terms.client:
            return Refusal(self._rules.rule, "An agency order must name its client.")
        return None

    def check_assignment(self, account: Account, instrument: Instrument, side: int, size: int) -> Refusal | None:
        member = self._members[account.member]
        if member.state != "admitted":
            return _not_admitted(member)
        return self._not_for_retail(instrument) if member.profile.retail else None

    def _not_for_retail(self, instrument: Instrument) -> Refusal | None:
        if self._closed.get(instrument.symbol, instrument.product in self._rules.closed_to_retail):
            return Refusal(self._rules.rule, f"{instrument.symbol} is closed to retail clients.")
        return None

    def _set_access(self, request: members_pb2.SetRetailAccessRequest) -> None:
        instrument = self._listings.named(request.symbol)
        self._closed[instrument.symbol] = request.closed
        refusal = self._not_for_retail(instrument)
        if refusal is None:
            return
        for member in self._members.values():
            for account in self._register.accounts(member) if member.profile.retail else ():
                self._cancel_opening(account, instrument, refusal)

    def _cancel_opening(self, account: Account, instrument: Instrument, why: Refusal) -> None:
        self._canceller.cancel_and_notify(
            account,
            lambda order: order.symbol == instrument.symbol and not closes(account, instrument, order, order.quantity),
            why.rule,
            why.reason,
        )

    def delisted(self, instrument: Instrument) -> None:
        self._closed.pop(instrument.symbol, None)


def _not_admitted(member: Member) -> Refusal:
    return Refusal(member.rule, f"The member is {member.state}, so it cannot trade. {member.reason}")
