"""Black's 1976 formula, in decimal arithmetic, which gives the same digits on every machine."""

from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Final

_CONTEXT: Final = Context(prec=34, rounding=ROUND_HALF_EVEN)
_ROOT_TWO_PI: Final = Decimal("2.506628274631000502415765284811045")
# Less than 1e-23 of the distribution lies beyond.
_TAIL: Final = 10


def in_the_money(right: str, forward: int, strike: int) -> int:
    return max(0, forward - strike if right == "call" else strike - forward)


def option_value(right: str, forward: int, strike: int, volatility: Fraction, years: Fraction) -> int:
    """Undiscounted, to the nearest unit."""
    variance = volatility * volatility * years
    if variance <= 0 or not forward or not strike:
        return in_the_money(right, forward, strike)
    with localcontext(_CONTEXT):
        deviation = (Decimal(variance.numerator) / variance.denominator).sqrt()
        upper = (Decimal(forward) / strike).ln() / deviation + deviation / 2
        call = round(forward * _normal_below(upper) - strike * _normal_below(upper - deviation))
    return max(call if right == "call" else call - forward + strike, in_the_money(right, forward, strike))


def _normal_below(point: Decimal) -> Decimal:
    """One half, plus the density times x + x^3/3 + x^5/(3*5) + ... No term cancels another."""
    if abs(point) > _TAIL:
        return Decimal(point > 0)
    square = point * point
    total, term, odd = Decimal(0), point, 1
    while total + term != total:
        total += term
        odd += 2
        term = term * square / odd
    return Decimal("0.5") + total * (-square / 2).exp() / _ROOT_TWO_PI
