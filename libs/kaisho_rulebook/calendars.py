"""Business days."""

from collections.abc import Container
from datetime import date, timedelta
from functools import cache
from typing import Annotated, Final, Literal

from pydantic import Field, StringConstraints, field_validator

from kaisho_rulebook.values import Mechanism

WEEKDAYS: Final = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY: Final = timedelta(days=1)

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


@cache
def _public_holidays(country: str) -> Container[date]:
    import holidays  # Slow to import, and most venues never need it.

    return holidays.country_holidays(country)


class Calendar(Mechanism):
    """Which days are business days."""

    weekend: tuple[Weekday, ...] = Field(("saturday", "sunday"), max_length=6)
    """The days of the week that are not."""
    country: str | None = None
    """The ISO 3166 code of the country whose public holidays are not."""
    yearly: tuple[Annotated[str, StringConstraints(pattern=r"^(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$")], ...] = (
        Field((), max_length=60)
    )
    """Other days off in every year, as "12-31"."""
    dates: tuple[date, ...] = ()
    """Other days off."""

    @field_validator("country")
    @classmethod
    def _known(cls, country: str) -> str:
        try:
            _public_holidays(country)
        except NotImplementedError:
            raise ValueError(f'There is no holiday calendar for {country!r}; give a code such as "JP".') from None
        return country

    def is_business_day(self, day: date) -> bool:
        if WEEKDAYS[day.weekday()] in self.weekend or f"{day:%m-%d}" in self.yearly or day in self.dates:
            return False
        return self.country is None or day not in _public_holidays(self.country)

    def on_or_after(self, day: date) -> date:
        return self._nearest(day, _DAY)

    def on_or_before(self, day: date) -> date:
        return self._nearest(day, -_DAY)

    def after(self, day: date, business_days: int) -> date:
        for _ in range(business_days):
            day = self.on_or_after(day + _DAY)
        return day

    def _nearest(self, day: date, step: timedelta) -> date:
        while not self.is_business_day(day):
            day += step
        return day
