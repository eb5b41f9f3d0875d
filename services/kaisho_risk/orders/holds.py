"""What an order holds while it works: cash or the asset for spot (C-4), and margin for a derivative."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget, Cover, LossLimit
from kaisho_domain.instruments import BUY, Instrument
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_rulebook.rulebook import Rulebook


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


class OrderMargin:
    """Margin's part in a hold. This base class serves a venue without margin, which has no derivatives."""

    def order_margin(self, account: Account, instrument: Instrument, price: int, size: int, side: int) -> int:
        raise NotImplementedError

    def count(self, account: Account, instrument: Instrument, order: Order, size: int) -> None:
        """This much of an order has begun to work or, if negative, ceased."""

    def holds_grew(self, account: Account) -> None:
        """The account holds more than it did."""


class Holds:
    """Change an order's price, quantity or fills only between `release` and `hold`."""

    def __init__(
        self, rulebook: Rulebook, instruments: dict[str, Instrument], fee_rate: Fraction, margin: OrderMargin
    ) -> None:
        self._checked = rulebook.check_funds
        self._counts_value = bool(rulebook.open_value_limits)
        self._instruments = instruments
        self.fee_rate = fee_rate
        self._charges_fees = bool(fee_rate)
        self._margin = margin

    def cost(self, price: int, size: int) -> int:
        """Of a spot buy, with the highest fee."""
        if self._charges_fees:
            return money.purchase_cost(price, size, self.fee_rate)
        return money.share_up(price, size, 1, 1)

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
            order.hold = 0 if order.closing else self._margin.order_margin(account, instrument, price, size, order.side)
            account.order_margin += order.hold
        elif self._checked and order.side == BUY:
            order.hold = self.cost(order.top_price, size) + order.budget
            account.set_aside(instrument.quote, order.hold)
        elif self._checked:
            order.hold = size
            account.set_aside(instrument.base, size, False)
        self._margin.count(account, instrument, order, size)
        self._margin.holds_grew(account)

    def resize(self, account: Account, order: Order, top_price: int, top_quantity: int) -> None:
        """Hold for another price or total."""
        instrument = self._instruments[order.symbol]
        if order.working and top_quantity == order.top_quantity and instrument.kind != "spot" and not order.valued:
            size = top_quantity - order.filled
            self._margin.count(account, instrument, order, -size)
            order.top_price, order.worst_price = top_price, 0
            self._margin.count(account, instrument, order, size)
            if not order.closing:
                account.order_margin -= order.hold
                price = order.margin_price or top_price
                order.hold = self._margin.order_margin(account, instrument, price, size, order.side)
                account.order_margin += order.hold
                self._margin.holds_grew(account)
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
        self._margin.count(account, instrument, order, -size)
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
