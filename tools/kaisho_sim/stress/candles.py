"""A user's file of candles, and the path that a price is taken to follow through them."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Final, NamedTuple

from kaisho_domain import money, times
from kaisho_domain.refusals import Malformed, shown
from kaisho_files import cells
from kaisho_files.tables import Column, Row, Table, read_table

MAX_CANDLES: Final = 200_000
MAX_SPAN_NS: Final = 20 * 365 * times.DAY
MAX_PRICE: Final = 10**12 * money.ONE
# An extreme this near to the open or the close gets no step of its own, which halves the time that a run takes.
SLIGHT_WICK: Final = Fraction(1, 1000)

_COLUMNS: Final = (
    Column("open time", "timestamp", "unix", "datetime", "date", "time", "start", "ts", "t", "日時", "日付", "時刻"),
    Column("open", "open price", "o", "始値"),
    Column("high", "high price", "h", "高値"),
    Column("low", "low price", "l", "安値"),
    Column("close", "close price", "c", "終値"),
    Column("time", "時刻", required=False),
)
_ORDER: Final = ("open time", "open", "high", "low", "close")
_COMPACT_DAY: Final = re.compile(r"(19|20)[0-9]{6}")
# In each of s, ms, us and ns, the years 1973 to 2200 have numbers of a size that no other unit's have.
_EARLIEST_NS: Final = 100_000_000 * times.SECOND


class Candle(NamedTuple):
    time_ns: int
    open: int
    high: int
    low: int
    close: int


def read_candles(path: str | Path, **options: str | None) -> list[Candle]:
    """Oldest first, whichever way round the file has them. The options are `read_table`'s."""
    table = read_table(path, _COLUMNS, _ORDER, **options)
    if not 0 < len(table) <= MAX_CANDLES:
        raise table.error(f"It has {len(table):,} candles; a run takes 1 to {MAX_CANDLES:,}.")
    found = [(row, _candle(table, row)) for row in table]
    rising = sum(later.time_ns > earlier.time_ns for (_, earlier), (_, later) in pairwise(found))
    falling = sum(later.time_ns < earlier.time_ns for (_, earlier), (_, later) in pairwise(found))
    direction = 1 if rising >= falling else -1
    for (above, before), (row, candle) in pairwise(found):
        when, other = times.instant_text(candle.time_ns), f"{table.unit} {above.line}"
        if candle.time_ns == before.time_ns:
            raise row.error(f"Its time, {when}, is that of {other}. If a spreadsheet rounded the times, export again.")
        if (candle.time_ns - before.time_ns) * direction < 0:
            raise row.error(f"Its time, {when}, is out of order: {other} has {times.instant_text(before.time_ns)}.")
        if abs(candle.time_ns - found[0][1].time_ns) > MAX_SPAN_NS:
            raise row.error(f"Its time, {when}, is more than 20 years from the first candle's.")
    return [candle for _, candle in found][::direction]


def _candle(table: Table, row: Row) -> Candle:
    candle = Candle(_time_ns(table, row), *(_price(table, row, name) for name in _ORDER[1:]))
    if not candle.low <= min(candle.open, candle.close) <= max(candle.open, candle.close) <= candle.high:
        prices = ", ".join(f"{name} {money.text(price)}" for name, price in zip(_ORDER[1:], candle[1:], strict=True))
        raise row.error(f"The open and close must lie between the low and the high; it has {prices}.")
    return candle


def _price(table: Table, row: Row, name: str) -> int:
    """Files written from floats have noise beyond the eighth decimal, so that is rounded and not refused."""
    price = round(Fraction(row.number(name)) * money.ONE)
    if not 0 < price <= MAX_PRICE:
        raise row.error(f"{table.heading(name)}: {shown(row.text(name))} is not a price above 0 and up to 1e12.")
    return price


def _time_ns(table: Table, row: Row) -> int:
    text = cells.narrow(row.text("open time"))
    if cells.readings(text) and not _COMPACT_DAY.fullmatch(text):
        number = Fraction(row.number("open time"))
        for unit_ns in (times.SECOND, 1_000_000, 1000, 1):
            if _EARLIEST_NS <= number * unit_ns < times.LAST_INSTANT:
                return int(number * unit_ns)
        raise row.error(f"{table.heading('open time')}: {shown(text)} is not a time in s, ms, us or ns since 1970.")
    if ":" in text or ":" not in cells.narrow(row.text("time")):
        return row.instant("open time", UTC)
    try:
        return cells.instant(f"{text} {row.text('time')}", UTC)
    except Malformed as error:
        raise row.error(str(error)) from None


def path_through(candles: Sequence[Candle]) -> Iterator[tuple[int, int]]:
    """Times and prices: each candle's extremes, the one away from its close first, and then the close."""
    gaps = sorted(later.time_ns - earlier.time_ns for earlier, later in pairwise(candles)) or [times.MINUTE]
    usual_ns = gaps[len(gaps) // 2]
    ends = [*(candle.time_ns for candle in candles[1:]), times.LAST_INSTANT - times.HOUR]
    for candle, next_ns in zip(candles, ends, strict=True):
        length_ns = max(0, min(usual_ns, next_ns - candle.time_ns))
        first, second = (candle.low, candle.high) if candle.close >= candle.open else (candle.high, candle.low)
        for third, extreme, neighbour in ((1, first, candle.open), (2, second, candle.close)):
            if abs(extreme - neighbour) > money.times_down(neighbour, SLIGHT_WICK):
                yield candle.time_ns + length_ns * third // 3, extreme
        yield candle.time_ns + length_ns, candle.close
