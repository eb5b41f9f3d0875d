"""Simulated external prices: a mean-reverting random walk for each asset."""

from fractions import Fraction
from random import Random
from typing import Final

from kaisho.v1.prices_pb2 import OutsidePrice
from kaisho_domain import money

# Only so that a new venue looks familiar. Any other asset starts from its instrument's tick.
TYPICAL_DOLLARS: Final = {"USD": Fraction(1), "JPY": Fraction(1, 150), "BTC": Fraction(60_000), "ETH": Fraction(3000)}

_MILLION: Final = 1_000_000


class RandomWalk:
    """A factor near 1 that trends for a while, and is always drawn back. Its sizes are in millionths."""

    def __init__(self, rng: Random, step: int, pull: int) -> None:
        """It moves by about `step`, and gives back one part in `pull` of how far it has come."""
        self._rng = rng
        self._step = step
        self._pull = pull
        self._offset = 0
        self._trend = 0

    @property
    def factor(self) -> Fraction:
        return Fraction(_MILLION + self._offset, _MILLION)

    @property
    def rising(self) -> bool:
        return self._trend > 0

    def move(self) -> None:
        self._trend = round(self._trend * 0.95 + self._rng.gauss(0, self._step / 20))
        self._offset += self._trend + round(self._rng.gauss(-self._offset / self._pull, self._step))


class ExternalPrices:
    """What each asset is worth in the venue's currency."""

    def __init__(self, currency: str, rng: Random) -> None:
        self.currency = currency
        self._rng = rng
        self._anchors: dict[str, Fraction] = {}
        self._walks: dict[str, RandomWalk] = {}
        self._currencies: set[str] = set()

    def knows(self, asset: str) -> bool:
        return asset == self.currency or asset in self._anchors

    def typical(self, asset: str) -> Fraction | None:
        if asset in TYPICAL_DOLLARS and self.currency in TYPICAL_DOLLARS:
            return TYPICAL_DOLLARS[asset] / TYPICAL_DOLLARS[self.currency]
        return None

    def add(self, asset: str, worth: Fraction, is_currency: bool = False) -> None:
        self._anchors[asset] = worth
        self._walks[asset] = RandomWalk(self._rng, step=15 if is_currency else 110, pull=600)
        if is_currency:
            self._currencies.add(asset)

    def worth(self, asset: str) -> Fraction:
        return Fraction(1) if asset == self.currency else self._anchors[asset] * self._walks[asset].factor

    def rising(self, asset: str) -> bool:
        return asset in self._walks and self._walks[asset].rising

    def move(self) -> None:
        for walk in self._walks.values():
            walk.move()

    def prices(self) -> list[OutsidePrice]:
        prices = []
        for asset, anchor in self._anchors.items():
            # Yen per dollar keeps the digits that dollars per yen would lose.
            if asset in self._currencies and anchor < 1:
                prices.append(_price(f"{self.currency}/{asset}", 1 / self.worth(asset)))
            else:
                prices.append(_price(asset, self.worth(asset)))
        return prices


def _price(name: str, value: Fraction) -> OutsidePrice:
    units = max(1, round(value * money.ONE))
    # Seven significant digits, as a real feed would have.
    step = 10 ** max(0, len(str(units)) - 7)
    return OutsidePrice(asset=name, value=money.text(money.step_down(units, step)))
