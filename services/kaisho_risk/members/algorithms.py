"""The ids that the venue issues to members' algorithms."""

from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import members_pb2
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal, Unknown, checked_text, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.membership import Algorithms
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

MAX_ALGORITHMS: Final = 100_000


@stored("risk.IssuedAlgorithms")
@dataclass(slots=True)
class IssuedAlgorithms(Stored):
    in_force: dict[str, members_pb2.AlgorithmId] = field(default_factory=dict)
    count: int = 0


class AlgorithmIds:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        requests: PendingRequests,
        notices: Notices,
        canceller: Canceller,
        rules: Algorithms,
    ) -> None:
        self._core, self._accounts, self._notices, self._canceller = core, accounts, notices, canceller
        self._rule = rules.rule
        self._issued = core.keep(IssuedAlgorithms)
        core.command(members_pb2.IssueAlgorithmIdRequest, self._issue)
        requests.command(members_pb2.RevokeAlgorithmIdRequest, self._revoke)
        core.query(members_pb2.ListAlgorithmIdsRequest, self._list)

    def check_order(self, account: Account, instrument: Instrument, order: Order, price: int, _: int) -> Refusal | None:
        terms = order.special
        if terms is None or not (terms.algorithmic or terms.algorithm_id):
            return None
        if not terms.algorithm_id:
            return Refusal(self._rule, "An algorithmic order must carry the id that the venue issued for it.")
        issued = self._issued.in_force.get(terms.algorithm_id)
        if issued is None or issued.member != account.member:
            return Refusal(self._rule, f"The member has no algorithm id {shown(terms.algorithm_id)} in force.")
        if not terms.algorithmic:
            return Refusal(self._rule, "An order with an algorithm's id must be marked as algorithmic.")
        return None

    def _issue(self, request: members_pb2.IssueAlgorithmIdRequest) -> members_pb2.IssueAlgorithmIdResponse | Refusal:
        accounts, issued = self._accounts.of_member(request.member), self._issued
        description = checked_text(request.description, "description")
        if len(issued.in_force) >= MAX_ALGORITHMS:
            return Refusal(self._rule, f"The venue already has {MAX_ALGORITHMS:,} ids in force, which is the limit.")
        issued.count += 1
        name = f"algo-{issued.count}"
        issued.in_force[name] = members_pb2.AlgorithmId(
            algorithm_id=name, member=request.member, description=description, issued_time_ns=self._core.now_ns
        )
        for account in accounts:
            self._notices.notify(account, "algorithm_issued", self._rule, f"{name} is issued.", algorithm_id=name)
        return members_pb2.IssueAlgorithmIdResponse(algorithm_id=name)

    def _revoke(self, request: members_pb2.RevokeAlgorithmIdRequest) -> None:
        name = request.algorithm_id
        if name not in self._issued.in_force:
            raise Unknown(f"There is no algorithm id {shown(name)} in force.")
        reason = f"The operator has revoked {name}. {checked_text(request.reason, 'reason')}".strip()
        for account in self._accounts.by_member[self._issued.in_force.pop(name).member]:
            self._notices.notify(account, "algorithm_revoked", self._rule, reason, algorithm_id=name)
            self._canceller.cancel_and_notify(
                account, lambda order: order.options.algorithm_id == name, self._rule, reason
            )

    def _list(self, request: members_pb2.ListAlgorithmIdsRequest) -> members_pb2.ListAlgorithmIdsResponse:
        member = self._core.caller.member or request.member
        chosen = (each for each in self._issued.in_force.values() if member in ("", each.member))
        page, token = live_page(chosen, lambda each: number_key(int(each.algorithm_id.removeprefix("algo-"))), request)
        return members_pb2.ListAlgorithmIdsResponse(algorithms=page, next_page_token=token)
