"""Trades and corrections (C-15), and what sums them up: candles, tickers and the daily report."""

from collections import deque
from dataclasses import dataclass, field

from kaisho.v1.feed_pb2 import Candle, Candles, PublicTrade, PublicTrades, Ticker
from kaisho.v1.market_data_pb2 import DailyReport
from kaisho_domain import times, wire
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.instruments import money_down
from kaisho_domain.money import optional_text, text
from kaisho_domain.stored import Stored, stored
from kaisho_marketdata.candles import DAILY, INTERVALS, Bar, Chart, Periods
from kaisho_marketdata.listings import Listings
from kaisho_marketdata.publisher import Publisher, batches
from kaisho_runtime.core import Core
from kaisho_runtime.review_period import review_period_ns

# How many of the venue's latest trades can still be taken out of their candles, besides those within the period
# of review: as many as any rulebook lets be cancelled.
REMEMBERED_TRADES = 250_000  # Not Final: compiled, it could not then be lowered by a test.


@stored("marketdata.Charts")
@dataclass(slots=True)
class Charts(Stored):
    by_symbol: dict[str, Chart] = field(default_factory=dict)
    last: dict[str, int] = field(default_factory=dict)
    # The instrument of each remembered trade, oldest first.
    arrivals: deque[str] = field(default_factory=deque)


@stored("marketdata.DayReported")
@dataclass(slots=True)
class DayReported(Stored):
    """A line of the daily report is new or has changed. `number` is its instrument's."""

    number: int
    report: DailyReport


class _PendingUpdate:
    """What will be published for one instrument at the end of this step."""

    def __init__(self) -> None:
        self.time_ns = 0
        self.trades: list[PublicTrade] = []
        # By interval and start. A stale one has lost a trade, and only its end is kept.
        self.bars: dict[tuple[str, int], Bar] = {}
        self.stale: dict[tuple[str, int], int] = {}
        self.ticker_changed = False


class TradePublisher:
    def __init__(self, core: Core, publisher: Publisher, listings: Listings) -> None:
        self._core = core
        self._publisher = publisher
        self._listings = listings.by_symbol
        self._charts = core.keep(Charts)
        self._periods = Periods(core.rulebook.zone, core.rulebook.day_start)
        self._review_ns = review_period_ns(core)
        self._pending: dict[str, _PendingUpdate] = {}
        core.on(Traded, self._traded)
        core.on(TradeCancelled, self._cancelled)
        core.at_step_end("publish_trades", self._publish)

    def last(self, symbol: str) -> int:
        return self._charts.last.get(symbol, 0)

    def ticker(self, symbol: str, time_ns: int) -> Ticker:
        """No message marks a new day, so a day with no trade yet is worked out when it is asked for."""
        bar, previous_close = Bar(), 0
        if chart := self._charts.by_symbol.get(symbol):
            bar, previous_close = chart.current.latest[DAILY], chart.current.previous_close
            if time_ns >= bar.end_ns:
                bar, previous_close = Bar(), chart.current.close()
        return Ticker(
            last=optional_text(self.last(symbol)),
            date=self._periods.day(time_ns).isoformat(),
            open=optional_text(bar.open),
            high=optional_text(bar.high),
            low=optional_text(bar.low),
            volume=text(bar.volume),
            value=text(money_down(bar.value)),
            trades=bar.trades,
            previous_close=optional_text(previous_close),
        )

    def _add_trade(self, trade: Traded, made_ns: int) -> _PendingUpdate:
        if trade.symbol not in self._pending:
            self._pending[trade.symbol] = _PendingUpdate()
        update = self._pending[trade.symbol]
        update.time_ns = self._core.event_ns
        update.ticker_changed |= trade.on_book
        update.trades.append(
            PublicTrade(
                trade_id=trade.trade_id,
                time_ns=made_ns,
                price=text(trade.price),
                quantity=text(trade.quantity),
                aggressor=wire.SIDE[trade.aggressor],
                kind=wire.TRADE_KIND.number[trade.kind],
            )
        )
        return update

    def _traded(self, trade: Traded) -> None:
        update = self._add_trade(trade, self._core.event_ns)
        if not trade.on_book:
            return
        charts, symbol = self._charts, trade.symbol
        if symbol not in charts.by_symbol:
            charts.by_symbol[symbol] = Chart()
        chart = charts.by_symbol[symbol]
        instrument = self._listings[symbol].instrument
        chart.add((trade.trade_id, update.time_ns, trade.price, trade.quantity), instrument, self._periods)
        for interval, bar in chart.current.latest.items():
            update.bars[interval, bar.start_ns] = bar
        charts.last[symbol] = trade.price
        charts.arrivals.append(instrument.symbol)

    def _cancelled(self, event: TradeCancelled) -> None:
        trade = event.trade
        update = self._add_trade(trade, event.time_ns)
        # The operator's reason is for the two parties, and may name them.
        update.trades[-1].cancel_time_ns, update.trades[-1].cancel_rule = update.time_ns, event.rule
        if not trade.on_book:
            return
        self._charts.last[trade.symbol] = event.last
        made_ns = self._charts.by_symbol[trade.symbol].cancel(trade.trade_id, self._listings[trade.symbol].instrument)
        if made_ns is not None:
            for interval in INTERVALS:
                start_ns, end_ns = self._periods.around(interval, made_ns)
                update.stale[interval, start_ns] = end_ns

    def _publish(self) -> None:
        for symbol, update in self._pending.items():
            for trades, _ in batches(update.trades):
                self._publisher.publish("trades", symbol, update.time_ns, PublicTrades(trades=trades))
            if update.ticker_changed:
                self._publish_candles(symbol, update)
                self._publisher.publish("ticker", symbol, update.time_ns, self.ticker(symbol, update.time_ns))
        self._pending.clear()
        # Only now, since the candles just recomputed needed their trades.
        while len(self._charts.arrivals) > REMEMBERED_TRADES:
            self._forget_oldest(self._charts.arrivals.popleft())

    def _forget_oldest(self, symbol: str) -> None:
        chart, instrument = self._charts.by_symbol[symbol], self._listings[symbol].instrument
        if not chart.taken_early:
            keep_after_ns = self._core.now_ns - self._review_ns if self._review_ns else times.LAST_INSTANT
            chart.taken_early = chart.forget_oldest(instrument, self._periods, keep_after_ns)
        chart.taken_early -= 1

    def _publish_candles(self, symbol: str, update: _PendingUpdate) -> None:
        listing, chart = self._listings[symbol], self._charts.by_symbol[symbol]
        for (interval, start_ns), end_ns in update.stale.items():
            update.bars[interval, start_ns] = chart.recompute(interval, start_ns, end_ns, listing.instrument)
        candles = [_candle(interval, bar) for (interval, _), bar in update.bars.items()]
        for some, _ in batches(candles):
            self._publisher.publish("candles", symbol, update.time_ns, Candles(candles=some))
        for candle in candles:
            if candle.interval == DAILY:
                self._core.emit(DayReported(listing.number, self._report(symbol, candle)))

    def _report(self, symbol: str, day: Candle) -> DailyReport:
        return DailyReport(
            date=self._periods.day(day.start_time_ns).isoformat(),
            symbol=symbol,
            name=self._listings[symbol].instrument.name,
            open=day.open,
            high=day.high,
            low=day.low,
            close=day.close,
            volume=day.volume,
            value=day.value,
            trades=day.trades,
        )


def _candle(interval: str, bar: Bar) -> Candle:
    return Candle(
        interval=interval,
        start_time_ns=bar.start_ns,
        open=optional_text(bar.open),
        high=optional_text(bar.high),
        low=optional_text(bar.low),
        close=optional_text(bar.close),
        volume=text(bar.volume),
        value=text(money_down(bar.value)),
        trades=bar.trades,
    )
