"""What a run is asked to do. Amounts are units of the candle file's currency."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final

from kaisho_domain.money import ONE

MAX_ACCOUNTS: Final = 100_000
# Candle files are nearly always in dollars. A round figure serves, since only relative moves matter.
PER_DOLLAR: Final = {"JPY": Fraction(150)}
# The most that traders choose on a venue whose margin is tiered, and so has no one leverage.
TIERED_LEVERAGE: Final = Fraction(50)


@dataclass(frozen=True)
class Settings:
    accounts: int = 200
    seed: int = 0
    # By default, every perpetual on the first underlying that the venue lists.
    symbols: tuple[str, ...] = ()
    # One of the file's currency in the venue's. By default it is from PER_DOLLAR, or 1.
    scale: Fraction | None = None
    # The most that a trader takes on. By default, what the venue gives an individual.
    leverage: Fraction | None = None
    long_share: Fraction = Fraction(65, 100)
    # What the makers offer on each side of each book, and how far apart their best quotes are, in a calm market.
    depth: int = 1_000_000 * ONE
    spread: Fraction = Fraction(4, 10_000)
    # Where the rulebook has them: what the insurance fund starts with, and what each backstop takes by assignment.
    insurance_fund: int = 1000 * ONE
    assignment: int = 50_000 * ONE
