"""What an order must have behind it, and holds while it works. Spot's rule (C-4) is here; margin plugs in."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget, Cover, LossLimit
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_rulebook.rulebook import Rulebook

# The most that a limit buy holds, beyond its cost, for fills that each round against it.
MAX_ROUNDING_SPARE: Final = 1000


@dataclass(slots=True)
class Permit:
    """The terms on which an order may go to matching. `reserve` is kept from other orders until it is answered."""

    budget: Budget | None = None
    cover: Cover | None = None
    reserve: int = 0
    closing: bool = False
    loss_limit: LossLimit | None = None
    # In a call auction, the price to margin the order at.
    margin_price: int = 0


PERMITTED: Final = Permit()


class Lender:
    """The part that margin plays. On a venue without it, there are no derivatives and spot is only fully funded."""

    def permit(self, account: Account, instrument: Instrument, order: Order, price: int, size: int) -> Permit | Refusal:
        raise NotImplementedError

    def order_margin(self, account: Account, instrument: Instrument, price: int, size: int, side: int) -> int:
        raise NotImplementedError

    def spendable(self, account: Account, instrument: Instrument, size: int, cost: int, free: int) -> int | Refusal:
        """How much of its free cash a spot buy may hold. A market order's cost is 0."""
        return free

    def permit_sale(self, account: Account, instrument: Instrument, price: int, size: int) -> Permit | Refusal:
        """Whether a spot sale, which may be of collateral, can be made at this limit."""
        return PERMITTED

    def count(self, account: Account, instrument: Instrument, order: Order, size: int) -> None:
        """This much of an order has begun to work or, if negative, ceased."""

    def exposed(self, account: Account) -> None:
        """The account holds more than it did."""


class Holds:
    """Change an order's price, quantity or fills only between `release` and `hold`."""

    def __init__(
        self, rulebook: Rulebook, instruments: dict[str, Instrument], fee_rate: Fraction, in_full: bool
    ) -> None:
        self._budgets_in_full = in_full
        self._rule = rulebook.common.funds
        self._checked = rulebook.check_funds
        self._counts_value = bool(rulebook.open_value_limits)
        self._instruments = instruments
        self._fee_rate = fee_rate
        self._charges_fees = bool(fee_rate)
        self.lender = Lender()

    def _cost(self, price: int, size: int) -> int:
        if self._charges_fees:
            return money.purchase_cost(price, size, self._fee_rate)
        return money.share_up(price, size, 1, 1)

    def permit(self, account: Account, instrument: Instrument, order: Order, price: int, size: int) -> Permit | Refusal:
        """Whether a released order may work this much more at this price."""
        if instrument.kind != "spot":
            return self.lender.permit(account, instrument, order, price, size)
        if not self._checked:
            return PERMITTED
        asset = instrument.quote if order.side == BUY else instrument.base
        free = account.free(asset)
        needed = size if order.side != BUY else self._cost(price, size) + order.budget if price else 0
        if needed > free and needed:
            return Refusal(self._rule, f"The order needs {money.text(needed)} {asset}; {money.text(free)} is free.")
        if order.side != BUY:
            return self.lender.permit_sale(account, instrument, price, size)
        spendable = self.lender.spendable(account, instrument, size, needed, max(0, free))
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

    def hold(self, account: Account, order: Order) -> None:
        instrument = self._instruments[order.symbol]
        size = order.top_quantity - order.filled
        order.working = True
        order.valued = self._counts_value
        if instrument.kind != "spot" or order.valued:
            exposure = account.exposure(order.symbol)
            exposure.count(order.side, size, order.top_price if order.valued else 0)
            if order.closing:
                exposure.closing += size
        if instrument.kind != "spot":
            price = order.margin_price or order.top_price
            order.hold = 0 if order.closing else self.lender.order_margin(account, instrument, price, size, order.side)
            account.order_margin += order.hold
        elif self._checked and order.side == BUY:
            order.hold = self._cost(order.top_price, size) + order.budget
            account.set_aside(instrument.quote, order.hold)
        elif self._checked:
            order.hold = size
            account.set_aside(instrument.base, size, False)
        self.lender.count(account, instrument, order, size)
        self.lender.exposed(account)

    def resize(self, account: Account, order: Order, top_price: int, top_quantity: int) -> None:
        """Hold for another price or total."""
        instrument = self._instruments[order.symbol]
        if order.working and top_quantity == order.top_quantity and instrument.kind != "spot" and not order.valued:
            size = top_quantity - order.filled
            self.lender.count(account, instrument, order, -size)
            order.top_price, order.worst_price = top_price, 0
            self.lender.count(account, instrument, order, size)
            if not order.closing:
                account.order_margin -= order.hold
                price = order.margin_price or top_price
                order.hold = self.lender.order_margin(account, instrument, price, size, order.side)
                account.order_margin += order.hold
                self.lender.exposed(account)
            return
        self.release(account, order)
        order.top_price, order.top_quantity, order.worst_price = top_price, top_quantity, 0
        self.hold(account, order)

    def release(self, account: Account, order: Order) -> None:
        if not order.working:
            return
        instrument = self._instruments[order.symbol]
        order.working = False
        size = order.top_quantity - order.filled
        self.lender.count(account, instrument, order, -size)
        if instrument.kind != "spot" or order.valued:
            exposure = account.exposure(order.symbol)
            exposure.count(order.side, -size, order.top_price if order.valued else 0)
            if order.closing:
                exposure.closing -= size
        if instrument.kind != "spot":
            account.order_margin -= order.hold
        elif order.hold:
            account.set_aside(
                instrument.quote if order.side == BUY else instrument.base, -order.hold, order.side == BUY
            )
        order.hold = 0
