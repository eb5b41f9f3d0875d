"""Opening accounts, and listing them."""

from collections.abc import Callable
from typing import Final

from kaisho.v1 import accounts_pb2
from kaisho_domain import wire
from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.refusals import Malformed, Refusal, checked_name, shown
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

_TYPES: Final = wire.Names(accounts_pb2.AccountType)

# Whether an account may be opened on these terms.
OpeningCheck = Callable[[AccountOpened], Refusal | None]


class AccountRequests:
    def __init__(self, core: Core, accounts: Accounts, checks: list[OpeningCheck]) -> None:
        self._core, self._accounts, self._checks = core, accounts, checks
        self._rulebook = core.rulebook
        core.command(accounts_pb2.OpenAccountRequest, self._open)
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
            for check in self._checks:
                if refusal := check(terms):
                    return refusal
            account = self._accounts.open(terms)
        elif account.terms != terms:
            raise Malformed(f"The account {shown(terms.account)} is already open, on other terms.")
        return accounts_pb2.OpenAccountResponse(account=_account_message(account))

    def _list(self, request: accounts_pb2.ListAccountsRequest) -> accounts_pb2.ListAccountsResponse:
        member = self._core.caller.member or request.member
        accounts = self._accounts.by_member.get(member, []) if member else self._accounts.by_id.values()
        page, token = live_page(accounts, lambda account: number_key(account.number), request)
        return accounts_pb2.ListAccountsResponse(accounts=map(_account_message, page), next_page_token=token)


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
