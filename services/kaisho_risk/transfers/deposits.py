"""Deposits, transfers between accounts, and whether money may enter or leave an account."""

from collections.abc import Callable
from typing import Final

from kaisho.v1 import accounts_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import OUTSIDE
from kaisho_domain.refusals import Malformed, Refusal, checked_name, shown
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.debts import in_debt
from kaisho_risk.accounts.ledger import Ledger
from kaisho_rulebook.sessions import session_at
from kaisho_runtime.core import Core

# Whether this amount of an asset may enter the account, or leave it.
TransferCheck = Callable[[Account, str, int], Refusal | None]


class DepositsAndTransfers:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        ledger: Ledger,
        deposit_checks: list[TransferCheck],
        withdrawal_checks: list[TransferCheck],
    ) -> None:
        self._core, self._accounts, self._ledger, self._deposit_checks = core, accounts, ledger, deposit_checks
        self._withdrawal_checks = withdrawal_checks
        self._rulebook = core.rulebook
        # This amount of an asset has come into an account.
        self.on_deposited: Final[list[Callable[[Account, str, int], None]]] = []
        core.command(accounts_pb2.DepositRequest, self._deposit)
        core.command(accounts_pb2.TransferRequest, self._transfer)

    def _read(self, request: accounts_pb2.DepositRequest | accounts_pb2.TransferRequest) -> tuple[Account, str, int]:
        account = self._accounts.named(request.account)
        return account, checked_name(request.asset, "asset"), money.parse_positive(request.amount, "amount")

    def _deposit(self, request: accounts_pb2.DepositRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if refusal := self.check_deposit(account, asset, amount):
            return refusal
        self.credit("deposit", OUTSIDE, account, asset, amount)
        return None

    def credit(self, kind: str, payer: str, account: Account, asset: str, amount: int, rule: str = "") -> None:
        """Money comes into an account, and counts towards a margin call."""
        self._ledger.move(kind, payer, account.id, asset, amount, rule)
        for listener in self.on_deposited:
            listener(account, asset, amount)

    def _transfer(self, request: accounts_pb2.TransferRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        payee = self._accounts.by_id.get(request.to_account)
        if payee is None or payee is account or payee.member != account.member:
            raise Malformed(f"{shown(request.to_account)} is not another account of the same member.")
        if refusal := self.check_withdrawal(account, asset, amount) or self.check_deposit(payee, asset, amount):
            return refusal
        self.credit("transfer", account.id, payee, asset, amount)
        return None

    def out_of_hours(self) -> Refusal | None:
        hours = self._rulebook.hours
        return session_at(self._rulebook, self._core.now_ns).closed if hours and hours.stops_transfers else None

    def check_deposit(self, account: Account, asset: str, amount: int) -> Refusal | None:
        for check in self._deposit_checks:
            if refusal := check(account, asset, amount):
                return refusal
        return None

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        """Whether the rules let this amount out of the account now."""
        if refusal := self.out_of_hours():
            return refusal
        for check in self._withdrawal_checks:
            if refusal := check(account, asset, amount):
                return refusal
        if refusal := in_debt(self._rulebook, account):
            return refusal
        if amount > account.free(asset):
            reason = f"{money.text(amount)} {asset} is more than the {money.text(account.free(asset))} that is free."
            return Refusal(self._rulebook.common.funds, reason)
        return None
