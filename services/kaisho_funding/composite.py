"""The arithmetic of an index made from several sources."""

from collections.abc import Sequence
from fractions import Fraction

from kaisho_rulebook.prices import Composite


def clamped(prices: Sequence[int], previous: int, rules: Composite) -> list[Fraction]:
    """What each price counts as, in the order given. `previous` is the index so far, or 0."""
    middle = _median(sorted(prices), previous, rules.split)
    low, high = middle * (1 - rules.clamp), middle * (1 + rules.clamp)
    return [min(max(Fraction(price), low), high) for price in prices]


def composite(prices: Sequence[int], previous: int, rules: Composite) -> int:
    return round(sum(clamped(prices, previous, rules), Fraction(0)) / len(prices))


def _median(ordered: Sequence[int], previous: int, split: Fraction | None) -> Fraction:
    lower, upper = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    if previous and split is not None and upper > lower * (1 + split):
        # No majority can say which half is wrong, so the half nearer to the previous index is used.
        return Fraction(lower if previous * previous <= lower * upper else upper)
    return Fraction(lower + upper, 2)
