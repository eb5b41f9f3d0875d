"""Whether an account can pay for an order. Spot's rule (C-4) is here, and a derivative goes to the margin check."""

from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.orders.holds import PERMITTED, Holds, Permit
from kaisho_risk.pretrade.margin_check import MarginCheck
from kaisho_runtime.core import Core

# The most that a limit buy holds, beyond its cost, for fills that each round against it.
MAX_ROUNDING_SPARE: Final = 1000


class FundsCheck:
    def __init__(self, core: Core, holds: Holds, margin: MarginCheck | None) -> None:
        """A venue without margin has no derivatives, and its spot orders need only be fully funded."""
        self._holds, self._margin, self._fee_rate = holds, margin, holds.fee_rate
        self._rule: str = core.rulebook.common.funds
        self._checked: bool = core.rulebook.check_funds
        self._budgets_in_full = core.has(Mend.BUDGETS_SPENT_IN_FULL)

    def permit(self, account: Account, instrument: Instrument, order: Order, price: int, size: int) -> Permit | Refusal:
        """Whether a released order may work this much more at this price."""
        margin = self._margin
        if instrument.kind != "spot":
            assert margin is not None, "A derivative is listed on a venue without margin"
            return margin.permit(account, instrument, order, price, size)
        if not self._checked:
            return PERMITTED
        asset = instrument.quote if order.side == BUY else instrument.base
        free = account.free(asset)
        needed = size if order.side != BUY else self._holds.cost(price, size) + order.budget if price else 0
        if needed > free and needed:
            return Refusal(self._rule, f"The order needs {money.text(needed)} {asset}; {money.text(free)} is free.")
        if order.side != BUY:
            return PERMITTED if margin is None else margin.permit_sale(account, instrument, price, size)
        free = max(0, free)
        spendable = free if margin is None else margin.spendable(account, instrument, size, needed, free)
        if isinstance(spendable, Refusal):
            return spendable
        if not price:
            return Permit(Budget(spendable, self._fee_rate, self._budgets_in_full))
        if order.top_quantity or self._is_exact(instrument):
            return PERMITTED
        spare = min(MAX_ROUNDING_SPARE, 2 * (size // instrument.lot - 1), spendable - needed)
        return Permit(Budget(spare, self._fee_rate))

    def _is_exact(self, instrument: Instrument) -> bool:
        """Whether every trade's value and fee are whole units, so that nothing is ever rounded."""
        return instrument.tick * instrument.lot % (money.ONE * self._fee_rate.denominator) == 0
