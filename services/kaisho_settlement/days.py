"""The venue's calendar date of an instant."""

from datetime import timedelta, tzinfo

from kaisho_domain import times


class Days:
    """Remembers the last day's edges, since nearly every trade falls on the same day as the one before."""

    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone
        self._start_ns = self._end_ns = 0
        self._day = ""

    def of(self, time_ns: int) -> str:
        """As 2026-05-08."""
        if not self._start_ns <= time_ns < self._end_ns:
            day = times.local(time_ns, self._zone).date()
            self._start_ns = times.on_day(day, 0, self._zone)
            self._end_ns = times.on_day(day + timedelta(days=1), 0, self._zone)
            self._day = day.isoformat()
        return self._day
