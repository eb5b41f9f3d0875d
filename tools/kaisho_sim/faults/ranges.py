"""Numbers from the whole of what the API and the rulebook accept, with its ends far likelier than their share."""

from collections.abc import Sequence
from random import Random
from typing import Final

from kaisho_domain import money

# In units of 1e-8: the largest price, quantity or amount that can be written.
LARGEST: Final = 10 ** (money.MAX_WHOLE_DIGITS + money.DECIMALS) - 1
MAX_LEVERAGE: Final = 1000


def spelled(units: int) -> str:
    """The nearest positive amount that the API accepts."""
    return money.text(min(LARGEST, max(1, units)))


class Ranges:
    """Each seed has a wildness of its own: if every number were extreme, nothing would ever trade."""

    def __init__(self, random: Random, wildness: Sequence[float] = (0.0, 0.02, 0.06, 0.2)) -> None:
        self._random = random
        self._wildness = random.choice(wildness)

    def is_wild(self) -> bool:
        return self._random.random() < self._wildness

    def between(self, low: int, high: int) -> int:
        """An end, or next to one, half of the time; otherwise every number of digits is as likely as another."""
        random = self._random
        if random.random() < 0.5:
            return min(high, max(low, random.choice((low, low, low + 1, high - 1, high, high))))
        digits = random.randint(1, len(str(high - low)))
        offset = random.randrange(10**digits) if random.random() < 0.5 else 10 ** (digits - 1)
        return min(high, low + offset)

    def units(self, usual: int, step: int = 1) -> int:
        """The usual price, quantity or amount, or now and then any whole number of steps."""
        return step * self.between(1, max(1, LARGEST // step)) if self.is_wild() else usual

    def leverage(self) -> int:
        return self._random.choice((2, 10, 25, 50, 100, self.between(1, MAX_LEVERAGE)))
