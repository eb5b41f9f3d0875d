"""Spot accounts, which margin moves in from and out to."""

from kaisho.v1 import accounts_pb2, transfers_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import OUTSIDE
from kaisho_domain.events.transfers import spot_account
from kaisho_domain.refusals import Refusal, checked_name
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.transfers.wallets import Wallets
from kaisho_rulebook.sessions import session_at
from kaisho_rulebook.transfers import SpotAccounts
from kaisho_runtime.history import live_page

Move = transfers_pb2.DepositToSpotRequest | transfers_pb2.MoveMarginInRequest | transfers_pb2.MoveMarginOutRequest


class SpotAccountRequests:
    def __init__(self, wallets: Wallets, rules: SpotAccounts) -> None:
        self._wallets = wallets
        self._risk = wallets.risk
        self._rules = rules
        wallets.core.command(transfers_pb2.DepositToSpotRequest, self._deposit)
        wallets.core.command(transfers_pb2.MoveMarginInRequest, self._move_in)
        wallets.core.command(transfers_pb2.MoveMarginOutRequest, self._move_out)
        wallets.core.query(transfers_pb2.ListSpotBalancesRequest, self._list)

    def _read(self, request: Move) -> tuple[Account, str, int]:
        account, asset = self._risk.accounts.named(request.account), checked_name(request.asset, "asset")
        return account, asset, money.parse_positive(request.amount, "amount")

    def _deposit(self, request: transfers_pb2.DepositToSpotRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if refusal := self._risk.cashier.check_deposit(account, asset, amount):
            return refusal
        self._risk.ledger.move("deposit", OUTSIDE, spot_account(account.id), asset, amount, self._rules.rule)
        return None

    def _move_in(self, request: transfers_pb2.MoveMarginInRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if asset not in self._rules.assets:
            return Refusal(self._rules.rule, f"Margin is {' or '.join(self._rules.assets)}, not {asset}.")
        cashier, rulebook = self._risk.cashier, self._risk.rulebook
        stops = rulebook.hours is not None and rulebook.hours.stops_transfers
        if stops and (closed := session_at(rulebook, self._risk.core.now_ns).closed):
            return closed
        if refusal := cashier.check_deposit(account, asset, amount) or self._wallets.spot_shortage(
            account, asset, amount
        ):
            return refusal
        cashier.credit("transfer", spot_account(account.id), account, asset, amount, self._rules.rule)
        return None

    def _move_out(self, request: transfers_pb2.MoveMarginOutRequest) -> Refusal | None:
        account, asset, amount = self._read(request)
        if refusal := self._risk.cashier.check_withdrawal(account, asset, amount):
            return refusal
        self._risk.ledger.move("transfer", account.id, spot_account(account.id), asset, amount, self._rules.rule)
        return None

    def _list(self, request: transfers_pb2.ListSpotBalancesRequest) -> transfers_pb2.ListSpotBalancesResponse:
        wallets, account = self._wallets, self._risk.accounts.named(request.account)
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
