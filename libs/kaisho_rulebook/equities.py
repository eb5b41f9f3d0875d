"""Share trading: tick tables, units, daily limits, short sales and margin trading."""

from bisect import bisect_left, bisect_right
from calendar import monthrange
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from kaisho_rulebook.calendars import Calendar, Weekday
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Mechanism, Name, Ratio, Section, TimeOfDay, Units

Authority = Literal["primary_market", "finance_company", "venue"]
Measure = Literal["daily_publication", "raised_margin", "margin_ban", "standardized_sale_ban"]


def _check_bands(bands: list[tuple[int, int]]) -> None:
    if bands[0][0] != 0 or any(low >= high for (low, _), (high, _) in pairwise(bands)):
        raise ValueError("The bands must begin at 0 and rise.")
    if not all(step for _, step in bands):
        raise ValueError("Every band's figure must be more than 0.")


class ListedIssue(Section):
    """An issue that is listed from the start. Once listed, it is changed by loading issues, not by this table."""

    name: str = ""
    """Its name, for people."""
    base_price: Units = 0
    """Its first base price; 0 for none yet."""
    unit: int = Field(1, ge=1)
    """The issuer's trading unit, in shares."""
    listed_shares: int = Field(0, ge=0)
    """How many shares are listed; 0 if that is not known."""
    tick_group: Name | None = None
    """Its group in the tick table; by default the table's."""
    standardized: bool = False
    """It is designated for standardized margin trading."""
    loanable: bool = False
    """It can be borrowed for standardized margin sales."""


class Shares(Mechanism):
    """Listed issues, and what an order in one must state."""

    product: Name = "shares"
    """The spot product that issues are listed under."""
    default_capacity: Literal["agency", "principal"] = "agency"
    """The capacity of an order that states none."""
    margin_by_default: bool = True
    """A member may trade on margin until the operator says otherwise."""
    issues: dict[Name, ListedIssue] = {}
    """Issues by symbol."""


class TickTable(Mechanism):
    """A price step that depends on the order's price and the issue's group."""

    groups: tuple[Name, ...] = Field(min_length=1)
    """The groups, in the order of the table's columns."""
    default_group: Name
    """The group of an issue that is given none."""
    above: tuple[tuple[Units, ...], ...] = Field(min_length=1)
    """Rows of a price, then each group's tick for prices above it, up to and including the next row's."""

    @model_validator(mode="after")
    def _regular(self) -> Self:
        if self.default_group not in self.groups:
            raise ValueError(f"The default group {self.default_group!r} is not one of the groups.")
        if any(len(row) != len(self.groups) + 1 for row in self.above):
            raise ValueError(f"Each row needs a price and {len(self.groups)} ticks, one for each group.")
        _check_bands([(row[0], min(row[1:])) for row in self.above])
        return self

    @cached_property
    def _bounds(self) -> list[int]:
        return [row[0] for row in self.above[1:]]

    def tick(self, group: str, price: int) -> int:
        column = self.groups.index(group if group in self.groups else self.default_group)
        return self.above[bisect_left(self._bounds, price)][column + 1]


class TradingUnits(Mechanism):
    """Quantities are whole trading units, and a cheap issue's small unit is raised."""

    raised_unit: int = Field(1, ge=1)
    """What a smaller unit is raised to."""
    base_price_under: Units = 0
    """It is raised when the base price is under this."""
    widened_limit_under: Units = 0
    """It is also raised when the lower limit has been widened to under this."""


class DailyLimits(Mechanism):
    """Orders are priced within a width either side of the day's base price, the limits included."""

    widths: tuple[tuple[Units, Units], ...] = Field(min_length=1)
    """Rows of a base price, and the width from it up to but not including the next row's."""

    @model_validator(mode="after")
    def _regular(self) -> Self:
        _check_bands(list(self.widths))
        return self

    def width(self, base_price: int) -> int:
        return self.widths[bisect_right(self.widths, base_price, key=lambda row: row[0]) - 1][1]


class OrderCaps(Mechanism):
    """The largest order in an issue."""

    listed_share: Ratio
    """Its quantity, as a share of the listed shares."""
    value: Units
    """Its value."""
    large_value: Units
    """Its value if the order asks for the higher cap, or its account is set up for it."""


class ShortSaleRule(Mechanism):
    """After a fall, a short sale must be priced above the last trade, or at it if that was a rise."""

    trigger_fall: Ratio
    """A trade this far below the base price, or further, restricts the issue for the rest of the day."""
    exempt_under_units: int = Field(0, ge=0)
    """An opening margin sale of fewer trading units is exempt, if it is for a customer who is not an institution."""
    binds_triggering_order: bool = False
    """An incoming short sale whose own trade sets off the restriction trades no further, and its rest is cancelled."""


class MarginHours(Mechanism):
    """When margin orders in shares are accepted. Each expires at the end of the period it was entered in."""

    periods: tuple[tuple[TimeOfDay, TimeOfDay], ...] = Field(min_length=1)
    """Each period's start and end."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if any(early >= late for early, late in pairwise(edge for period in self.periods for edge in period)):
            raise ValueError("Each period must end after it starts, and start after the one before has ended.")
        return self


class MarginKinds(Mechanism):
    """Standardized and negotiable margin trading in shares. Without this table there is neither."""

    calendar: Name
    """The calendar whose business days are counted."""
    term_months: int = Field(ge=1, le=120)
    """How long after its trade date notice can be given to repay a standardized position."""
    notice_days: int = Field(ge=0, le=30)
    """The business days from notice to repayment."""
    cancel_when_ineligible: bool = False
    """An issue that loses its eligibility for a kind of margin has its opening orders of that kind cancelled."""

    def last_notice_day(self, trade_day: date, calendar: Calendar) -> date:
        years, month = divmod(trade_day.month - 1 + self.term_months, 12)
        first = date(trade_day.year + years, month + 1, 1)
        return calendar.on_or_before(first.replace(day=min(trade_day.day, monthrange(first.year, first.month)[1])))


class MarginMeasures(Mechanism):
    """Restrictions on margin trading in one issue."""

    margin_ratio: Ratio
    """What a firm collects from its customer while no measure raises it."""
    powers: dict[Authority, tuple[Measure, ...]]
    """The measures that each authority can take."""
    bans_opening_only: tuple[Authority, ...] = ()
    """The authorities whose ban on margin trades lets repayments through."""


class OpenInterestReports(Mechanism):
    """Totals of the margin positions that members report: daily for issues under a measure, and weekly for all."""

    at: TimeOfDay
    """When they are published, on business days."""
    weekday: Weekday = "friday"
    """The day of the weekly totals; if it is not a business day, the one before."""


class Equities(Markets):
    shares: Shares | None = None
    tick_table: TickTable | None = None
    trading_units: TradingUnits | None = None
    daily_limits: DailyLimits | None = None
    order_caps: OrderCaps | None = None
    short_sales: ShortSaleRule | None = None
    margin_hours: MarginHours | None = None
    margin_kinds: MarginKinds | None = None
    margin_measures: MarginMeasures | None = None
    open_interest: OpenInterestReports | None = None

    @model_validator(mode="after")
    def _share_tables_agree(self) -> Self:
        for table in Equities.model_fields:
            needed = "margin_kinds" if table in ("margin_hours", "margin_measures", "open_interest") else "shares"
            if table not in Markets.model_fields and getattr(self, table) and not getattr(self, needed):
                raise ValueError(f"[{table}] needs [{needed}].")
        if self.shares is None:
            return self
        product = self.products.get(self.shares.product)
        if product is None or product.kind != "spot":
            raise ValueError(f"[shares] needs a spot product named {self.shares.product!r}.")
        if not (self.tick_table or product.tick):
            raise ValueError(f"[shares] needs [tick_table], or a tick in [products.{self.shares.product}].")
        for symbol, issue in self.shares.issues.items():
            if issue.tick_group and issue.tick_group not in (self.tick_table.groups if self.tick_table else ()):
                raise ValueError(f"The tick group {issue.tick_group!r} of {symbol} is not in [tick_table].")
            if symbol in self.instruments or symbol == self.currency:
                raise ValueError(f"The issue {symbol} has the name of an instrument or of the currency.")
        return self
