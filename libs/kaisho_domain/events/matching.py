"""What matching writes for every service to read.

Rested, Reduced, Removed and Traded are the whole story of a book. Trade ids count from 1 in each instrument.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from kaisho_domain.orders import TradeKind
from kaisho_domain.stored import Stored, stored

MarketState = Literal["continuous", "auction", "halted", "closed", "post_only"]


@stored("domain.Rested")
@dataclass(slots=True)
class Rested(Stored):
    """An order joined the back of its price's queue, leaving its old place if it had one.

    `quantity` is what is left of it. A market order rests, with price 0, only in an auction.
    """

    symbol: str
    order_id: int
    side: int
    price: int
    quantity: int


@stored("domain.Reduced")
@dataclass(slots=True)
class Reduced(Stored):
    """A resting order kept its place, and now has this much left."""

    symbol: str
    order_id: int
    quantity: int


@stored("domain.Removed")
@dataclass(slots=True)
class Removed(Stored):
    """A resting order left the book other than by being filled."""

    symbol: str
    order_id: int


@stored("domain.Traded")
@dataclass(slots=True)
class Traded(Stored):
    """Whichever of the two orders is resting has that much less left, and leaves the book with none.

    `aggressor` is the incoming order's side, or 0. Only "continuous" and "auction" trades are made on the book and
    set the last price; in the others, both order ids are 0.
    """

    symbol: str
    trade_id: int
    kind: TradeKind
    price: int
    quantity: int
    aggressor: int
    buy_order_id: int
    sell_order_id: int
    buyer: str
    seller: str

    @property
    def on_book(self) -> bool:
        return self.kind == "continuous" or self.kind == "auction"


@stored("domain.TradeCancelled", wording="reason")
@dataclass(slots=True)
class TradeCancelled(Stored):
    """A trade made at `time_ns` is reversed. `last` is the last price without it."""

    trade: Traded
    time_ns: int
    last: int
    rule: str
    reason: str


@stored("domain.StateChanged", wording="reason")
@dataclass(slots=True)
class StateChanged(Stored):
    """Also written when an instrument is listed. `until_ns` is when it is next due to change, if that is known."""

    symbol: str
    state: MarketState
    rule: str = ""
    reason: str = ""
    until_ns: int = 0


@stored("domain.SessionClosed")
@dataclass(slots=True)
class SessionClosed(Stored):
    """The trading day ended for every instrument of this shard; its expiries come first."""

    shard: int = 0


@stored("domain.Indicative")
@dataclass(slots=True)
class Indicative(Stored):
    """What an auction would trade if it ended now."""

    symbol: str
    price: int
    quantity: int


@stored("domain.BandChanged")
@dataclass(slots=True)
class BandChanged(Stored):
    """The prices that a breaker allows, edges included; both 0 while it has no band."""

    symbol: str
    rule: str
    low: int
    high: int


@stored("domain.Quote")
@dataclass(slots=True)
class Quote(Stored):
    """A derivative's book, when any of this changes. Impact prices are exact, and None where a side is too thin."""

    symbol: str
    bid: int
    ask: int
    last: int
    impact_bid: Fraction | None
    impact_ask: Fraction | None
