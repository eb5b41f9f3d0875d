"""The prices that triggers and breakers look at."""

from dataclasses import dataclass, field

from kaisho_domain.events.instructions import Reference
from kaisho_domain.events.risk import Retired
from kaisho_domain.indices import pair_index
from kaisho_domain.stored import Stored, stored
from kaisho_matching.market import Market
from kaisho_runtime.core import Core


@stored("matching.KnownPrices")
@dataclass(slots=True)
class KnownPrices(Stored):
    indices: dict[str, int] = field(default_factory=dict)
    marks: dict[str, int] = field(default_factory=dict)
    sources: dict[tuple[str, str], int] = field(default_factory=dict)


class ReferencePrices:
    """Each price is 0 until there is one."""

    def __init__(self, core: Core) -> None:
        self._currency = core.rulebook.currency
        self._mark_rules = core.rulebook.mark
        self._known = core.keep(KnownPrices)

    def learn(self, reference: Reference) -> None:
        if reference.kind == "index":
            self._known.indices[reference.name] = reference.price
        elif reference.kind == "mark":
            self._known.marks[reference.name] = reference.price
        else:
            self._known.sources[reference.name, reference.source] = reference.price

    def retired(self, retired: Retired) -> None:
        self._known.marks.pop(retired.symbol, None)

    def index(self, market: Market, source: str | None = None) -> int:
        instrument = market.instrument
        preferred = self._known.sources.get((instrument.base, source)) if source else None
        return preferred or pair_index(instrument.base, instrument.quote, self._currency, self._known.indices)

    def mark(self, market: Market) -> int:
        """Funding's mark. Spot's is the median of last, bid and ask; lacking any, the index or the last."""
        mark = self._known.marks.get(market.instrument.symbol)
        if mark is not None:
            return mark
        return self.market_price(market)

    def market_price(self, market: Market) -> int:
        prices = sorted((market.last, market.bids.best_price(), market.asks.best_price()))
        return prices[1] if prices[0] else self.index(market) or market.last

    def mark_follows_trades(self, market: Market) -> bool:
        """Whether the mark is, or will be once funding has heard of the book, the market price."""
        rules, instrument = self._mark_rules, market.instrument
        median = rules is not None and rules.smoothing is None and rules.covers(instrument.product)
        return instrument.symbol not in self._known.marks or (median and instrument.kind != "option")

    def named(self, market: Market, reference: str) -> int:
        return market.last if reference == "last" else self.mark(market) if reference == "mark" else self.index(market)
