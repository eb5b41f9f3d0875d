"""Where an instant falls in a venue's hours."""

from typing import NamedTuple

from kaisho_domain import times
from kaisho_domain.refusals import Refusal
from kaisho_rulebook.rulebook import Rulebook


class Session(NamedTuple):
    """`closed` is None while the venue is open. `until_ns` is when that changes, or 0 if it never does."""

    closed: Refusal | None
    until_ns: int


def session_at(rulebook: Rulebook, time_ns: int) -> Session:
    hours = rulebook.hours
    if hours is None:
        return Session(None, 0)
    zone = rulebook.zone
    day, close_ns = rulebook.trading_day(time_ns)
    open_ns = times.on_day(day, hours.open, zone)
    if open_ns <= time_ns:
        return Session(None, close_ns)
    today = times.local(time_ns, zone).date()
    opens = f"trading starts at {times.instant_text(open_ns, zone)}."
    if hours.calendar and not rulebook.is_business_day(hours.calendar, today):
        return Session(
            Refusal(rulebook.calendars[hours.calendar].rule, f"{today} is not a business day; {opens}"), open_ns
        )
    return Session(Refusal(hours.rule, f"The venue is closed; {opens}"), open_ns)


def closure_rule(rulebook: Rulebook) -> str:
    """The id that a closure planned by the operator goes by."""
    section = rulebook.downtime or rulebook.hours
    return section.rule if section else rulebook.common.halts
