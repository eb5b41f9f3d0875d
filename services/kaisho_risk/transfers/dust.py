"""Converting balances that are too small to sell."""

from kaisho.v1.transfers_pb2 import ConvertDustRequest, ConvertDustResponse
from kaisho_domain import money
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_risk.transfers.wallets import Wallets, checked_assets
from kaisho_rulebook.transfers import Dust
from kaisho_runtime.core import Core


class DustConversion:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        deposits: DepositsAndTransfers,
        wallets: Wallets,
        rules: Dust,
    ) -> None:
        self._accounts, self._listings, self._deposits, self._wallets = accounts, listings, deposits, wallets
        self._rules = rules
        self._currency = core.rulebook.currency
        core.command(ConvertDustRequest, self._convert)

    def _convert(self, request: ConvertDustRequest) -> ConvertDustResponse | Refusal:
        """Emits an Entry for each asset. If one that is named does not qualify, none is converted."""
        wallets, rule = self._wallets, self._rules.rule
        account, named = self._accounts.named(request.account), checked_assets(request.assets)
        if refusal := self._deposits.check_deposit(account, self._currency, 0):
            return refusal
        objections = {asset: self._objection(account, asset) for asset in named or wallets.balances(account)}
        if named and any(objections.values()):
            return Refusal(rule, next(filter(None, objections.values())))
        response = ConvertDustResponse()
        for asset, objection in objections.items():
            if not objection and (price := wallets.price(asset, self._currency)):
                amount = account.balances[asset]
                paid = money.times_down(amount, price)
                response.conversions.append(
                    wallets.convert(account.id, asset, amount, price, self._currency, paid, rule)
                )
        if not response.conversions:
            limit = f"{money.text(self._rules.max_value)} {self._currency}"
            return Refusal(rule, f"No free balance is under its minimum order and worth at most {limit}.")
        return response

    def _objection(self, account: Account, asset: str) -> str:
        currency, amount = self._currency, account.balances.get(asset, 0)
        price, held = self._wallets.price(asset, currency), f"{money.text(amount)} {asset}"
        if asset == currency or amount <= 0 or account.free(asset) < amount:
            return f"The balance of {held} is not one that is free to convert to {currency}."
        if price is None:
            return f"{asset} has no index to convert at."
        value = money.times_up(amount, price)
        if value > self._rules.max_value:
            return f"{held} is worth {money.text(value)} {currency}, more than {money.text(self._rules.max_value)}."
        for instrument in self._listings.live.values():
            least = max(instrument.min_quantity, instrument.lot)
            pair = (instrument.base, instrument.quote) if instrument.kind == "spot" else None
            if (pair == (asset, currency) and amount >= least) or (pair == (currency, asset) and value >= least):
                return f"{held} is enough for the minimum order of {money.text(least)} on {instrument.symbol}."
        return ""
