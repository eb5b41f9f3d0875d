"""Converting collateral when an account's balance in its margin currency is negative."""

from kaisho_domain import money
from kaisho_domain.events.risk import CONVERSIONS, Entry
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.equity import Valuer
from kaisho_runtime.core import Core


class CollateralConversion:
    def __init__(self, core: Core, prices: Prices, ledger: Ledger, notices: Notices, valuer: Valuer) -> None:
        self._core, self._prices, self._ledger, self._notices = core, prices, ledger, notices
        self._valuer = valuer

    def convert(self, account: Account) -> None:
        """Meet a negative balance in the margin currency from other collateral, lowest haircut first."""
        currency = account.terms.margin_currency
        collateral = self._core.rulebook.collateral if account.balances.get(currency, 0) < 0 else None
        if collateral is None or collateral.convert_at is None:
            return
        for asset in sorted(account.balances, key=self._valuer.haircut):
            owed, worth = -account.balances[currency], self._prices.worth(asset)
            if owed <= 0 or not worth or account.free(asset) <= 0 or not self._valuer.weight(account, asset):
                continue
            price = worth * collateral.convert_at
            taken = min(account.free(asset), money.times_up(owed, 1 / price))
            paid = min(owed, money.times_down(taken, price))
            legs = [
                (account.id, asset, -taken),
                (CONVERSIONS, asset, taken),
                (CONVERSIONS, currency, -paid),
                (account.id, currency, paid),
            ]
            self._ledger.post(Entry("conversion", legs, collateral.rule))
            at = money.times_down(money.ONE, price)
            reason = (
                f"{money.text(taken)} {asset} was converted at {money.text(at)} to meet {money.text(paid)} {currency} "
                "owed."
            )
            self._notices.notify(
                account,
                "collateral_converted",
                collateral.rule,
                reason,
                asset=asset,
                quantity=taken,
                price=at,
                amount=paid,
            )
