"""OD-1."""

from datetime import date, timedelta

import pytest

from kaisho_domain.times import parse_instant
from kaisho_files.tables import Column, read_table
from kaisho_rulebook.loading import from_json, load
from support import shared_file


@pytest.fixture(scope="module")
def rulebook():
    return from_json(load("odx-pts"))


def test_the_calendar_agrees_with_the_cabinet_office_on_every_day_from_2000_to_2027(rulebook):
    table = read_table(shared_file("syukujitsu.csv"), [Column("day", "国民の祝日・休日月日")])
    holidays = {row.day("day") for row in table}
    days = [date(2000, 1, 1) + timedelta(days=count) for count in range(10_227)]
    assert days[-1] == date(2027, 12, 31)
    year_end = {(12, 31), (1, 1), (1, 2), (1, 3)}
    closed = {day for day in days if day in holidays or day.weekday() > 4 or (day.month, day.day) in year_end}
    assert {day for day in days if not rulebook.calendars["exchange"].is_business_day(day)} == closed


@pytest.mark.parametrize(
    ("now", "day"),
    [
        ("2026-03-02T00:00:00", "2026-03-02"),
        ("2026-03-02T15:59:59.999999999", "2026-03-02"),
        ("2026-03-02T16:00:00", "2026-03-03"),
        ("2026-05-01T16:00:00", "2026-05-07"),  # 6 May stands in for a holiday on a Sunday.
        ("2026-09-18T16:00:00", "2026-09-24"),  # 22 September lies between two holidays.
        ("2026-12-30T16:00:00", "2027-01-04"),
    ],
)
def test_the_trading_day_is_the_one_running_or_next(rulebook, now, day):
    found = rulebook.trading_day(parse_instant(f"{now}+09:00"))
    assert found == (date.fromisoformat(day), parse_instant(f"{day}T16:00:00+09:00"))
