"""Past trades, candles, prices, announcements and daily reports: the rows kept of the feed, and how they are found."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, Final

from google.protobuf.message import Message

from kaisho import subjects
from kaisho.routes import route_of
from kaisho.v1.feed_pb2 import Candle, Candles, MarketPrices, PublicAnnouncement, PublicTrade, PublicTrades
from kaisho.v1.market_data_pb2 import (
    DailyReport,
    ListAnnouncementsRequest,
    ListCandlesRequest,
    ListDailyReportsRequest,
    ListPriceHistoryRequest,
    ListTradesRequest,
)
from kaisho_domain import times
from kaisho_domain.refusals import Malformed, checked_name, shown
from kaisho_marketdata.candles import FIXED_INTERVALS, INTERVALS
from kaisho_marketdata.listings import Listings
from kaisho_marketdata.publisher import Published
from kaisho_marketdata.trades import DayReported
from kaisho_runtime.core import Core
from kaisho_runtime.history import LAST_KEY, Row, Span, Table, span_of
from kaisho_runtime.logged import Logged

# A daily report's key is its date, then this many bits for its instrument's number.
_NUMBER_BITS: Final = 32
_DEFAULT_INTERVAL: Final = "1m"
_BAR: Final = "open high low close volume value"

TRADES: Final = Table("trades", PublicTrade, by=("symbol",), time="time_ns", decimals="price quantity", rewritten=True)
CANDLES: Final = Table("candles", Candle, by=("symbol", "interval"), decimals=_BAR, rewritten=True)
PRICES: Final = Table(
    "prices",
    MarketPrices,
    by=("symbol", "interval"),
    decimals="index mark final_price",
    rates="funding_rate next_funding_rate",
    rewritten=True,
)
DAILY_REPORTS: Final = Table("daily_reports", DailyReport, decimals=_BAR, rewritten=True, former_name="daily")
ANNOUNCEMENTS: Final = Table("announcements", PublicAnnouncement, time="time_ns", filters=("symbol",))
TABLES: Final = (TRADES, CANDLES, PRICES, DAILY_REPORTS, ANNOUNCEMENTS)


def rows(logged: Logged) -> Iterator[Row]:
    for event in logged.events((Published, DayReported)):
        if isinstance(event, DayReported):
            yield Row(DAILY_REPORTS, (), _first_key(event.report.date) + event.number, event.report)
            continue
        channel = event.subject.removeprefix(subjects.PREFIX).partition(".")[0]
        if channel == "trades":
            trades = PublicTrades.FromString(event.payload)
            for trade in trades.trades:
                yield Row(TRADES, (trades.symbol,), trade.trade_id, trade)
        elif channel == "candles":
            candles = Candles.FromString(event.payload)
            for candle in candles.candles:
                yield Row(CANDLES, (candles.symbol, candle.interval), candle.start_time_ns, candle)
        elif channel == "prices":
            prices = MarketPrices.FromString(event.payload)
            for interval, length_ns in FIXED_INTERVALS.items():
                yield Row(PRICES, (prices.symbol, interval), prices.time_ns - prices.time_ns % length_ns, prices)
        elif channel == "announcements":
            yield Row(ANNOUNCEMENTS, (), event.sequence, PublicAnnouncement.FromString(event.payload))


def answer_without_rows(core: Core, listings: Listings) -> None:
    """An instrument with no history has an empty page, and a mistyped symbol an error."""

    def answer(request: Any) -> Message:
        listings.known(request.symbol)
        return route_of(request).response()

    for kind in (ListTradesRequest, ListCandlesRequest, ListPriceHistoryRequest):
        core.query(kind, answer)


def _trades(request: ListTradesRequest) -> Span:
    first = min(request.after_trade_id + 1, LAST_KEY)
    return span_of(TRADES, request, checked_name(request.symbol, "symbol"))._replace(first=first)


def _intervals(table: Table, offered: Collection[str], request: ListCandlesRequest | ListPriceHistoryRequest) -> Span:
    interval = request.interval or _DEFAULT_INTERVAL
    if interval not in offered:
        raise Malformed(f"The interval {shown(interval)} is not one of {', '.join(offered)}.")
    if request.since_time_ns < 0 or request.until_time_ns < 0:
        raise Malformed("A time cannot be before 1970.")
    last = request.until_time_ns - 1 if request.until_time_ns else LAST_KEY
    owner = (checked_name(request.symbol, "symbol"), interval)
    return Span(table, owner, request.since_time_ns, last, request.newest_first)


def _daily_reports(request: ListDailyReportsRequest) -> Span:
    first = _first_key(request.date) if request.date else 0
    last_date = request.last_date or request.date
    last = _first_key(last_date) + (1 << _NUMBER_BITS) - 1 if last_date else LAST_KEY
    if last < first:
        raise Malformed(f"The last date, {request.last_date}, is before the first, {request.date}.")
    return Span(DAILY_REPORTS, (), first, last)


def _first_key(day: str) -> int:
    return times.parse_date(day).toordinal() << _NUMBER_BITS


HISTORIES: Final[Mapping[type[Message], Callable[[Any], Span]]] = {
    ListTradesRequest: _trades,
    ListCandlesRequest: lambda request: _intervals(CANDLES, INTERVALS, request),
    ListPriceHistoryRequest: lambda request: _intervals(PRICES, FIXED_INTERVALS, request),
    ListDailyReportsRequest: _daily_reports,
    ListAnnouncementsRequest: lambda request: span_of(ANNOUNCEMENTS, request),
}
