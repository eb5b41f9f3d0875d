"""How the signs of a pattern add up to its score.

A pattern that just meets every threshold scores ALERT_SCORE. Each sign then adds points for each doubling beyond its
threshold, and loses points for each halving short of it. All is in whole numbers, so that replay is exact.
"""

from fractions import Fraction
from typing import Final

ALERT_SCORE: Final = 50
MAX_SCORE: Final = 100
# The most that one occurrence scores if it could be chance. Two such occurrences raise an alert.
DOUBTFUL_SCORE: Final = 42

_BITS: Final = 20


class Sign:
    def __init__(self, lost: int, gained: int = 0, most: int = 0) -> None:
        """The points lost for each halving and gained for each doubling, and the most that can be gained."""
        self._lost = lost
        self._gained = gained
        self._most = most

    def points(self, value: int, threshold: int) -> int:
        """For a sign that is stronger when it is smaller, such as a delay, give the limit first."""
        if value == threshold:
            return 0
        hundredths = _doublings(value, threshold)
        if hundredths < 0:
            return hundredths * self._lost // 100
        return min(self._most, hundredths * self._gained // 100)

    def share_points(self, part: int, share: Fraction, whole: int) -> int:
        """The threshold is share x whole."""
        return self.points(part * share.denominator, whole * share.numerator)


def _doublings(value: int, threshold: int) -> int:
    """100 x log2(value / threshold), along a straight line between one power of two and the next."""
    if threshold <= 0 and value > threshold:
        return 100 * _BITS
    scaled = max(1, (value << _BITS) // threshold) if threshold > 0 else 1
    power = scaled.bit_length() - 1
    return 100 * (power - _BITS - 1) + ((100 * scaled) >> power)
