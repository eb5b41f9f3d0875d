"""The arithmetic of candles, including taking a cancelled trade back out of them (C-15)."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta, tzinfo
from itertools import islice
from operator import itemgetter
from typing import Final

from kaisho_domain import times
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored

FIXED_INTERVALS: Final = {"10s": 10 * times.SECOND, "1m": times.MINUTE, "5m": 5 * times.MINUTE, "1h": times.HOUR}
DAILY: Final = "1d"
INTERVALS: Final = (*FIXED_INTERVALS, DAILY)

# A trade's id, time, price and quantity. A cancelled one keeps its place, with no quantity.
Print = tuple[int, int, int, int]


@dataclass(frozen=True)
class Periods:
    """Cuts time into intervals. Trading days follow the venue's clocks, so some are 23 or 25 hours long."""

    zone: tzinfo
    day_start_ns: int

    def day(self, time_ns: int) -> date:
        today = times.local(time_ns, self.zone).date()
        return today if time_ns >= times.on_day(today, self.day_start_ns, self.zone) else today - timedelta(days=1)

    def around(self, interval: str, time_ns: int) -> tuple[int, int]:
        if interval == DAILY:
            day = self.day(time_ns)
            start_ns = times.on_day(day, self.day_start_ns, self.zone)
            return start_ns, times.on_day(day + timedelta(days=1), self.day_start_ns, self.zone)
        start_ns = time_ns - time_ns % FIXED_INTERVALS[interval]
        return start_ns, start_ns + FIXED_INTERVALS[interval]


@stored("marketdata.Bar")
@dataclass(slots=True)
class Bar(Stored):
    """A candle. `value` is in fine parts, so that it is rounded once."""

    start_ns: int = 0
    end_ns: int = 0
    open: int = 0
    high: int = 0
    low: int = 0
    close: int = 0
    volume: int = 0
    value: int = 0
    trades: int = 0

    def add(self, price: int, quantity: int, value: int) -> None:
        if not self.trades:
            self.open = self.high = self.low = price
        elif price > self.high:
            self.high = price
        elif price < self.low:
            self.low = price
        self.close = price
        self.volume += quantity
        self.value += value
        self.trades += 1


@stored("marketdata.Bars")
@dataclass(slots=True)
class Bars(Stored):
    """The latest candle of each interval, over some run of trades."""

    latest: dict[str, Bar] = field(default_factory=lambda: {interval: Bar() for interval in INTERVALS})
    # The last price before the latest day.
    previous_close: int = 0

    def add(self, trade: Print, instrument: Instrument, periods: Periods) -> None:
        _, time_ns, price, quantity = trade
        value = instrument.notional(quantity, price)
        for interval, bar in self.latest.items():
            if time_ns >= bar.end_ns:
                if interval == DAILY:
                    self.previous_close = self.close()
                bar = self.latest[interval] = Bar(*periods.around(interval, time_ns))
            bar.add(price, quantity, value)

    def close(self) -> int:
        return self.latest[DAILY].close or self.previous_close


@stored("marketdata.Chart")
@dataclass(slots=True)
class Chart(Stored):
    """One instrument's candles, and what it takes to work any recent one out again."""

    current: Bars = field(default_factory=Bars)
    recent: deque[Print] = field(default_factory=deque)
    # Of the trades before the recent ones.
    older: Bars = field(default_factory=Bars)

    def add(self, trade: Print, instrument: Instrument, periods: Periods) -> None:
        self.current.add(trade, instrument, periods)
        self.recent.append(trade)

    def forget_oldest(self, instrument: Instrument, periods: Periods) -> None:
        trade = self.recent.popleft()
        if trade[3]:
            self.older.add(trade, instrument, periods)

    def cancel(self, trade_id: int) -> int | None:
        """Cancel a recent trade, and return its time. Its candles are stale until they are recomputed."""
        place = bisect_left(self.recent, trade_id, key=itemgetter(0))
        if place == len(self.recent) or self.recent[place][0] != trade_id:
            return None
        _, time_ns, price, _ = self.recent[place]
        self.recent[place] = (trade_id, time_ns, price, 0)
        return time_ns

    def recompute(self, interval: str, start_ns: int, end_ns: int, instrument: Instrument) -> Bar:
        older = self.older.latest[interval]
        bar = replace(older) if older.start_ns == start_ns else Bar(start_ns, end_ns)
        for _, _, price, quantity in self._between(start_ns, end_ns):
            if quantity:
                bar.add(price, quantity, instrument.notional(quantity, price))
        if self.current.latest[interval].start_ns == start_ns:
            self.current.latest[interval] = bar
        elif interval == DAILY:
            self.current.previous_close = self._close_before(self.current.latest[DAILY].start_ns)
        return bar

    def _between(self, start_ns: int, end_ns: int) -> Iterable[Print]:
        first, last = (bisect_left(self.recent, time_ns, key=itemgetter(1)) for time_ns in (start_ns, end_ns))
        return islice(self.recent, first, last)

    def _close_before(self, day_start_ns: int) -> int:
        for _, time_ns, price, quantity in reversed(self.recent):
            if quantity and time_ns < day_start_ns:
                return price
        # A recent trade was cancelled before that day, so the older ones are all before it too.
        return self.older.close()
