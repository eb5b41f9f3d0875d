"""An instrument, and what a quantity of it is worth."""

import zlib
from dataclasses import dataclass
from typing import Final, Literal

from kaisho_domain.money import ONE
from kaisho_domain.stored import Stored, stored

Kind = Literal["spot", "linear", "inverse", "option"]

BUY: Final = 1
SELL: Final = -1

# Values are carried in FINE parts of a unit until they become money, so that they are rounded once.
FINE: Final = ONE * ONE
# A third of a coin, three times, is one coin: the last few fine digits of a sum of quotients are noise.
_NOISE: Final = 10_000
_JUST_SHORT: Final = FINE - _NOISE - 1


@stored("domain.Instrument")
@dataclass(slots=True)
class Instrument(Stored):
    """A limit of 0 means that there is none."""

    symbol: str
    product: str
    kind: Kind
    base: str
    quote: str
    tick: int
    lot: int
    min_quantity: int = 0
    max_quantity: int = 0
    max_position: int = 0
    impact_quantity: int = 0
    expiry_ns: int = 0
    underlying: str = ""
    strike: int = 0
    right: Literal["", "call", "put"] = ""
    name: str = ""

    @property
    def settlement_asset(self) -> str:
        return self.base if self.kind == "inverse" else self.quote

    def value(self, quantity: int, price: int) -> int:
        """In fine parts of the settlement asset, and signed so that a position gains its change in value."""
        if self.kind != "inverse":
            return quantity * ONE * price
        coins = abs(quantity) * ONE * FINE // price
        return -coins if quantity > 0 else coins

    def notional(self, quantity: int, price: int) -> int:
        """The size of a trade or position, in fine parts of the settlement asset."""
        return abs(self.value(quantity, price))

    def loss(self, quantity: int, price: int, mark: int) -> int:
        """What trading a signed quantity at a price loses against the mark, in fine parts; 0 if it gains."""
        return max(0, self.value(quantity, price) - self.value(quantity, mark))

    def price_at(self, quantity: int, value: int) -> int:
        """The price, to the nearest unit, at which a quantity has this value; 0 if there is none."""
        over, under = (-quantity * ONE * FINE, value) if self.kind == "inverse" else (value, quantity * ONE)
        return max(0, (2 * over + under) // (2 * under)) if under else 0


def money_down(fine: int) -> int:
    return (fine + _NOISE) // FINE


def money_up(fine: int) -> int:
    return (fine + _JUST_SHORT) // FINE


def side_name(side: int) -> str:
    return "buy" if side == BUY else "sell"


def shard_of(symbol: str, shards: int) -> int:
    return zlib.crc32(symbol.encode()) % shards
