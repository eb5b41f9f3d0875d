"""The prices and market states that risk has heard of. A price is 0 until there is one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho_domain import indices
from kaisho_domain.events.funding import IndexChanged, MarkChanged, SourcePrice
from kaisho_domain.events.instructions import Reference
from kaisho_domain.events.matching import Quote, StateChanged
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core


@stored("risk.Prices")
@dataclass(slots=True)
class Prices(Stored):
    currency: str = ""
    indices: dict[str, int] = field(default_factory=dict)
    marks: dict[str, int] = field(default_factory=dict)
    lasts: dict[str, int] = field(default_factory=dict)
    quotes: dict[str, Quote] = field(default_factory=dict)
    states: dict[str, StateChanged] = field(default_factory=dict)

    def index(self, instrument: Instrument) -> int:
        return indices.pair_index(instrument.base, instrument.quote, self.currency, self.indices)

    def worth(self, asset: str) -> Fraction | None:
        """One of an asset, in the venue's currency."""
        return indices.worth(asset, self.currency, self.indices)

    def valuation(self, instrument: Instrument) -> int:
        """What positions are valued at: the mark, else the last trade, else (but not for an option) the index."""
        price = self.marks.get(instrument.symbol) or self.lasts.get(instrument.symbol, 0)
        return price or (self.index(instrument) if instrument.kind != "option" else 0)

    def best(self, symbol: str, side: int) -> int:
        """A derivative's best bid or ask."""
        quote = self.quotes.get(symbol)
        return 0 if quote is None else quote.bid if side == BUY else quote.ask

    def state(self, symbol: str) -> str:
        changed = self.states.get(symbol)
        return changed.state if changed is not None else "closed"


class PriceFeed:
    """Keeps Prices current, and passes on to matching those that its triggers and breakers look at."""

    def __init__(self, core: Core) -> None:
        rulebook = core.rulebook
        self.prices = core.keep(Prices)
        self.prices.currency = rulebook.currency
        # Told the asset whose index moved, or the symbol whose valuation may have.
        self.on_index: Final[list[Callable[[str], None]]] = []
        self.on_valuation: Final[list[Callable[[str], None]]] = []
        self._emit = core.emit
        core.on(IndexChanged, self._index)
        core.on(MarkChanged, self._mark)
        core.on(SourcePrice, lambda each: core.emit(Reference("source", each.asset, each.price, each.source)))
        core.on(Quote, self._quote)

    def _index(self, changed: IndexChanged) -> None:
        self.prices.indices[changed.asset] = changed.price
        self._emit(Reference("index", changed.asset, changed.price))
        for asset in changed.asset.split("/"):
            for listener in self.on_index:
                listener(asset)

    def _mark(self, changed: MarkChanged) -> None:
        self.prices.marks[changed.symbol] = changed.price
        self._emit(Reference("mark", changed.symbol, changed.price))
        for listener in self.on_valuation:
            listener(changed.symbol)

    def traded(self, symbol: str, price: int) -> None:
        moved = self.prices.lasts.get(symbol) != price
        self.prices.lasts[symbol] = price
        if moved and symbol not in self.prices.marks:
            for listener in self.on_valuation:
                listener(symbol)

    def _quote(self, quote: Quote) -> None:
        self.prices.quotes[quote.symbol] = quote

    def state_changed(self, changed: StateChanged) -> None:
        self.prices.states[changed.symbol] = changed
