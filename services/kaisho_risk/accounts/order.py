"""An order, as risk knows it."""

from dataclasses import dataclass
from typing import Final

from kaisho_domain.orders import Fill, Status, Terms
from kaisho_domain.stored import Stored, stored

_PLAIN: Final = Terms("", "", 0, 0)


@stored("risk.Order", wording="reason")
@dataclass(slots=True, eq=False)
class Order(Stored):
    """Most orders are a side, a quantity and a price, so only the others keep their Terms, in `special`."""

    account: str
    client_order_id: str
    symbol: str
    side: int
    first_price: int
    first_quantity: int
    special: Terms | None
    time_ns: int
    price: int
    quantity: int
    order_id: int = 0
    status: Status = "open"
    filled: int = 0
    fills: list[Fill] | None = None
    trigger: int = 0
    rule: str = ""
    reason: str = ""
    # The worst that matching may yet make of it, while amendments are on their way. Holds are for these.
    top_price: int = 0
    top_quantity: int = 0
    # It is in matching, or on its way there, and `hold` is set aside for it.
    working: bool = False
    hold: int = 0
    # Its value is counted in its exposure too, for a limit on that. The rules may change while it works.
    valued: bool = False
    # A spot buy's cash beyond its cost at its limit: all that is left to a market order, or a little for rounding.
    budget: int = 0
    # It would close a position, so it needs no margin (C-12).
    closing: bool = False
    # Its instructions that matching has yet to answer.
    pending: int = 0
    reported: bool = False
    armed: bool = False
    parent_id: int = 0
    cancelling: bool = False
    forced: bool = False
    # It goes to matching as one IOC after another.
    sliced: bool = False
    # The worst price at which it could fill, and the price that it is margined at, where either is not `top_price`.
    worst_price: int = 0
    margin_price: int = 0
    # It is closing, and matching has been told that it lacks the margin to open a position.
    close_only: bool = False

    @property
    def options(self) -> Terms:
        """For everything but the id, symbol, side, price and quantity."""
        return self.special or _PLAIN

    @property
    def terms(self) -> Terms:
        return self.special or Terms(
            self.client_order_id, self.symbol, self.side, self.first_quantity, self.first_price
        )

    @property
    def finished(self) -> bool:
        return self.status != "open" and self.status != "waiting"

    def outcome(self) -> "Order":
        """A copy of what a client would see, which later changes do not reach."""
        return Order(
            account=self.account,
            client_order_id=self.client_order_id,
            symbol=self.symbol,
            side=self.side,
            first_price=self.first_price,
            first_quantity=self.first_quantity,
            special=self.special,
            time_ns=self.time_ns,
            price=self.price,
            quantity=self.quantity,
            order_id=self.order_id,
            status=self.status,
            filled=self.filled,
            fills=self.fills[:] if self.fills else None,
            trigger=self.trigger,
            rule=self.rule,
            reason=self.reason,
            forced=self.forced,
        )


def order_of(account: str, terms: Terms, time_ns: int) -> Order:
    plain = terms == Terms(terms.client_order_id, terms.symbol, terms.side, terms.quantity, terms.price)
    order = Order(
        account=account,
        client_order_id=terms.client_order_id,
        symbol=terms.symbol,
        side=terms.side,
        first_price=terms.price,
        first_quantity=terms.quantity,
        special=None if plain else terms,
        time_ns=time_ns,
        price=terms.price,
        quantity=terms.quantity,
    )
    order.trigger = terms.stop or terms.take_profit
    return order
