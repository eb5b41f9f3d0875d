"""The operator's means of meeting a negative balance."""

from fractions import Fraction

from kaisho.v1.transfers_pb2 import CoverDeficitRequest, CoverDeficitResponse
from kaisho_domain import money
from kaisho_domain.events.transfers import spot_account
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_risk.transfers.wallets import Wallets, checked_assets
from kaisho_risk.transfers.withdrawals import Withdrawals
from kaisho_rulebook.transfers import DeficitCover
from kaisho_runtime.core import Core


def _deficit(account: Account) -> int:
    return max(0, -account.balances.get(account.terms.margin_currency, 0))


class Deficits:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        notices: Notices,
        deposits: DepositsAndTransfers,
        wallets: Wallets,
        withdrawals: Withdrawals,
        rules: DeficitCover,
    ) -> None:
        self._accounts, self._notices, self._deposits, self._wallets = accounts, notices, deposits, wallets
        self._withdrawals, self._rules = withdrawals, rules
        core.command(CoverDeficitRequest, self._cover)

    def _cover(self, request: CoverDeficitRequest) -> CoverDeficitResponse | Refusal:
        """Emits the entries and a Notice. It takes no more than it needs to."""
        account, assets = self._accounts.named(request.account), checked_assets(request.assets)
        rule, currency, owed = self._rules.rule, account.terms.margin_currency, _deficit(account)
        if not owed:
            balance = money.text(account.balances.get(currency, 0))
            return Refusal(rule, f"{account.id} has no deficit: it holds {balance} {currency}.")
        response = CoverDeficitResponse()
        swept = self._take(account, assets, response)
        for withdrawal in reversed(self._withdrawals.pending(account.id)) if request.return_withdrawals else ():
            saleable = (not assets or withdrawal.asset in assets) and self._wallets.price(withdrawal.asset, currency)
            if _deficit(account) and (saleable or withdrawal.asset == currency):
                reason = f"The account is {money.text(_deficit(account))} {currency} in deficit."
                self._withdrawals.return_to_account(withdrawal, rule, reason)
                response.returned_withdrawal_ids.append(withdrawal.withdrawal_id)
                swept += self._take(account, assets, response)
        left = _deficit(account)
        if left == owed and not response.returned_withdrawal_ids:
            return Refusal(rule, f"{account.id} owes {money.text(owed)} {currency}, and has nothing free to meet it.")
        response.swept, response.deficit = money.text(swept), money.text(left)
        taken = [f"{response.swept} {currency} from the spot account"] if swept else []
        taken += [f"{each.amount} {each.asset}" for each in response.conversions]
        reason = (
            f"The venue took {' and '.join(taken) or 'nothing'} to meet a deficit of {money.text(owed)} {currency}; "
            f"{response.deficit} is still owed."
        )
        self._notices.notify(account, "deficit_covered", rule, reason, covered=owed - left, deficit=left)
        return response

    def _take(self, account: Account, assets: list[str], response: CoverDeficitResponse) -> int:
        """Cash in the spot account first, then sales of margin, then sales from the spot account. Returns the cash."""
        wallets, currency = self._wallets, account.terms.margin_currency
        swept = self._sweep(account)
        for spot in (False, True):
            holder = spot_account(account.id) if spot else account.id
            for asset, price in self._saleable(account, assets, spot):
                amount = min(wallets.free(account, asset, spot), money.times_up(_deficit(account), 1 / price))
                if (paid := money.times_down(amount, price)) > 0:
                    sale = wallets.convert(holder, asset, amount, price, currency, paid, self._rules.rule)
                    response.conversions.append(sale)
                    self._sweep(account)
        return swept

    def _sweep(self, account: Account) -> int:
        currency = account.terms.margin_currency
        amount = min(_deficit(account), self._wallets.free(account, currency, spot=True))
        if amount:
            self._deposits.credit("transfer", spot_account(account.id), account, currency, amount, self._rules.rule)
        return amount

    def _saleable(self, account: Account, assets: list[str], spot: bool) -> list[tuple[str, Fraction]]:
        """At a discount of 100%, nothing has a price."""
        wallets, currency = self._wallets, account.terms.margin_currency
        priced = [
            (asset, index * (1 - self._rules.discount))
            for asset in assets or wallets.balances(account, spot)
            if asset != currency and self._rules.discount != 1 and (index := wallets.price(asset, currency))
        ]
        return priced if assets else sorted(priced, key=lambda each: -wallets.free(account, each[0], spot) * each[1])
