"""The arithmetic of an index made from several sources."""

from collections.abc import Sequence
from fractions import Fraction

from kaisho_rulebook.prices import Composite


def clamped(prices: Sequence[int], standing: int, rules: Composite) -> list[Fraction]:
    """What each price counts as, in the order given. `standing` is the index so far, or 0."""
    middle = _median(sorted(prices), standing, rules.split)
    low, high = middle * (1 - rules.clamp), middle * (1 + rules.clamp)
    return [min(max(Fraction(price), low), high) for price in prices]


def composite(prices: Sequence[int], standing: int, rules: Composite) -> int:
    return round(sum(clamped(prices, standing, rules), Fraction(0)) / len(prices))


def _median(ordered: Sequence[int], standing: int, split: Fraction | None) -> Fraction:
    lower, upper = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    if standing and split is not None and upper > lower * (1 + split):
        # No majority can say which half is wild, so the half that agrees with the past is believed.
        return Fraction(lower if standing * standing <= lower * upper else upper)
    return Fraction(lower + upper, 2)
