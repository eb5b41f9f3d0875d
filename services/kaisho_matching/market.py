"""One instrument's book, trading state and positions."""

from dataclasses import dataclass, field

from kaisho_domain.events.matching import MarketState
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_matching.book import Order, Side


@stored("matching.Market", wording="reason")
@dataclass(slots=True, eq=False)
class Market(Stored):
    instrument: Instrument
    state: MarketState = "closed"
    # The rule behind any state but continuous, and how it is put to those who are refused.
    rule: str = ""
    reason: str = ""
    until_ns: int = 0
    last: int = 0
    trades: int = 0
    # Of derivatives, by account; none is 0.
    positions: dict[str, int] = field(default_factory=dict)
    # A forced order did not fill, so risk wants to hear of the next change.
    awaited: bool = False
    # Its auction is over, and waits only for risk to margin the orders at its price.
    uncrossing: bool = False
    bids: Side = field(default_factory=lambda: Side(BUY), init=False)
    asks: Side = field(default_factory=lambda: Side(SELL), init=False)
    # Resting reduce-only orders, by account and id.
    reduce_only: dict[str, dict[int, Order]] = field(default_factory=dict, init=False)
    # Resting close-only orders, by id.
    close_only: dict[int, Order] = field(default_factory=dict, init=False)

    def side(self, side: int) -> Side:
        return self.bids if side == BUY else self.asks

    def orders(self) -> list[Order]:
        return [*self.bids.orders(), *self.asks.orders()]

    def reducible(self, account: str, side: int) -> int:
        """How much an order on this side could take off the account's position."""
        return max(0, -side * self.positions.get(account, 0))

    def move(self, buyer: str, seller: str, quantity: int) -> None:
        for account, change in ((buyer, quantity), (seller, -quantity)):
            position = self.positions.get(account, 0) + change
            if position:
                self.positions[account] = position
            else:
                del self.positions[account]
