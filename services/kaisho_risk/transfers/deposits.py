"""Opening accounts, and money in, out and between them."""

from collections.abc import Callable

from kaisho.v1 import accounts_pb2
from kaisho_domain import money, wire
from kaisho_domain.events.risk import OUTSIDE, AccountOpened
from kaisho_domain.refusals import Malformed, Refusal, checked_name, shown
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.hooks import Hooks
from kaisho_rulebook.sessions import session_at
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

_TYPES = wire.Names(accounts_pb2.AccountType)


class DepositsAndTransfers:
    def __init__(self, core: Core, accounts: Accounts, ledger: Ledger, hooks: Hooks) -> None:
        self._core, self._accounts, self._ledger, self._hooks = core, accounts, ledger, hooks
        self._rulebook = core.rulebook
        # Pays the operator's withdrawal once it has passed `may_leave`. A rulebook's own workflow may replace it.
        self.pay_out: Callable[[Account, str, int], Refusal | None] = self._pay_out
        core.command(accounts_pb2.OpenAccountRequest, self._open)
        core.command(accounts_pb2.DepositRequest, self._deposit)
        core.command(accounts_pb2.WithdrawRequest, self._withdraw)
        core.command(accounts_pb2.TransferRequest, self._transfer)
        core.query(accounts_pb2.ListAccountsRequest, self._list)

    def _open(self, request: accounts_pb2.OpenAccountRequest) -> accounts_pb2.OpenAccountResponse | Refusal:
        """Opening an account again on the same terms does nothing."""
        member = checked_name(request.member or request.account, "member" if request.member else "account")
        terms = AccountOpened(
            account=checked_name(request.account, "account"),
            member=member,
            owner=checked_name(request.owner or member, "owner"),
            margin_currency=checked_name(request.margin_currency or self._rulebook.currency, "margin currency"),
            clearing_member=checked_name(request.clearing_member or member, "clearing member"),
            corporate=_TYPES.name(request.type) == "corporate",
            large_orders=request.large_orders,
            desk=request.desk,
            isolated_symbol=request.isolated_symbol and checked_name(request.isolated_symbol, "symbol"),
        )
        account = self._accounts.by_id.get(terms.account)
        if account is None:
            for check in self._hooks.opening_checks:
                if refusal := check(terms):
                    return refusal
            account = self.open(terms)
        elif account.terms != terms:
            raise Malformed(f"The account {shown(terms.account)} is already open, on other terms.")
        return accounts_pb2.OpenAccountResponse(account=_account_message(account))

    def open(self, terms: AccountOpened) -> Account:
        account = self._accounts.open(terms)
        for listener in self._hooks.opened:
            listener(account)
        return account

    def _list(self, request: accounts_pb2.ListAccountsRequest) -> accounts_pb2.ListAccountsResponse:
        member = self._core.caller.member or request.member
        accounts = self._accounts.by_member.get(member, []) if member else self._accounts.by_id.values()
        page, token = live_page(accounts, lambda account: number_key(account.number), request)
        return accounts_pb2.ListAccountsResponse(accounts=map(_account_message, page), next_page_token=token)

    def _read(
        self, request: accounts_pb2.DepositRequest | accounts_pb2.WithdrawRequest | accounts_pb2.TransferRequest
    ) -> tuple[Account, str, int]:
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
        for listener in self._hooks.deposited:
            listener(account, asset, amount)

    def _withdraw(self, request: accounts_pb2.WithdrawRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        return self.check_withdrawal(account, asset, amount) or self.pay_out(account, asset, amount)

    def _pay_out(self, account: Account, asset: str, amount: int) -> None:
        self._ledger.move("withdrawal", account.id, OUTSIDE, asset, amount)

    def _transfer(self, request: accounts_pb2.TransferRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        payee = self._accounts.by_id.get(request.to_account)
        if payee is None or payee is account or payee.member != account.member:
            raise Malformed(f"{shown(request.to_account)} is not another account of the same member.")
        if refusal := self.check_withdrawal(account, asset, amount) or self.check_deposit(payee, asset, amount):
            return refusal
        self.credit("transfer", account.id, payee, asset, amount)
        return None

    def _out_of_hours(self) -> Refusal | None:
        hours = self._rulebook.hours
        return session_at(self._rulebook, self._core.now_ns).closed if hours and hours.stops_transfers else None

    def check_deposit(self, account: Account, asset: str, amount: int) -> Refusal | None:
        for check in self._hooks.deposit_checks:
            if refusal := check(account, asset, amount):
                return refusal
        return None

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        """Whether the rules let this amount out of the account now."""
        if refusal := self._out_of_hours():
            return refusal
        for check in self._hooks.withdrawal_checks:
            if refusal := check(account, asset, amount):
                return refusal
        if refusal := self.in_debt(account):
            return refusal
        if amount > account.free(asset):
            reason = f"{money.text(amount)} {asset} is more than the {money.text(account.free(asset))} that is free."
            return Refusal(self._rulebook.common.funds, reason)
        return None

    def in_debt(self, account: Account) -> Refusal | None:
        collateral = self._rulebook.collateral
        rule = collateral.deficit_rule or collateral.rule if collateral else self._rulebook.common.cancelled_trades
        for asset, balance in account.balances.items():
            if balance < 0:
                return Refusal(rule, f"The account owes {money.text(-balance)} {asset}, so nothing can be taken out.")
        return None


def _account_message(account: Account) -> accounts_pb2.Account:
    terms = account.terms
    return accounts_pb2.Account(
        account=terms.account,
        member=terms.member,
        owner=terms.owner,
        type=_TYPES.number["corporate" if terms.corporate else "individual"],
        margin_currency=terms.margin_currency,
        clearing_member=terms.clearing_member,
        large_orders=terms.large_orders,
        desk=terms.desk,
        isolated_symbol=terms.isolated_symbol,
    )
