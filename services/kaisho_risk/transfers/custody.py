"""Which members keep their assets outside, and what happens to one that does not pay there."""

from dataclasses import dataclass, field

from kaisho.v1.custody_pb2 import SetCustodyRequest
from kaisho_domain import money
from kaisho_domain.events.settlement import PaymentCleared, PaymentOverdue
from kaisho_domain.events.transfers import CustodyChanged
from kaisho_domain.refusals import Refusal, checked_name, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.clearing import Custody
from kaisho_runtime.core import Core


@stored("risk.OutsideMembers")
@dataclass(slots=True)
class OutsideMembers(Stored):
    custodian_accounts: dict[str, str] = field(default_factory=dict)
    # By member and instruction.
    overdue: dict[str, dict[int, PaymentOverdue]] = field(default_factory=dict)


class OutsideCustody:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        notices: Notices,
        canceller: Canceller,
        sell_out: SellOutLiquidator | None,
        rules: Custody,
    ) -> None:
        self._core, self._accounts, self._notices, self._canceller = core, accounts, notices, canceller
        self._sell_out, self._rules = sell_out, rules
        self._members = core.keep(OutsideMembers)
        core.command(SetCustodyRequest, self._set)
        core.on(PaymentOverdue, self._overdue)
        core.on(PaymentCleared, self._cleared)

    def _set(self, request: SetCustodyRequest) -> Refusal | None:
        """Emits CustodyChanged. Amounts that have already arisen settle where they arose."""
        self._accounts.of_member(request.member)
        accounts, name = self._members.custodian_accounts, request.custodian_account
        if name:
            checked_name(name, "custodian account")
            others = (each for member, each in accounts.items() if member != request.member)
            if name == self._rules.sub_custody_account or name in others:
                return Refusal(self._rules.rule, f"The custodian account {shown(name)} is already another's.")
            accounts[request.member] = name
        else:
            accounts.pop(request.member, None)
        self._core.emit(CustodyChanged(request.member, name))
        return None

    def refusal(self, account: Account) -> Refusal | None:
        when = self._rules.restrict_when
        for overdue in self._members.overdue.get(account.member, {}).values():
            if when == "late" or (when == "failed" and overdue.failed):
                return Refusal(self._rules.rule, _described(overdue))
        return None

    def _overdue(self, overdue: PaymentOverdue) -> None:
        """Emits a Notice, and cancels the member's orders that could add to a position."""
        rule, reason = self._rules.rule, _described(overdue)
        debtor = self._accounts.by_id[overdue.account]
        self._members.overdue.setdefault(debtor.member, {})[overdue.instruction] = overdue
        kind = "settlement_failed" if overdue.failed else "settlement_late"
        self._notices.notify(debtor, kind, rule, reason, instruction=str(overdue.instruction), amount=overdue.amount)
        if self.refusal(debtor):
            for account in self._accounts.by_member[debtor.member]:
                self._canceller.cancel_and_notify(
                    account, lambda order: order.working and not order.closing, rule, reason
                )
        if overdue.failed and self._rules.close_out_on_failure and self._sell_out is not None and debtor.positions():
            self._sell_out.close(debtor, rule, reason)

    def _cleared(self, cleared: PaymentCleared) -> None:
        """Emits a Notice."""
        debtor = self._accounts.by_id[cleared.account]
        left = self._members.overdue.get(debtor.member, {})
        left.pop(cleared.instruction, None)
        reason = f"Instruction {cleared.instruction} is paid; the member has {len(left)} overdue."
        self._notices.notify(
            debtor, "settlement_cleared", self._rules.rule, reason, instruction=str(cleared.instruction)
        )


def _described(overdue: PaymentOverdue) -> str:
    return (
        f"Instruction {overdue.instruction}, for {overdue.account} to pay {money.text(overdue.amount)} "
        f"{overdue.asset}, {'has failed' if overdue.failed else 'is late'}: the member has too little at the custodian."
    )
