"""A withdrawal's way out: held, approved, then paid or returned."""

from dataclasses import dataclass, field, replace
from typing import Final

from kaisho.v1 import accounts_pb2, transfers_pb2, types_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import FEES, OUTSIDE, Notice
from kaisho_domain.events.transfers import Withdrawal, WithdrawalStatus, spot_account
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_name, checked_text, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.transfers.wallets import Wallets
from kaisho_risk.transfers.withdrawal_fees import WithdrawalFees
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

REMEMBERED_IDS: Final = 100


@stored("risk.WithdrawalBook")
@dataclass(slots=True)
class WithdrawalRecords(Stored):
    count: int = 0
    pending: dict[int, Withdrawal] = field(default_factory=dict)
    # By account and client id: the last few that were paid or returned, oldest first.
    finished: dict[str, dict[str, Withdrawal]] = field(default_factory=dict)


class Withdrawals:
    def __init__(self, core: Core, accounts: Accounts, wallets: Wallets, fees: WithdrawalFees) -> None:
        self._core, self._accounts, self._wallets, self._fees = core, accounts, wallets, fees
        self._rule = fees.rules.rule
        self._records = core.keep(WithdrawalRecords)
        self._by_account: dict[str, dict[int, Withdrawal]] = {}
        for number, withdrawal in self._records.pending.items():
            self._by_account.setdefault(withdrawal.account, {})[number] = withdrawal
        core.command(accounts_pb2.WithdrawRequest, self._pay_at_once)
        core.command(transfers_pb2.RequestWithdrawalRequest, self._request)
        core.command(transfers_pb2.CancelWithdrawalRequest, self._cancel)
        core.command(transfers_pb2.ApproveWithdrawalRequest, self._approve)
        core.command(transfers_pb2.PayWithdrawalRequest, self._pay_approved)
        core.command(transfers_pb2.ReturnWithdrawalRequest, self._return)
        core.query(transfers_pb2.QuoteWithdrawalRequest, self._quote)
        core.query(transfers_pb2.ListPendingWithdrawalsRequest, self._list_pending)

    def pending(self, account: str) -> list[Withdrawal]:
        """Oldest first."""
        return list(self._by_account.get(account, {}).values())

    def return_to_account(self, withdrawal: Withdrawal, rule: str, reason: str) -> None:
        """Emits the Withdrawal and a Notice."""
        self._hold(withdrawal, -1)
        self._fees.returned(withdrawal)
        withdrawal.note = reason
        self._change(withdrawal, "returned", f"is returned: {reason}", rule)

    def _assess(self, account_id: str, asset: str, amount: str) -> Withdrawal | Refusal:
        account, asset = self._accounts.named(account_id), checked_name(asset, "asset")
        units, from_spot = money.parse_positive(amount, "amount"), self._core.rulebook.spot_accounts is not None
        if refusal := self._wallets.check_withdrawal(account, asset, units, from_spot):
            return refusal
        quoted = self._fees.quote(account_id, asset, units)
        if isinstance(quoted, Withdrawal):
            quoted.from_spot = from_spot
        return quoted

    def _quote(self, request: transfers_pb2.QuoteWithdrawalRequest) -> transfers_pb2.QuoteWithdrawalResponse:
        quoted = self._assess(request.account, request.asset, request.amount)
        if isinstance(quoted, Refusal):
            return transfers_pb2.QuoteWithdrawalResponse(
                refusal=types_pb2.Refusal(rule=quoted.rule, reason=quoted.reason)
            )
        return transfers_pb2.QuoteWithdrawalResponse(withdrawal=quoted.message())

    def _pay_at_once(self, request: accounts_pb2.WithdrawRequest) -> Refusal | None:
        """The operator's own withdrawal from an account needs no approval."""
        account, asset = self._accounts.named(request.account), checked_name(request.asset, "asset")
        amount = money.parse_positive(request.amount, "amount")
        if refusal := self._wallets.check_withdrawal(account, asset, amount, spot=False):
            return refusal
        withdrawal = self._fees.quote(account.id, asset, amount, by_operator=True)
        if isinstance(withdrawal, Refusal):
            return withdrawal
        self._accept(withdrawal)
        self._pay(withdrawal)
        return None

    def _request(
        self, request: transfers_pb2.RequestWithdrawalRequest
    ) -> transfers_pb2.RequestWithdrawalResponse | Refusal:
        destination, client_id = checked_text(request.destination, "destination"), request.client_withdrawal_id
        if client_id and (first := self._named(request.account, checked_name(client_id, "client withdrawal id"))):
            amount = money.parse_positive(request.amount, "amount")
            if (first.asset, first.amount, first.destination) != (request.asset, amount, destination):
                return Refusal(self._rule, f"The id {shown(client_id)} is that of withdrawal {first.withdrawal_id}.")
            return transfers_pb2.RequestWithdrawalResponse(withdrawal=first.message())
        withdrawal = self._assess(request.account, request.asset, request.amount)
        if isinstance(withdrawal, Refusal):
            return withdrawal
        if len(self._by_account.get(request.account, ())) >= (most := self._fees.rules.max_pending):
            return Refusal(self._rule, f"{request.account} already has {most} withdrawals waiting.")
        withdrawal.destination, withdrawal.client_withdrawal_id = destination, client_id
        self._accept(withdrawal)
        self._hold(withdrawal, 1)
        self._change(withdrawal, "held", "is held for review.")
        return transfers_pb2.RequestWithdrawalResponse(withdrawal=withdrawal.message())

    def _named(self, account: str, client_id: str) -> Withdrawal | None:
        pending = (each for each in self.pending(account) if each.client_withdrawal_id == client_id)
        return next(pending, None) or self._records.finished.get(account, {}).get(client_id)

    def _cancel(
        self, request: transfers_pb2.CancelWithdrawalRequest
    ) -> transfers_pb2.CancelWithdrawalResponse | Refusal:
        withdrawal = self._by_account.get(self._accounts.named(request.account).id, {}).get(request.withdrawal_id)
        if withdrawal is None:
            raise Unknown(f"{request.account} has no pending withdrawal {request.withdrawal_id}.")
        if withdrawal.status != "held":
            return Refusal(self._rule, f"Withdrawal {request.withdrawal_id} is approved; only the venue can return it.")
        self.return_to_account(withdrawal, self._rule, "The member cancelled it.")
        return transfers_pb2.CancelWithdrawalResponse(withdrawal=withdrawal.message())

    def _approve(
        self, request: transfers_pb2.ApproveWithdrawalRequest
    ) -> transfers_pb2.ApproveWithdrawalResponse | Refusal:
        withdrawal = self._in_status(request.withdrawal_id, "held")
        if isinstance(withdrawal, Refusal):
            return withdrawal
        withdrawal.due_date = self._fees.due_date(withdrawal.asset)
        due = f", to be paid by {withdrawal.due_date}" if withdrawal.due_date else ""
        self._change(withdrawal, "approved", f"is approved{due}.")
        return transfers_pb2.ApproveWithdrawalResponse(withdrawal=withdrawal.message())

    def _pay_approved(
        self, request: transfers_pb2.PayWithdrawalRequest
    ) -> transfers_pb2.PayWithdrawalResponse | Refusal:
        reference = checked_text(request.reference, "reference")
        withdrawal = self._in_status(request.withdrawal_id, "approved")
        if isinstance(withdrawal, Refusal):
            return withdrawal
        # Prices have moved since the request, so it passes the same test again, as if it had not been held.
        self._hold(withdrawal, -1)
        account = self._accounts.by_id[withdrawal.account]
        refusal = self._wallets.check_withdrawal(account, withdrawal.asset, withdrawal.amount, withdrawal.from_spot)
        if refusal is not None:
            self._hold(withdrawal, 1)
            return refusal
        withdrawal.note = reference
        self._pay(withdrawal)
        return transfers_pb2.PayWithdrawalResponse(withdrawal=withdrawal.message())

    def _return(
        self, request: transfers_pb2.ReturnWithdrawalRequest
    ) -> transfers_pb2.ReturnWithdrawalResponse | Refusal:
        reason = checked_text(request.reason.strip(), "reason")
        if not reason:
            raise Malformed("Say why the withdrawal is returned.")
        withdrawal = self._in_status(request.withdrawal_id, "held", "approved")
        if isinstance(withdrawal, Refusal):
            return withdrawal
        self.return_to_account(withdrawal, self._rule, reason)
        return transfers_pb2.ReturnWithdrawalResponse(withdrawal=withdrawal.message())

    def _in_status(self, number: int, *wanted: WithdrawalStatus) -> Withdrawal | Refusal:
        if not 0 < number <= self._records.count:
            raise Unknown(f"There is no withdrawal {number}.")
        withdrawal = self._records.pending.get(number)
        if withdrawal is None or withdrawal.status not in wanted:
            status = withdrawal.status if withdrawal else "paid or returned"
            return Refusal(self._rule, f"Withdrawal {number} is {status}, not {' or '.join(wanted)}.")
        return withdrawal

    def _accept(self, withdrawal: Withdrawal) -> None:
        self._records.count += 1
        withdrawal.withdrawal_id, withdrawal.requested_ns = self._records.count, self._core.now_ns
        self._records.pending[self._records.count] = withdrawal
        self._by_account.setdefault(withdrawal.account, {})[self._records.count] = withdrawal
        self._fees.accepted(withdrawal)

    def _hold(self, withdrawal: Withdrawal, sign: int) -> None:
        account = self._accounts.by_id[withdrawal.account]
        self._wallets.hold(account, withdrawal.asset, sign * withdrawal.amount, withdrawal.from_spot)

    def _pay(self, withdrawal: Withdrawal) -> None:
        """Emits an Entry each for the fees, the conversion and the payment, as far as there are any."""
        source = spot_account(withdrawal.account) if withdrawal.from_spot else withdrawal.account
        asset, paid_asset, paid = withdrawal.asset, withdrawal.paid_asset, withdrawal.paid_amount
        fees = withdrawal.fee + withdrawal.charge
        self._wallets.post("withdrawal_fee", self._rule, [(source, asset, -fees), (FEES, asset, fees)])
        if withdrawal.rate is not None:
            self._wallets.convert(
                source, asset, withdrawal.amount - fees, withdrawal.rate, paid_asset, paid, self._rule
            )
        self._wallets.post("withdrawal", self._rule, [(source, paid_asset, -paid), (OUTSIDE, paid_asset, paid)])
        self._fees.paid(withdrawal)
        self._change(withdrawal, "paid", f"is paid, as {money.text(paid)} {paid_asset}.")

    def _change(self, withdrawal: Withdrawal, status: WithdrawalStatus, told: str, rule: str = "") -> None:
        """Emits the Withdrawal as it now stands, and a Notice."""
        account, number = withdrawal.account, withdrawal.withdrawal_id
        withdrawal.status, withdrawal.changed_ns = status, self._core.now_ns
        self._core.emit(replace(withdrawal))
        figures = {"withdrawal_id": str(number), "amount": money.text(withdrawal.amount)}
        reason = f"Withdrawal {number}, of {figures['amount']} {withdrawal.asset}, {told}"
        self._core.emit(Notice(account, f"withdrawal_{status}", rule or self._rule, reason, figures=figures))
        if status not in ("paid", "returned"):
            return
        del self._records.pending[number], self._by_account[account][number]
        if withdrawal.client_withdrawal_id:
            finished = self._records.finished.setdefault(account, {})
            finished[withdrawal.client_withdrawal_id] = withdrawal
            if len(finished) > REMEMBERED_IDS:
                del finished[next(iter(finished))]

    def _list_pending(
        self, request: transfers_pb2.ListPendingWithdrawalsRequest
    ) -> transfers_pb2.ListPendingWithdrawalsResponse:
        member = self._core.caller.member
        pending = (
            self.pending(self._accounts.named(request.account).id)
            if request.account
            else self._records.pending.values()
        )
        reached = (each for each in pending if member in ("", self._accounts.by_id[each.account].member))
        found, token = live_page(reached, lambda each: number_key(each.withdrawal_id), request)
        return transfers_pb2.ListPendingWithdrawalsResponse(
            withdrawals=[each.message() for each in found], next_page_token=token
        )
