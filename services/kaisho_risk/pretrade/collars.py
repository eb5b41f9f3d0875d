"""Refusing limit prices that are far from the index, or from its recent mean."""

from collections import deque
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_rulebook.trading import PriceCollar
from kaisho_runtime.core import Core

# The mark's distance from the index is kept in these parts of 1.
_PARTS: Final = 10**18


@stored("risk.RecentMean")
@dataclass(slots=True)
class RecentMean(Stored):
    """A time-weighted mean over a moving window, kept from the moments that the value changes."""

    # (time, value from then on, the integral up to then)
    changes: deque[tuple[int, int, int]] = field(default_factory=deque)

    def _integral(self, change: tuple[int, int, int], time_ns: int) -> int:
        return change[2] + change[1] * (time_ns - change[0])

    def _forget(self, start_ns: int) -> None:
        while len(self.changes) > 1 and self.changes[1][0] <= start_ns:
            self.changes.popleft()

    def set(self, now_ns: int, window_ns: int, value: int) -> None:
        if not self.changes or self.changes[-1][1] != value:
            self.changes.append((now_ns, value, self._integral(self.changes[-1], now_ns) if self.changes else 0))
            self._forget(now_ns - window_ns)

    def mean(self, now_ns: int, window_ns: int) -> Fraction:
        """Over as much of the window as has a value; with none elapsed, the value now."""
        self._forget(now_ns - window_ns)
        first, last = self.changes[0], self.changes[-1]
        start_ns = max(first[0], now_ns - window_ns)
        if start_ns == now_ns:
            return Fraction(last[1])
        return Fraction(self._integral(last, now_ns) - self._integral(first, start_ns), now_ns - start_ns)


@stored("risk.RecentMeans")
@dataclass(slots=True)
class RecentMeans(Stored):
    """By collar and symbol: the index, and the mark's distance from it."""

    means: dict[tuple[str, str], tuple[RecentMean, RecentMean]] = field(default_factory=dict)


class Collars:
    def __init__(self, core: Core, listings: Listings, prices: Prices) -> None:
        self._core, self._listings, self._prices = core, listings, prices
        self._collars = core.rulebook.price_collars
        self._means = core.keep(RecentMeans).means

    def index_moved(self, asset: str) -> None:
        for instrument in self._listings.live.values():
            if asset in (instrument.base, instrument.quote):
                self._record(instrument)

    def valuation_moved(self, symbol: str) -> None:
        if symbol in self._listings.live:
            self._record(self._listings.live[symbol])

    def _record(self, instrument: Instrument) -> None:
        prices, now_ns = self._prices, self._core.now_ns
        for name, collar in self._collars.items():
            keeps_means = collar.from_mean is not None or collar.over_premium is not None
            if keeps_means and collar.covers(instrument.product) and (index := prices.index(instrument)):
                indices, premiums = self._means.setdefault((name, instrument.symbol), (RecentMean(), RecentMean()))
                indices.set(now_ns, collar.window, index)
                premiums.set(
                    now_ns, collar.window, abs(prices.marks.get(instrument.symbol, index) - index) * _PARTS // index
                )

    def delisted(self, instrument: Instrument) -> None:
        for name in self._collars:
            self._means.pop((name, instrument.symbol), None)

    def check_order(self, account: Account, instrument: Instrument, order: Order, price: int, _: int) -> Refusal | None:
        index = self._prices.index(instrument)
        for name, collar in self._collars.items():
            if not collar.covers(instrument.product):
                continue
            if not index and collar.needs_index:
                return Refusal(collar.rule, f"{instrument.base} has no index yet to judge the order's price by.")
            if index and price and (fault := self._fault(name, collar, instrument, price, index)):
                return Refusal(collar.rule, f"The price {money.text(price)} is {fault}.")
        return None

    def _fault(self, name: str, collar: PriceCollar, instrument: Instrument, price: int, index: int) -> str:
        distance = Fraction(abs(price - index), index)
        far = f"{money.percent_text(distance)} from the index of {money.text(index)}; the limit is under"
        if distance >= collar.from_index:
            return f"{far} {money.percent_text(collar.from_index)}"
        means, now_ns = self._means.get((name, instrument.symbol)), self._core.now_ns
        if collar.from_mean is not None:
            mean = means[0].mean(now_ns, collar.window) if means else Fraction(index)
            if abs(price - mean) >= collar.from_mean * mean:
                return (
                    f"{money.percent_text(collar.from_mean)} or more from the index's recent mean of "
                    f"{money.text(round(mean))}"
                )
        if collar.over_premium is not None:
            allowed = collar.over_premium + (means[1].mean(now_ns, collar.window) / _PARTS if means else 0)
            if distance >= allowed:
                return f"{far} {money.percent_text(allowed)}, going by the mark's recent distance"
        return ""
