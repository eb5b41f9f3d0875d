"""What is listed, and the operator's announcements."""

from dataclasses import dataclass, field

from kaisho.v1 import types_pb2
from kaisho.v1.feed_pb2 import MarketListing, PublicAnnouncement
from kaisho_domain import wire
from kaisho_domain.events.risk import Announcement, Delisted, Listed
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_marketdata.publisher import Publisher
from kaisho_runtime.core import Core


@stored("marketdata.Listing")
@dataclass(slots=True)
class Listing(Stored):
    instrument: Instrument
    # Its place in the order of first listing.
    number: int
    delisted: bool = False

    def message(self) -> types_pb2.Instrument:
        return wire.instrument_message(self.instrument, self.delisted)


@stored("marketdata.Register")
@dataclass(slots=True)
class ListingsState(Stored):
    listings: dict[str, Listing] = field(default_factory=dict)
    # How many more there have been.
    retired: int = 0


class Listings:
    def __init__(self, core: Core, publisher: Publisher) -> None:
        self._core = core
        self._publisher = publisher
        self._state = core.keep(ListingsState)
        self.by_symbol = self._state.listings
        core.on(Listed, self._listed)
        core.on(Delisted, self._delisted)
        core.on(Announcement, self._announced)

    def known(self, symbol: str) -> Listing:
        if symbol not in self.by_symbol:
            raise Unknown(f"There is no instrument {shown(symbol)}.")
        return self.by_symbol[symbol]

    def retired(self, symbol: str) -> None:
        self._state.retired += self.by_symbol.pop(symbol, None) is not None

    def _listed(self, event: Listed) -> None:
        symbol = event.instrument.symbol
        before = self.by_symbol.get(symbol)
        number = before.number if before else len(self.by_symbol) + self._state.retired
        self.by_symbol[symbol] = Listing(event.instrument, number)
        if self.by_symbol[symbol] != before:
            self._publish(symbol)

    def _delisted(self, event: Delisted) -> None:
        self.by_symbol[event.symbol].delisted = True
        self._publish(event.symbol)

    def _publish(self, symbol: str) -> None:
        message = MarketListing(instrument=self.by_symbol[symbol].message())
        self._publisher.publish("listing", symbol, self._core.event_ns, message)

    def _announced(self, event: Announcement) -> None:
        message = PublicAnnouncement(
            kind=event.kind, rule=event.rule, text=event.text, start_time_ns=event.start_ns, end_time_ns=event.end_ns
        )
        self._publisher.publish("announcements", event.symbol, self._core.event_ns, message)
