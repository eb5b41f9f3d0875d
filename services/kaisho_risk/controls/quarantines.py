"""The operator's view of quarantines, and what one means for an account."""

from dataclasses import dataclass, field

from kaisho.v1 import operator_pb2
from kaisho_domain import wire
from kaisho_domain.events.faults import ACCOUNT, INSTRUMENT, QUARANTINES, TASK, Contained, Lifted
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_text, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import ACCOUNT_IN_QUARANTINE, Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.liquidation.assessment import Assessor
from kaisho_risk.orders.canceller import Canceller
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

_KINDS = wire.Names(operator_pb2.QuarantineKind)


@stored("risk.OthersQuarantines", renamed={"active": "standing"})
@dataclass(slots=True)
class OthersQuarantines(Stored):
    """Those of the services that risk follows, by kind, subject and log."""

    active: dict[tuple[str, str, str], Contained] = field(default_factory=dict)


class Quarantines:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        dispatcher: Dispatcher,
        notices: Notices,
        canceller: Canceller,
        assessor: Assessor | None,
    ) -> None:
        self._core, self._accounts, self._dispatcher, self._notices = core, accounts, dispatcher, notices
        self._canceller, self._assessor = canceller, assessor
        self._faults, self._rule = core.faults, core.rulebook.common.halts
        self._others = core.keep(OthersQuarantines).active
        self._faults.on_quarantine[ACCOUNT] = self._quarantined
        self._faults.on_lift[ACCOUNT] = self._lifted
        core.on(Contained, self._heard)
        core.command(operator_pb2.LiftQuarantineRequest, self._lift)
        core.query(operator_pb2.ListQuarantinesRequest, self._list)

    def _heard(self, contained: Contained) -> None:
        if contained.kind in QUARANTINES:
            self._others[contained.kind, contained.subject, contained.log] = contained

    def _quarantined(self, account_id: str) -> None:
        """Its margin is not being monitored, so its orders must not add to it."""
        account = self._accounts.by_id[account_id]
        self._notices.notify(account, "account_quarantined", self._rule, ACCOUNT_IN_QUARANTINE)
        self._canceller.cancel_and_notify(account, lambda _: True, self._rule, ACCOUNT_IN_QUARANTINE)

    def _lifted(self, lifted: Lifted) -> None:
        account = self._accounts.by_id[lifted.subject]
        self._notices.notify(account, "quarantine_lifted", self._rule, "The account's quarantine has been lifted.")
        if self._assessor is not None:
            self._assessor.readmit(account)

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        return Refusal(self._rule, ACCOUNT_IN_QUARANTINE) if self._faults.holds(ACCOUNT, account.id) else None

    def _lift(self, request: operator_pb2.LiftQuarantineRequest) -> None:
        """Risk does not hear of a task of market data or surveillance, so any task may be named."""
        kind, subject = _KINDS.name(request.kind), checked_text(request.subject, "subject")
        if not kind or (request.cancel_orders and kind != INSTRUMENT):
            raise Malformed("Name an instrument, an account or a task. Only an instrument has orders to cancel.")
        others = [key for key in self._others if key[:2] == (kind, subject)]
        if not (others or kind == TASK or self._faults.holds(kind, subject)):
            raise Unknown(f"The {kind} {shown(subject)} is not in quarantine.")
        for key in others:
            del self._others[key]
        lifted = Lifted(kind, subject, request.cancel_orders)
        self._core.emit(lifted)
        self._faults.lift(lifted)
        if kind == INSTRUMENT:
            self._dispatcher.send_deferred(subject, self._accounts.by_id)

    def _list(self, request: operator_pb2.ListQuarantinesRequest) -> operator_pb2.ListQuarantinesResponse:
        active = [*self._faults.quarantined.values(), *self._others.values()]
        page, token = live_page(active, lambda each: f"{each.kind}/{each.subject}/{each.log}", request)
        response = operator_pb2.ListQuarantinesResponse(next_page_token=token)
        for each in page:
            response.quarantines.add(
                kind=_KINDS.number[each.kind], subject=each.subject, service=each.log, error=each.error,
                time_ns=each.time_ns,
            )  # fmt: skip
        return response
