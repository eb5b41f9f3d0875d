"""Exact numbers. Every price, quantity and amount is an integer count of 1e-8; every rate is a Fraction."""

import re
from fractions import Fraction
from typing import Final

from kaisho_domain.refusals import Malformed, shown

DECIMALS: Final = 8
ONE: Final = 100_000_000
MAX_WHOLE_DIGITS: Final = 18
RATE_DECIMALS: Final = 12

_POWERS: Final[list[int]] = [10**decimals for decimals in range(DECIMALS + 1)]
# The same few prices and sizes come up again and again. A plain dict is several times quicker than `lru_cache` here.
_REMEMBERED: Final = 1 << 16
_PARSED: Final[dict[str, int]] = {}
_SPELLED: Final[dict[int, str]] = {}
_DECIMAL: Final = re.compile(rf"([+-]?)(?=\.?[0-9])([0-9]{{0,{MAX_WHOLE_DIGITS}}})(?:\.([0-9]{{0,18}}))?")


class TooFine(Malformed):
    """A number that is off every instrument's step."""


def _digits(text: str, what: str) -> tuple[int, int]:
    """A decimal's digits as one integer, and how many of them follow the point."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise Malformed(
            f"The {what} {shown(text)} is not a plain decimal with at most {MAX_WHOLE_DIGITS} digits either side "
            "of the point."
        )
    decimals = (match[3] or "").rstrip("0")
    return int(f"{match[1]}0{match[2]}{decimals}"), len(decimals)


def parse(text: str, what: str = "number") -> int:
    units = _PARSED.get(text)
    if units is None:
        digits, decimals = _digits(text, what)
        if decimals > DECIMALS:
            raise TooFine(f"The {what} {text} has more than {DECIMALS} decimals.")
        if len(_PARSED) >= _REMEMBERED:
            _PARSED.clear()
        units = _PARSED[text] = digits * _POWERS[DECIMALS - decimals]
    return units


def parse_positive(text: str, what: str) -> int:
    units = parse(text, what)
    if units <= 0:
        raise Malformed(f"The {what} must be more than 0, not {text}.")
    return units


def parse_optional(text: str, what: str) -> int:
    """A positive number, or 0 for an empty string."""
    return parse_positive(text, what) if text else 0


def parse_rate(text: str, what: str = "rate") -> Fraction:
    digits, decimals = _digits(text, what)
    return Fraction(digits, 10**decimals)


def _plain(digits: int, decimals: int) -> str:
    padded = str(abs(digits)).rjust(decimals + 1, "0")
    text = (padded[:-decimals] + "." + padded[-decimals:]).rstrip("0").removesuffix(".")
    return "-" + text if digits < 0 else text


def text(units: int) -> str:
    spelled = _SPELLED.get(units)
    if spelled is None:
        if len(_SPELLED) >= _REMEMBERED:
            _SPELLED.clear()
        spelled = _SPELLED[units] = _plain(units, DECIMALS)
    return spelled


def optional_text(units: int) -> str:
    """Empty for 0, which stands for "none" in a price or a limit."""
    return text(units) if units else ""


def rate_text(rate: Fraction) -> str:
    return _plain(round(rate * 10**RATE_DECIMALS), RATE_DECIMALS)


def percent_text(rate: Fraction) -> str:
    return _plain(round(rate * 1_000_000), 4) + "%"


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor) if divisor != 1 else dividend


def times_down(units: int, rate: Fraction) -> int:
    return units * rate.numerator // rate.denominator


def times_up(units: int, rate: Fraction) -> int:
    return -(-units * rate.numerator // rate.denominator)


def share_up(price: int, quantity: int, numerator: int, denominator: int) -> int:
    """A share of price x quantity, rounded up. A whole quantity keeps the product inside a machine word."""
    if quantity % ONE == 0:
        return divide_up(price * (quantity // ONE) * numerator, denominator)
    return divide_up(price * quantity * numerator, ONE * denominator)


def purchase_cost(price: int, quantity: int, fee_rate: Fraction) -> int:
    """What one spot trade costs its buyer, fee included."""
    return share_up(price, quantity, 1, 1) + share_up(price, quantity, fee_rate.numerator, fee_rate.denominator)


def step_down(units: int, step: int) -> int:
    return units // step * step


def step_up(units: int, step: int) -> int:
    return divide_up(units, step) * step
