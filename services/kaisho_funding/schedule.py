"""When things that repeat are next due."""

from datetime import timedelta, tzinfo
from functools import lru_cache

from kaisho_domain import times


def next_multiple(after_ns: int, every_ns: int) -> int:
    return (after_ns // every_ns + 1) * every_ns


@lru_cache(maxsize=16)
def next_period_end(after_ns: int, every_ns: int, time_of_day_ns: int, zone: tzinfo) -> int:
    """Periods keep to the zone's clocks, so one that spans a change of the clocks is longer or shorter."""
    offset_ns = _offset_ns(after_ns, zone)
    phase_ns = time_of_day_ns - offset_ns
    end_ns = next_multiple(after_ns - phase_ns, every_ns) + phase_ns
    shift_ns = _offset_ns(end_ns, zone) - offset_ns
    return end_ns - shift_ns if shift_ns % every_ns and end_ns - shift_ns > after_ns else end_ns


def _offset_ns(time_ns: int, zone: tzinfo) -> int:
    return (times.local(time_ns, zone).utcoffset() or timedelta()) // timedelta(seconds=1) * times.SECOND
