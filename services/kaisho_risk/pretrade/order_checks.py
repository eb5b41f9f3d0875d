"""Running an order's checks. `assembly/checks.py` lists them, in order.

Risk may be behind matching, so what looks unaffordable may not be. While an account has instructions unanswered, such
an order is not refused: the caller is told to WAIT, and tries it again once the account is quiet.
"""

from collections.abc import Callable
from enum import Enum
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.orders import NO_POSITION_TO_REDUCE
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.orders.holds import Permit
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.validation import OrderValidator
from kaisho_risk.pretrade.funds_check import FundsCheck
from kaisho_runtime.core import Core

# Given the order, and the limit (0 for none) and total quantity that it is to have. An amended order is not counted
# among the account's holds while it is checked; a new one has no id yet. A check changes nothing.
OrderCheck = Callable[[Account, Instrument, Order, int, int], Refusal | None]


class Wait(Enum):
    WAIT = "Try again once the account has nothing in flight."


WAIT: Final = Wait.WAIT
# In an auction, a spot market buy holds enough for a price of up to this many times the last one known.
AUCTION_PRICE_MULTIPLE: Final = 10


class OrderChecks:
    def __init__(
        self,
        core: Core,
        listings: Listings,
        prices: Prices,
        orders: Orders,
        validator: OrderValidator,
        eligibility: list[OrderCheck],
        limits: list[OrderCheck],
        funds: FundsCheck,
    ) -> None:
        self._core, self._listings, self._prices, self._orders = core, listings, prices, orders
        self._validator, self._eligibility, self._limits, self._funds = validator, eligibility, limits, funds
        self._common = core.rulebook.common
        self._checks_funds = core.rulebook.check_funds

    def check_new(self, account: Account, order: Order) -> Refusal | None:
        """The checks of a new order that do not depend on what the account holds."""
        instrument = self._listings.live.get(order.symbol)
        if instrument is None:
            return self._listings.missing(order.symbol)
        # One string for all its orders saves memory, and makes each lookup by it a matter of identity.
        order.symbol = instrument.symbol
        if refusal := self._validator.check_new(account, instrument, order, self._core.now_ns):
            return refusal
        special = order.special
        by_amount = special is not None and special.twap_amount
        quantity = max(instrument.lot, instrument.min_quantity) if by_amount else order.quantity
        return self.check_eligibility(account, instrument, order, order.price, quantity)

    def check_eligibility(
        self, account: Account, instrument: Instrument, order: Order, price: int, quantity: int
    ) -> Refusal | None:
        for check in self._eligibility:
            if refusal := check(account, instrument, order, price, quantity):
                return refusal
        return self._validator.off_step(instrument, price, quantity)

    def permit(self, account: Account, order: Order, price: int, quantity: int) -> Permit | Refusal | Wait:
        """The limits and then the funds check, for a released order that is to have this limit and total."""
        instrument = self._listings.live[order.symbol]
        # A spot market buy takes all the cash that is free, so that must be known.
        if not price and account.in_flight and order.side == BUY and instrument.kind == "spot" and self._checks_funds:
            return WAIT
        for check in self._limits:
            if refusal := check(account, instrument, order, price, quantity):
                return WAIT if account.in_flight else refusal
        permit = self._funds.permit(account, instrument, order, price, quantity - order.filled)
        if isinstance(permit, Refusal):
            return WAIT if account.in_flight else permit
        if not price and permit.budget is not None and self._prices.state(order.symbol) == "auction":
            self._leave_some_cash(permit.budget, instrument, quantity - order.filled)
        return permit

    def _leave_some_cash(self, budget: Budget, instrument: Instrument, size: int) -> None:
        """A market buy may rest in an auction for minutes, and should not tie up more than it could plausibly cost."""
        limits = (each.price for each in self._orders.by_id.values() if each.symbol == instrument.symbol)
        if known := self._prices.valuation(instrument) or max(limits, default=0):
            budget.amount = min(
                budget.amount, money.purchase_cost(AUCTION_PRICE_MULTIPLE * known, size, budget.fee_rate)
            )

    def check_reduce_only(self, account: Account, order: Order) -> Refusal | Wait | None:
        """An order that holds nothing yet still needs a position, if it is reduce-only (C-10)."""
        if not order.options.reduce_only or account.position(order.symbol) * order.side < 0:
            return None
        refusal = Refusal(self._common.reduce_only, NO_POSITION_TO_REDUCE)
        return WAIT if account.in_flight else refusal
