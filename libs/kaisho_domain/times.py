"""Instants and durations, both as integer nanoseconds."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Final

from kaisho_domain.refusals import Malformed, shown

SECOND: Final = 1_000_000_000
MINUTE: Final = 60 * SECOND
HOUR: Final = 60 * MINUTE
DAY: Final = 24 * HOUR

_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)
_UNITS: Final = {"d": DAY, "h": HOUR, "m": MINUTE, "s": SECOND, "ms": 1_000_000, "us": 1_000, "ns": 1}
_PART: Final = re.compile(r"([0-9]{1,12})(?:\.([0-9]{1,9}))? ?(ms|us|ns|d|h|m|s) ?")

# Far enough for any contract, and near enough that a duration added to it still fits in 64 bits.
LAST_INSTANT: Final = (datetime(2200, 1, 1, tzinfo=UTC) - _EPOCH).days * DAY
MAX_DURATION: Final = 50 * 365 * DAY


def parse_duration(text: str) -> int:
    """Read "90s", "1.5h" or "1h30m"; "0" needs no unit."""
    spelled = text.strip().lower()
    if spelled != "0" and (not spelled or len(spelled) > 64 or _PART.sub("", spelled)):
        raise Malformed(f"{shown(text)} is not a duration such as 90s, 5m, 8h or 30d.")
    total = sum(
        int(whole + part) * _UNITS[unit] // int("1" + "0" * len(part)) for whole, part, unit in _PART.findall(spelled)
    )
    if total > MAX_DURATION:
        raise Malformed(f"The duration {text} is longer than {duration_text(MAX_DURATION)}.")
    return total


def duration_text(duration_ns: int) -> str:
    unit = next(unit for unit, size in _UNITS.items() if duration_ns % size == 0)
    return f"{duration_ns // _UNITS[unit]}{unit}" if duration_ns else "0s"


def instant(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


def parse_instant(text: str) -> int:
    """Read an ISO 8601 time. It must give its offset, since a guess would be hours out."""
    try:
        moment = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        raise Malformed(f"{shown(text)} is not a time such as 2026-03-02T10:00:00+09:00.") from None
    if moment.tzinfo is None:
        raise Malformed(f"The time {text} has no offset from UTC; end it with Z or, say, +09:00.")
    finer = re.search(r"[.,][0-9]{6}([0-9]{1,3})", text)
    time_ns = instant(moment) + (int(finer[1].ljust(3, "0")) if finer else 0)
    if not 0 < time_ns < LAST_INSTANT:
        raise Malformed(f"The time {text} is not between 1970 and 2200.")
    return time_ns


def parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise Malformed(f"{shown(text)} is not a date such as 2026-03-02.") from None


def local(time_ns: int, zone: tzinfo = UTC) -> datetime:
    return (_EPOCH + timedelta(microseconds=time_ns // 1000)).astimezone(zone)


def instant_text(time_ns: int, zone: tzinfo = UTC) -> str:
    return local(time_ns, zone).isoformat().replace("+00:00", "Z")


def on_day(day: date, time_of_day_ns: int, zone: tzinfo) -> int:
    """The instant at which the zone's clocks show this time on this day."""
    return instant(datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(microseconds=time_of_day_ns // 1000))


def next_daily(after_ns: int, time_of_day_ns: int, zone: tzinfo) -> int:
    """The first instant after this one at which the zone's clocks show this time."""
    today = local(after_ns, zone).date()
    due_ns = on_day(today, time_of_day_ns, zone)
    return due_ns if due_ns > after_ns else on_day(today + timedelta(days=1), time_of_day_ns, zone)
