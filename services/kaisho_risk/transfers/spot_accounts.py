"""Spot accounts, which margin moves in from and out to."""

from kaisho.v1 import accounts_pb2, transfers_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import OUTSIDE
from kaisho_domain.events.transfers import spot_account
from kaisho_domain.refusals import Refusal, checked_name
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_risk.transfers.wallets import Wallets
from kaisho_rulebook.transfers import SpotAccounts
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

Move = transfers_pb2.DepositToSpotRequest | transfers_pb2.MoveMarginInRequest | transfers_pb2.MoveMarginOutRequest


class SpotAccountRequests:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        ledger: Ledger,
        deposits: DepositsAndTransfers,
        wallets: Wallets,
        rules: SpotAccounts,
    ) -> None:
        self._core, self._accounts, self._ledger, self._deposits = core, accounts, ledger, deposits
        self._wallets, self._rules = wallets, rules
        core.command(transfers_pb2.DepositToSpotRequest, self._deposit)
        core.command(transfers_pb2.MoveMarginInRequest, self._move_in)
        core.command(transfers_pb2.MoveMarginOutRequest, self._move_out)
        core.query(transfers_pb2.ListSpotBalancesRequest, self._list)

    def _read(self, request: Move) -> tuple[Account, str, int]:
        account, asset = self._accounts.named(request.account), checked_name(request.asset, "asset")
        return account, asset, money.parse_positive(request.amount, "amount")

    def _deposit(self, request: transfers_pb2.DepositToSpotRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if refusal := self._deposits.check_deposit(account, asset, amount):
            return refusal
        self._ledger.move("deposit", OUTSIDE, spot_account(account.id), asset, amount, self._rules.rule)
        return None

    def _move_in(self, request: transfers_pb2.MoveMarginInRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if asset not in self._rules.assets:
            return Refusal(self._rules.rule, f"Margin is {' or '.join(self._rules.assets)}, not {asset}.")
        deposits, wallets = self._deposits, self._wallets
        if refusal := (
            deposits.out_of_hours()
            or deposits.check_deposit(account, asset, amount)
            or wallets.spot_shortage(account, asset, amount)
        ):
            return refusal
        deposits.credit("transfer", spot_account(account.id), account, asset, amount, self._rules.rule)
        return None

    def _move_out(self, request: transfers_pb2.MoveMarginOutRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if refusal := self._deposits.check_withdrawal(account, asset, amount):
            return refusal
        self._ledger.move("transfer", account.id, spot_account(account.id), asset, amount, self._rules.rule)
        return None

    def _list(self, request: transfers_pb2.ListSpotBalancesRequest) -> transfers_pb2.ListSpotBalancesResponse:
        wallets, account = self._wallets, self._accounts.named(request.account)
        balances = wallets.balances(account, spot=True)
        assets, token = live_page(balances, str, request)
        response = transfers_pb2.ListSpotBalancesResponse(next_page_token=token)
        for asset in assets:
            total, free = balances[asset], wallets.free(account, asset, spot=True)
            withdrawable = 0 if wallets.check_withdrawal(account, asset, free, spot=True) else free
            response.balances.append(
                accounts_pb2.Balance(
                    asset=asset,
                    total=money.text(total),
                    held=money.text(total - free),
                    withdrawable=money.text(withdrawable),
                )
            )
        return response
