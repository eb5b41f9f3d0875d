"""Each instrument's state, with its auction's indicative price (C-13) and its breakers' bands."""

from dataclasses import dataclass, field

from kaisho.v1.feed_pb2 import MarketStatus, PriceBand
from kaisho_domain import money, wire
from kaisho_domain.events.matching import BandChanged, Indicative, StateChanged
from kaisho_domain.stored import Stored, stored
from kaisho_marketdata.publisher import Publisher
from kaisho_runtime.core import Core


@stored("marketdata.Status", wording="reason")
@dataclass(slots=True)
class Status(Stored):
    # Closed, until matching has heard of the listing.
    state: str = "closed"
    rule: str = ""
    reason: str = ""
    until_ns: int = 0
    indicative_price: int = 0
    indicative_quantity: int = 0
    bands: dict[str, tuple[int, int]] = field(default_factory=dict)


@stored("marketdata.StatusBoard")
@dataclass(slots=True)
class StatusesState(Stored):
    by_symbol: dict[str, Status] = field(default_factory=dict)


class Statuses:
    def __init__(self, core: Core, publisher: Publisher) -> None:
        self._core = core
        self._publisher = publisher
        self._by_symbol = core.keep(StatusesState).by_symbol
        self._changed_ns: dict[str, int] = {}
        core.on(StateChanged, self._state_changed)
        core.on(Indicative, self._indicative)
        core.on(BandChanged, self._band_changed)
        core.at_step_end("publish_statuses", self._publish_changed)

    def message(self, symbol: str) -> MarketStatus:
        status = self._by_symbol.get(symbol) or Status()
        return MarketStatus(
            state=wire.MARKET_STATE.number[status.state],
            rule=status.rule,
            reason=status.reason,
            until_time_ns=status.until_ns,
            indicative_price=money.optional_text(status.indicative_price),
            indicative_quantity=money.optional_text(status.indicative_quantity),
            bands=[
                PriceBand(rule=rule, low=money.text(low), high=money.text(high))
                for rule, (low, high) in sorted(status.bands.items())
            ],
        )

    def retired(self, symbol: str) -> None:
        self._by_symbol.pop(symbol, None)

    def _changing(self, symbol: str) -> Status:
        self._changed_ns[symbol] = self._core.event_ns
        if symbol not in self._by_symbol:
            self._by_symbol[symbol] = Status()
        return self._by_symbol[symbol]

    def _state_changed(self, event: StateChanged) -> None:
        status = self._changing(event.symbol)
        status.state, status.rule, status.reason = event.state, event.rule, event.reason
        status.until_ns = event.until_ns
        if event.state != "auction":
            status.indicative_price = status.indicative_quantity = 0
        # At once, or a halt that began and ended within one step would never be heard of.
        self._publish(event.symbol)

    def _indicative(self, event: Indicative) -> None:
        status = self._changing(event.symbol)
        status.indicative_price = event.price if event.quantity else 0
        status.indicative_quantity = event.quantity

    def _band_changed(self, event: BandChanged) -> None:
        bands = self._changing(event.symbol).bands
        if event.high:
            bands[event.rule] = (event.low, event.high)
        else:
            bands.pop(event.rule, None)

    def _publish_changed(self) -> None:
        for symbol in list(self._changed_ns):
            self._publish(symbol)

    def _publish(self, symbol: str) -> None:
        self._publisher.publish("status", symbol, self._changed_ns.pop(symbol), self.message(symbol))
