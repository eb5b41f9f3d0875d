"""How orders in different instruments on one underlying compare."""

from kaisho_domain.instruments import Instrument
from kaisho_domain.money import ONE


def underlying_of(instrument: Instrument) -> str:
    return instrument.base or instrument.symbol


def direction(instrument: Instrument, side: int) -> int:
    """The side of the underlying that an order amounts to. Whoever buys a put gains when the underlying falls."""
    return -side if instrument.right == "put" else side


def in_underlying(instrument: Instrument, quantity: int, price: int) -> int:
    """An inverse contract is counted in the quote currency, and every other in the underlying itself."""
    return quantity * ONE // max(1, price) if instrument.kind == "inverse" else quantity
