"""Periods that are counted in whole business days."""

from datetime import timedelta

from kaisho_domain import times
from kaisho_rulebook.rulebook import Rulebook


def end_of_days(rulebook: Rulebook, calendar: str | None, from_ns: int, days: int) -> int:
    """The midnight that ends this many business days, not counting the day of `from_ns`."""
    first = times.local(from_ns, rulebook.zone).date()
    last = rulebook.days_after(calendar, first, days)
    return times.on_day(last + timedelta(days=1), 0, rulebook.zone)
