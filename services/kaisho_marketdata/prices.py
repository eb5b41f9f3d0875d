"""Each instrument's index, mark and funding rates, as the funding service last gave them."""

from dataclasses import dataclass, field

from kaisho.v1.feed_pb2 import MarketPrices
from kaisho_domain import money
from kaisho_domain.events.funding import FinalPrice, FundingEstimated, FundingFixed, IndexChanged, MarkChanged
from kaisho_domain.events.risk import Delisted, Listed
from kaisho_domain.indices import pair_index
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_marketdata.listings import Listings
from kaisho_marketdata.publisher import Publisher
from kaisho_runtime.core import Core


@stored("marketdata.Reference")
@dataclass(slots=True)
class ReferencePrices(Stored):
    index: int = 0
    mark: int = 0
    funding_rate: str = ""
    funding_ns: int = 0
    next_funding_rate: str = ""
    next_fixing_ns: int = 0
    final_price: str = ""


@stored("marketdata.PriceBoard")
@dataclass(slots=True)
class PricesState(Stored):
    indices: dict[str, int] = field(default_factory=dict)
    by_symbol: dict[str, ReferencePrices] = field(default_factory=dict)


class Prices:
    def __init__(self, core: Core, publisher: Publisher, listings: Listings) -> None:
        self._core = core
        self._publisher = publisher
        self._listings = listings.by_symbol
        self._state = core.keep(PricesState)
        self._changed_ns: dict[str, int] = {}
        # The instruments whose index moves with an asset's, so that a price visits no others.
        self._priced_by: dict[str, dict[str, Instrument]] = {}
        for listing in self._listings.values():
            if not listing.delisted:
                self._follow(listing.instrument)
        core.on(Listed, self._listed)
        core.on(Delisted, self._delisted)
        core.on(IndexChanged, self._index_changed)
        core.on(MarkChanged, self._mark_changed)
        core.on(FundingFixed, self._funding_fixed)
        core.on(FundingEstimated, self._funding_estimated)
        core.on(FinalPrice, self._final_price)
        core.at_step_end("publish_prices", self._publish)

    def message(self, symbol: str) -> MarketPrices:
        reference = self._state.by_symbol.get(symbol) or ReferencePrices()
        return MarketPrices(
            index=money.optional_text(reference.index),
            mark=money.optional_text(reference.mark),
            funding_rate=reference.funding_rate,
            funding_time_ns=reference.funding_ns,
            next_funding_rate=reference.next_funding_rate,
            next_fixing_time_ns=reference.next_fixing_ns,
            final_price=reference.final_price,
        )

    def _changing(self, symbol: str) -> ReferencePrices:
        self._changed_ns[symbol] = self._core.event_ns
        if symbol not in self._state.by_symbol:
            self._state.by_symbol[symbol] = ReferencePrices()
        return self._state.by_symbol[symbol]

    def retired(self, symbol: str) -> None:
        self._state.by_symbol.pop(symbol, None)

    def _follow(self, instrument: Instrument) -> None:
        for asset in (instrument.base, instrument.quote):
            if asset != self._core.rulebook.currency:
                self._priced_by.setdefault(asset, {})[instrument.symbol] = instrument

    def _listed(self, event: Listed) -> None:
        self._follow(event.instrument)
        self._reprice(event.instrument)

    def _delisted(self, event: Delisted) -> None:
        instrument = self._listings[event.symbol].instrument
        for asset in (instrument.base, instrument.quote):
            self._priced_by.get(asset, {}).pop(event.symbol, None)

    def _index_changed(self, event: IndexChanged) -> None:
        self._state.indices[event.asset] = event.price
        assets = dict.fromkeys([event.asset, *event.asset.split("/")])
        symbols = {symbol for asset in assets for symbol in self._priced_by.get(asset, ())}
        # Sorted, since the order in which they were followed is not restored from a snapshot.
        for symbol in sorted(symbols):
            self._reprice(self._listings[symbol].instrument)

    def _reprice(self, instrument: Instrument) -> None:
        index = pair_index(instrument.base, instrument.quote, self._core.rulebook.currency, self._state.indices)
        before = self._state.by_symbol.get(instrument.symbol)
        if index != (before.index if before else 0):
            self._changing(instrument.symbol).index = index

    def _mark_changed(self, event: MarkChanged) -> None:
        self._changing(event.symbol).mark = event.price

    def _funding_fixed(self, event: FundingFixed) -> None:
        reference = self._changing(event.symbol)
        reference.funding_rate, reference.funding_ns = money.rate_text(event.rate), event.due_ns
        if reference.next_fixing_ns <= self._core.event_ns:
            reference.next_funding_rate, reference.next_fixing_ns = "", 0

    def _funding_estimated(self, event: FundingEstimated) -> None:
        reference = self._changing(event.symbol)
        reference.next_funding_rate, reference.next_fixing_ns = money.rate_text(event.rate), event.fixing_ns

    def _final_price(self, event: FinalPrice) -> None:
        if event.price is not None:
            self._changing(event.symbol).final_price = money.text(event.price)

    def _publish(self) -> None:
        for symbol, time_ns in self._changed_ns.items():
            self._publisher.publish("prices", symbol, time_ns, self.message(symbol))
        self._changed_ns.clear()
