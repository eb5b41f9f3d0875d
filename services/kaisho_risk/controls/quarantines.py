"""The operator's view of quarantines, and what one means for an account."""

from dataclasses import dataclass, field

from kaisho.v1 import operator_pb2
from kaisho_domain import wire
from kaisho_domain.events.faults import ACCOUNT, INSTRUMENT, QUARANTINES, TASK, Contained, Lifted
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_text, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.order_entry.sequencer import ACCOUNT_IN_QUARANTINE
from kaisho_runtime.history import live_page

_KINDS = wire.Names(operator_pb2.QuarantineKind)


@stored("risk.OthersQuarantines", renamed={"active": "standing"})
@dataclass(slots=True)
class OthersQuarantines(Stored):
    """Those of the services that risk follows, by kind, subject and log."""

    active: dict[tuple[str, str, str], Contained] = field(default_factory=dict)


class Quarantines:
    def __init__(self, risk: Risk) -> None:
        self._risk, self._faults, self._rule = risk, risk.core.faults, risk.rulebook.common.halts
        self._others = risk.core.keep(OthersQuarantines).active
        self._faults.on_quarantine[ACCOUNT] = self._quarantined
        self._faults.on_lift[ACCOUNT] = self._lifted
        risk.hooks.withdrawal_checks.append(self.check_withdrawal)
        risk.core.on(Contained, self._heard)
        risk.core.command(operator_pb2.LiftQuarantineRequest, self._lift)
        risk.core.query(operator_pb2.ListQuarantinesRequest, self._list)

    def _heard(self, contained: Contained) -> None:
        if contained.kind in QUARANTINES:
            self._others[contained.kind, contained.subject, contained.log] = contained

    def _quarantined(self, account_id: str) -> None:
        """Its margin is not being watched, so its orders must not add to it."""
        account = self._risk.accounts.by_id[account_id]
        self._risk.notify(account, "account_quarantined", self._rule, ACCOUNT_IN_QUARANTINE)
        self._risk.cancel_orders(account, lambda _: True, self._rule, ACCOUNT_IN_QUARANTINE)

    def _lifted(self, lifted: Lifted) -> None:
        account = self._risk.accounts.by_id[lifted.subject]
        self._risk.notify(account, "quarantine_lifted", self._rule, "The account's quarantine has been lifted.")
        if self._risk.margin is not None:
            self._risk.margin.readmit(account)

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
        self._risk.core.emit(lifted)
        self._faults.lift(lifted)
        if kind == INSTRUMENT:
            self._risk.dispatcher.send_deferred(subject, self._risk.accounts.by_id)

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
