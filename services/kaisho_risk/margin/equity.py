"""An account's equity beside what it needs, at some set of prices."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import Instrument, money_down
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.funding import Funding
from kaisho_risk.margin.models import Model
from kaisho_runtime.core import Core

_NONE: Final = Fraction(0)
_WHOLE: Final = Fraction(1)


@dataclass(slots=True)
class MarginSummary:
    """Money in the account's margin currency."""

    equity: int
    # To open its positions and orders, and to keep its positions.
    initial: int
    maintenance: int


class Valuer:
    def __init__(
        self, core: Core, instruments: dict[str, Instrument], model: Model, funding: Funding, prices: Prices
    ) -> None:
        self._core, rulebook = core, core.rulebook
        self._rulebook, self._instruments, self._model, self._funding = rulebook, instruments, model, funding
        self.prices = prices
        self.orders_reduce_equity = rulebook.flat_margin is not None and rulebook.flat_margin.orders_reduce_equity
        self._weights: dict[str, Fraction] = {}
        convert_at = rulebook.collateral.convert_at if rulebook.collateral else None
        self._highest_share = convert_at if convert_at and core.has(Mend.COLLATERAL_AT_CONVERSION_PRICE) else _WHOLE

    def at(self, prices: Prices) -> "Valuer":
        return Valuer(self._core, self._instruments, self._model, self._funding, prices)

    def index_moved(self, _: str) -> None:
        self._weights.clear()

    def haircut(self, asset: str) -> Fraction:
        collateral = self._rulebook.collateral
        return collateral.haircuts.get(asset, collateral.other_haircut) if collateral else _WHOLE

    def weight(self, account: Account, asset: str) -> Fraction:
        """What one of an asset adds to the account's equity."""
        if asset == account.terms.margin_currency:
            return _WHOLE
        if account.terms.margin_currency != self.prices.currency:
            return _NONE
        weight = self._weights.get(asset)
        if weight is None:
            share = min(1 - self.haircut(asset), self._highest_share)
            weight = self._weights[asset] = (self.prices.worth(asset) or _NONE) * share
        return weight

    def _collateral(self, account: Account) -> int:
        total = 0
        for asset, balance in account.balances.items():
            amount = balance - account.committed.get(asset, 0)
            if asset == account.terms.margin_currency:
                total += amount
            elif amount > 0:
                total += money.times_down(amount, self.weight(account, asset))
            elif amount < 0 and account.terms.margin_currency == self.prices.currency:
                total += money.times_down(amount, self.prices.worth(asset) or _NONE)
        return total

    def holds(self, account: Account) -> int:
        """What open orders and withdrawals keep out of equity, or add to what is needed."""
        return account.order_margin + sum(
            money.times_down(amount, self.weight(account, asset)) for asset, amount in account.committed.items()
        )

    def fee_limit(self, account: Account, instrument: Instrument, traded: Traded, side: int) -> int:
        """A fee may take all of an account's equity, and no more (C-19)."""
        return max(0, self.summary(account).equity)

    def summary(self, account: Account) -> MarginSummary:
        equity, gain = self._collateral(account), 0
        for symbol, exposure in account.exposures.items():
            held, instrument = exposure.held, self._instruments[symbol]
            if held.quantity and instrument.settlement_asset == account.terms.margin_currency:
                price = self.prices.valuation(instrument)
                if price:
                    gain += instrument.value(held.quantity, price) - held.cost
                gain += self._funding.accrued(instrument, exposure)
                equity += held.funding - held.charges
        if self.orders_reduce_equity:
            equity -= account.order_margin
        initial, maintenance = self._model.requirements(account, self.prices)
        return MarginSummary(equity + money_down(gain), initial, maintenance)


def shortfall(summary: MarginSummary) -> str:
    return f"Equity of {money.text(summary.equity)} is below the {money.text(summary.initial)} required."
