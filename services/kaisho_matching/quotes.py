"""What is published once a step has changed a book: its quote, its bands, and an auction's indicative price."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho_domain.events.matching import Indicative, Quote
from kaisho_domain.events.risk import Retired
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_matching import auction
from kaisho_matching.book import Side
from kaisho_matching.breakers import Breakers
from kaisho_matching.market import Market
from kaisho_runtime.core import Core


@stored("matching.Said")
@dataclass(slots=True)
class PublishedQuotes(Stored):
    quotes: dict[str, Quote] = field(default_factory=dict)
    indicatives: dict[str, Indicative] = field(default_factory=dict)


class Quotes:
    def __init__(self, core: Core, breakers: Breakers) -> None:
        self._emit = core.emit
        self._breakers = breakers
        self._published = core.keep(PublishedQuotes)

    def retired(self, retired: Retired) -> None:
        self._published.quotes.pop(retired.symbol, None)
        self._published.indicatives.pop(retired.symbol, None)

    def publish(self, market: Market) -> None:
        instrument = market.instrument
        symbol = instrument.symbol
        if instrument.kind != "spot":
            bids, asks = market.bids, market.asks
            quote = Quote(
                symbol,
                bids.best_price(),
                asks.best_price(),
                market.last,
                impact(instrument, bids),
                impact(instrument, asks),
            )
            if quote != self._published.quotes.get(symbol):
                self._published.quotes[symbol] = quote
                self._emit(quote)
        if market.state == "auction":
            indicative = Indicative(symbol, *auction.uncrossing(market))
            if indicative != self._published.indicatives.get(symbol):
                self._published.indicatives[symbol] = indicative
                self._emit(indicative)
        else:
            self._published.indicatives.pop(symbol, None)
        if self._breakers.any:
            self._breakers.publish(market)


def impact(instrument: Instrument, side: Side) -> Fraction | None:
    """The average price of trading exactly the impact quantity against a side; harmonic for an inverse contract."""
    wanted = left = instrument.impact_quantity
    fills: list[tuple[int, int]] = []
    for level in side.levels():
        if left == 0:
            break
        fills.append((level.price, min(left, level.quantity)))
        left -= fills[-1][1]
    if left or not wanted:
        return None
    if instrument.kind == "inverse":
        return wanted / sum((Fraction(quantity, price) for price, quantity in fills), Fraction(0))
    return Fraction(sum(price * quantity for price, quantity in fills), wanted)
