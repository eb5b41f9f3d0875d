"""The arithmetic of candles, including taking a cancelled trade back out of them (C-15)."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, MutableSequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta, tzinfo
from itertools import islice
from operator import itemgetter
from typing import Final

from kaisho_domain import times
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.bundles import Bundle, bundle_of

FIXED_INTERVALS: Final = {"10s": 10 * times.SECOND, "1m": times.MINUTE, "5m": 5 * times.MINUTE, "1h": times.HOUR}
DAILY: Final = "1d"
INTERVALS: Final = (*FIXED_INTERVALS, DAILY)
_RUN_SIZE: Final = 256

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

    def join(self, later: "Bar") -> None:
        if later.trades:
            self.open, self.low = self.open or later.open, min(self.low or later.low, later.low)
            self.high, self.close = max(self.high, later.high), later.close
            self.volume += later.volume
            self.value += later.value
            self.trades += later.trades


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
            (bar if time_ns < bar.end_ns else self._begin(interval, time_ns, periods)).add(price, quantity, value)

    def join(self, run: Bar, periods: Periods) -> None:
        """Add trades that are all in one candle of every interval."""
        for interval, bar in self.latest.items():
            (bar if run.start_ns < bar.end_ns else self._begin(interval, run.start_ns, periods)).join(run)

    def _begin(self, interval: str, time_ns: int, periods: Periods) -> Bar:
        if interval == DAILY:
            self.previous_close = self.close()
        bar = self.latest[interval] = Bar(*periods.around(interval, time_ns))
        return bar

    def close(self) -> int:
        return self.latest[DAILY].close or self.previous_close


@stored("marketdata.Run")
@dataclass(slots=True)
class Run(Stored):
    """Trades that are all in one candle of every interval. The bar begins at the first of them."""

    bar: Bar
    last_id: int
    trades: Bundle


@stored("marketdata.Chart")
@dataclass(slots=True)
class Chart(Stored):
    """One instrument's candles, and what it takes to work any recent one out again."""

    current: Bars = field(default_factory=Bars)
    recent: deque[Print] = field(default_factory=deque)
    # Of the trades that are forgotten.
    older: Bars = field(default_factory=Bars)
    # Between those and the recent ones are the trades that are kept for the period of review.
    runs: deque[Run] = field(default_factory=deque)
    # How many of the last run's trades went into it before their turn to leave the recent ones.
    taken_early: int = 0

    def add(self, trade: Print, instrument: Instrument, periods: Periods) -> None:
        self.current.add(trade, instrument, periods)
        self.recent.append(trade)

    def forget_oldest(self, instrument: Instrument, periods: Periods, keep_after_ns: int) -> int:
        """Take the oldest trades out of the recent ones, and return how many. Those after an instant stay in a run."""
        time_ns = self.recent[0][1]
        while self.runs and self.runs[0].bar.end_ns <= keep_after_ns:
            if (run := self.runs.popleft().bar).trades:
                self.older.join(run, periods)
        if time_ns <= keep_after_ns and not self.runs:
            if (trade := self.recent.popleft())[3]:
                self.older.add(trade, instrument, periods)
            return 1
        end_ns = min(periods.around(interval, time_ns)[1] for interval in INTERVALS)
        trades: list[Print] = []
        while self.recent and self.recent[0][1] < end_ns and len(trades) < _RUN_SIZE:
            trades.append(self.recent.popleft())
        self.runs.append(_run_of(trades, end_ns, instrument))
        return len(trades)

    def cancel(self, trade_id: int, instrument: Instrument) -> int | None:
        """Cancel a remembered trade, and return its time. Its candles are stale until they are recomputed."""
        place = bisect_left(self.runs, trade_id, key=_last_id)
        if place == len(self.runs):
            return _cancel(self.recent, trade_id)
        trades = self.runs[place].trades.values()
        time_ns = _cancel(trades, trade_id)
        self.runs[place] = _run_of(trades, self.runs[place].bar.end_ns, instrument)
        return time_ns

    def recompute(self, interval: str, start_ns: int, end_ns: int, instrument: Instrument) -> Bar:
        older = self.older.latest[interval]
        bar = replace(older) if older.start_ns == start_ns else Bar(start_ns, end_ns)
        for run in islice(self.runs, *(bisect_left(self.runs, each, key=_start) for each in (start_ns, end_ns))):
            bar.join(run.bar)
        first, last = (bisect_left(self.recent, time_ns, key=itemgetter(1)) for time_ns in (start_ns, end_ns))
        _add_all(bar, islice(self.recent, first, last), instrument)
        if self.current.latest[interval].start_ns == start_ns:
            self.current.latest[interval] = bar
        elif interval == DAILY:
            self.current.previous_close = self._close_before(self.current.latest[DAILY].start_ns)
        return bar

    def _close_before(self, day_start_ns: int) -> int:
        for _, time_ns, price, quantity in reversed(self.recent):
            if quantity and time_ns < day_start_ns:
                return price
        for run in reversed(self.runs):
            if run.bar.trades and run.bar.start_ns < day_start_ns:
                return run.bar.close
        # A remembered trade was cancelled before that day, so the older ones are all before it too.
        return self.older.close()


def _cancel(trades: MutableSequence[Print], trade_id: int) -> int | None:
    place = bisect_left(trades, trade_id, key=itemgetter(0))
    if place == len(trades) or trades[place][0] != trade_id:
        return None
    _, time_ns, price, _ = trades[place]
    trades[place] = (trade_id, time_ns, price, 0)
    return time_ns


def _add_all(bar: Bar, trades: Iterable[Print], instrument: Instrument) -> None:
    for _, _, price, quantity in trades:
        if quantity:
            bar.add(price, quantity, instrument.notional(quantity, price))


def _run_of(trades: list[Print], end_ns: int, instrument: Instrument) -> Run:
    bar = Bar(trades[0][1], end_ns)
    _add_all(bar, trades, instrument)
    return Run(bar, trades[-1][0], bundle_of(trades))


def _last_id(run: Run) -> int:
    return run.last_id


def _start(run: Run) -> int:
    return run.bar.start_ns
