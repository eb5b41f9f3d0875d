"""Exchange rates between assets, from their indices."""

from fractions import Fraction
from typing import Final

from kaisho_domain.money import ONE

_ONE_FOR_ONE: Final = Fraction(1)


def worth(asset: str, currency: str, indices: dict[str, int]) -> Fraction | None:
    """One of an asset in the venue's currency. An index is named for its asset, or for a pair such as "USD/JPY"."""
    if asset == currency:
        return _ONE_FOR_ONE
    if direct := indices.get(asset) or indices.get(f"{asset}/{currency}"):
        return Fraction(direct, ONE)
    inverse = indices.get(f"{currency}/{asset}")
    return Fraction(ONE, inverse) if inverse else None


def pair_index(base: str, quote: str, currency: str, indices: dict[str, int]) -> int:
    """The base's price in the quote, to the nearest unit; 0 while either has no index."""
    if quote == currency and base in indices:
        return indices[base]
    over, under = worth(base, currency, indices), worth(quote, currency, indices)
    return round(over / under * ONE) if over and under else 0
