"""Business days."""

import warnings
from datetime import date, timedelta
from functools import cache, cached_property
from typing import Annotated, Final, Literal

from pydantic import Field, StringConstraints, ValidationInfo, field_validator

from kaisho_rulebook.values import Mechanism

WEEKDAYS: Final = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY: Final = timedelta(days=1)

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


@cache
def holidays_of(country: str) -> frozenset[date]:
    """For every year that a venue's clock can show, as far as the `holidays` package knows them."""
    import holidays  # Slow to import, and most venues never need it.

    with warnings.catch_warnings():
        # Some countries' rules are known for fewer years.
        warnings.simplefilter("ignore")
        return frozenset(holidays.country_holidays(country, years=range(1969, 2201)))


class Calendar(Mechanism):
    """Which days are business days."""

    weekend: tuple[Weekday, ...] = Field(("saturday", "sunday"), max_length=6)
    """The days of the week that are not business days."""
    public_holidays: tuple[date, ...] | None = None
    """The country's holidays. The venue fills these in when it adopts the rules, so that its log holds them."""
    country: str | None = None
    """The ISO 3166 code of the country whose public holidays are days off."""
    yearly: tuple[Annotated[str, StringConstraints(pattern=r"^(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$")], ...] = (
        Field((), max_length=60)
    )
    """Other days off in every year, as "12-31"."""
    dates: tuple[date, ...] = ()
    """Other days off."""

    @field_validator("country")
    @classmethod
    def _known(cls, country: str, info: ValidationInfo) -> str:
        try:
            if info.data.get("public_holidays") is None:
                holidays_of(country)
        except NotImplementedError:
            raise ValueError(f'There is no holiday calendar for {country!r}; give a code such as "JP".') from None
        return country

    @cached_property
    def _days_off(self) -> frozenset[date]:
        if self.public_holidays is None and self.country:
            return holidays_of(self.country).union(self.dates)
        return frozenset((*self.dates, *(self.public_holidays or ())))

    def is_business_day(self, day: date) -> bool:
        return not (WEEKDAYS[day.weekday()] in self.weekend or f"{day:%m-%d}" in self.yearly or day in self._days_off)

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
