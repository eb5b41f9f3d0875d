"""Circuit breakers: the bands that trades must stay inside."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from kaisho_domain import money
from kaisho_domain.events.faults import INSTRUMENT
from kaisho_domain.events.matching import BandChanged, Traded
from kaisho_domain.events.risk import Retired
from kaisho_domain.instruments import BUY
from kaisho_domain.stored import Stored, stored
from kaisho_domain.times import SECOND
from kaisho_matching.market import Market
from kaisho_matching.order_books import OrderBooks
from kaisho_matching.reference_prices import ReferencePrices
from kaisho_rulebook.trading import Breaker
from kaisho_runtime.core import Core


@stored("matching.Memory")
@dataclass(slots=True)
class BreakerState(Stored):
    """What one breaker knows of one instrument."""

    # (time, price, trade id), from the newest trade that is old enough to be the reference.
    trades: deque[tuple[int, int, int]] = field(default_factory=deque)
    # The edge that an auction has moved the reference to (`pinned_until_ns` is then 0), or the last auction's price.
    pinned: int = 0
    pinned_until_ns: int = 0
    waived: bool = False
    published: tuple[int, int] = (0, 0)


@stored("matching.Memories")
@dataclass(slots=True)
class BreakerStates(Stored):
    by_symbol_and_breaker: dict[tuple[str, str], BreakerState] = field(default_factory=dict)


class Band(NamedTuple):
    breaker: Breaker
    reference: int
    low: int
    high: int

    def describe(self, price: int) -> str:
        return (
            f"{money.text(price)} is outside {money.text(self.low)} to {money.text(self.high)}, the band of "
            f"{money.percent_text(self.breaker.width)} either side of {money.text(self.reference)}."
        )


def outside(bands: list[Band], price: int) -> Band | None:
    for band in bands:
        if not band.low <= price <= band.high:
            return band
    return None


def edge(bands: list[Band], side: int) -> int:
    """The furthest price that every band allows an order on this side to reach; 0 with no band."""
    return (
        min((band.high for band in bands), default=0) if side == BUY else max((band.low for band in bands), default=0)
    )


def _brings_inside(market: Market, before: tuple[int, int], after: tuple[int, int]) -> bool:
    """Whether a band has moved onto a best price. To a forced order that waits, that is as good as a new one."""
    return any(
        after[0] <= price <= after[1] and not before[0] <= price <= before[1]
        for price in (market.bids.best_price(), market.asks.best_price())
        if price
    )


class Breakers:
    def __init__(self, core: Core, books: OrderBooks, references: ReferencePrices) -> None:
        self._core, self._books = core, books
        self._references = references
        self._breakers = core.rulebook.breakers
        self._states = core.keep(BreakerStates).by_symbol_and_breaker
        self._ageing = core.timer("band", self._aged)
        self.any = bool(self._breakers)
        if self.any:
            books.on_trade.append(self._remember)

    def _aged(self, symbol: str) -> None:
        if symbol in self._books.markets and not self._core.faults.holds(INSTRUMENT, symbol):
            with self._core.faults.about(INSTRUMENT, symbol):
                self.publish(self._books.markets[symbol])

    def retired(self, retired: Retired) -> None:
        for key in [key for key in self._states if key[0] == retired.symbol]:
            del self._states[key]

    def _each(self, market: Market) -> list[tuple[Breaker, BreakerState]]:
        instrument = market.instrument
        return [
            (breaker, self._state_of(instrument.symbol, name))
            for name, breaker in self._breakers.items()
            if breaker.covers(instrument.product)
        ]

    def _state_of(self, symbol: str, name: str) -> BreakerState:
        if (symbol, name) not in self._states:
            self._states[symbol, name] = BreakerState()
        return self._states[symbol, name]

    def _remember(self, market: Market, traded: Traded) -> None:
        for breaker, state in self._each(market):
            if breaker.reference == "earlier_trade":
                state.trades.append((self._core.now_ns, traded.price, traded.trade_id))

    def forget(self, market: Market, trade_id: int) -> None:
        """A cancelled trade is no reference."""
        for _, state in self._each(market):
            # From the newest, which is the end that many trades are cancelled from.
            for back, trade in enumerate(reversed(state.trades), 1):
                if trade[2] <= trade_id:
                    if trade[2] == trade_id:
                        del state.trades[-back]
                    break

    def waive(self, market: Market, name: str, waived: bool) -> None:
        self._state_of(market.instrument.symbol, name).waived = waived

    def _reference(self, market: Market, breaker: Breaker, state: BreakerState) -> int:
        if breaker.reference == "index":
            return self._references.index(market, breaker.source)
        now_ns, trades = self._core.now_ns, state.trades
        while len(trades) > 1 and trades[1][0] + breaker.lookback <= now_ns:
            trades.popleft()
        if state.pinned and not 0 < state.pinned_until_ns <= now_ns:
            return state.pinned
        return trades[0][1] if trades else 0

    def _band(self, market: Market, breaker: Breaker, state: BreakerState) -> Band | None:
        reference, tick = self._reference(market, breaker, state), market.instrument.tick
        if state.waived or not reference:
            return None
        reach = money.times_down(reference, breaker.width)
        return Band(
            breaker, reference, money.step_up(reference - reach, tick), money.step_down(reference + reach, tick)
        )

    def bands(self, market: Market) -> list[Band]:
        return [band for breaker, state in self._each(market) if (band := self._band(market, breaker, state))]

    def move_reference(self, market: Market, price: int) -> None:
        """An auction's price was outside. Each trade reference that it was outside of moves to its nearer edge."""
        for breaker, state in self._each(market):
            band = self._band(market, breaker, state)
            if band is not None and outside([band], price):
                reach = money.times_down(band.reference, breaker.width)
                state.pinned = band.reference + (reach if price > band.high else -reach)
                state.pinned_until_ns = 0

    def release(self, market: Market, price: int) -> None:
        """An auction has ended, at this price or (0) without a trade."""
        for breaker, state in self._each(market):
            state.pinned, state.pinned_until_ns = price, self._core.now_ns + breaker.lookback

    def publish(self, market: Market) -> None:
        """Emit BandChanged for each band that has moved, and come back within a second of when one next may."""
        symbol, now_ns = market.instrument.symbol, self._core.now_ns
        changes: list[int] = []
        for breaker, state in self._each(market):
            band = self._band(market, breaker, state)
            limits = (band.low, band.high) if band else (0, 0)
            if limits != state.published:
                if market.awaited and _brings_inside(market, state.published, limits):
                    self._books.changed(market)
                state.published = limits
                self._core.emit(BandChanged(symbol, breaker.rule, *limits))
            if len(state.trades) > 1:
                changes.append(state.trades[1][0] + breaker.lookback)
            if state.pinned and state.pinned_until_ns > now_ns:
                changes.append(state.pinned_until_ns)
        if changes:
            self._ageing.set(money.step_up(min(changes), SECOND), symbol)
