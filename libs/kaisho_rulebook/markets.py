"""What a venue is, what it lists, and when it is open."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import Annotated, Self
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from kaisho_domain import times
from kaisho_domain.instruments import Kind
from kaisho_rulebook.calendars import Calendar, Weekday
from kaisho_rulebook.values import Mechanism, Name, ProductMechanism, Section, TimeOfDay, Units, Zone


class CommonRules(Section):
    """The ids of the rules that every venue has."""

    rounding: Name = "C-2"
    """Exact money."""
    form: Name = "C-3"
    """An order's or a request's form."""
    funds: Name = "C-4"
    """Spending only what is free."""
    time_in_force: Name = "C-5"
    """IOC, FOK, post-only and market orders."""
    amendment: Name = "C-6"
    """Amendment."""
    triggers: Name = "C-7"
    """Stops and take-profits."""
    links: Name = "C-8"
    """Linked orders."""
    self_trade: Name = "C-9"
    """Self-trade prevention."""
    reduce_only: Name = "C-10"
    """Reduce-only orders."""
    order_ids: Name = "C-11"
    """Client order ids."""
    positions: Name = "C-12"
    """Positions, and orders that cease to close them."""
    auction: Name = "C-13"
    """The call auction."""
    halts: Name = "C-14"
    """The operator's halts."""
    cancelled_trades: Name = "C-15"
    """Cancelled trades."""
    time: Name = "C-16"
    """Time and expiry."""
    forced_orders: Name = "C-17"
    """The venue's own closing orders."""
    losses: Name = "C-19"
    """No loss is passed on by choice."""


class Specification(Section):
    """An instrument's terms. Whatever an instrument leaves out comes from its product."""

    base: Name | None = None
    """The asset traded, or the contract's underlying."""
    quote: Name | None = None
    """The asset that prices are in; by default the venue's currency."""
    tick: Units = 0
    """The price step."""
    lot: Units = 0
    """The quantity step."""
    min_quantity: Units = 0
    """The smallest order."""
    max_quantity: Units = 0
    """The largest order; 0 for no limit."""
    max_position: Units = 0
    """The largest position; 0 for no limit."""
    impact_quantity: Units = 0
    """The quantity whose average fill price makes the impact bid and ask."""


class Product(Specification):
    """A group of instruments that share their rules."""

    kind: Kind
    """How its instruments are valued and settled."""
    rule: Name | None = None
    """The id named when an order is off its instrument's steps or limits; by default the common rule of form."""
    expiry_rule: Name | None = None
    """The id named when its contracts expire; by default the common rule of time."""
    option_prefixes: tuple[Name, Name] | None = None
    """With ["OF", "FF"], the symbol OF_X_50000_C lists a call on the future FF_X, struck at 50000."""


class Listing(Specification):
    """An instrument that is listed from the start."""

    product: Name
    """Its product."""
    name: str = ""
    """Its name, for people."""


class Series(Specification):
    """Dated contracts that expire on the last `weekday` of a month. A new one is listed as each expires."""

    product: Name
    """Their product."""
    symbol: Name
    """The symbol, with the expiry date as in strftime: "BTC-%Y%m%d"."""
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field(default=tuple(range(1, 13)), min_length=1)
    """The months that have a contract."""
    weekday: Weekday = "friday"
    """The day of the week."""
    at: TimeOfDay
    """The time of expiry."""
    zone: Zone | None = None
    """The zone of that time; by default the venue's."""
    listed: int = Field(default=2, ge=1, le=24)
    """How many of the nearest are listed."""


class Hours(Mechanism):
    """When the venue trades. Without this table it always does."""

    open: TimeOfDay
    """When trading starts."""
    close: TimeOfDay
    """When it stops. If that is not after `open`, it is on the next day."""
    calendar: Name | None = None
    """The calendar whose business days it opens on; by default every day."""
    day_orders: bool = False
    """Orders expire at the close."""
    breaker_finishes_first: bool = False
    """A breaker's auction that is running at the close is allowed to finish."""
    stops_transfers: bool = False
    """Withdrawals and transfers are refused while it is closed."""


class Markets(Section):
    name: Name
    """A short name for the venue."""
    title: str = ""
    """Its name, for people."""
    currency: Name = "USD"
    """The asset that outside prices are in, and that accounts are margined in by default."""
    zone: Zone = ZoneInfo("UTC")
    """The zone of every time of day in the file."""
    day_start: TimeOfDay = 0
    """When the trading day turns, for daily candles, tickers and reports."""
    check_funds: bool = True
    """Hold what a spot order may spend. Turn it off where a clearing house stands behind the members."""
    waive_fees: bool = False
    """Charge no trading or final-settlement fees."""
    common: CommonRules = Field(default_factory=CommonRules)
    products: dict[Name, Product] = Field(min_length=1)
    instruments: dict[Name, Listing] = {}
    series: dict[Name, Series] = {}
    calendars: dict[Name, Calendar] = {}
    hours: Hours | None = None

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        listings: list[tuple[str, Listing | Series]] = [*self.instruments.items(), *self.series.items()]
        for name, listed in listings:
            self.check_products(name, [listed.product])
            product = self.products[listed.product]
            if missing := [
                key for key in ("base", "tick", "lot") if not (getattr(listed, key) or getattr(product, key))
            ]:
                raise ValueError(f"Neither {name} nor its product gives a {' or '.join(missing)}.")
            if product.kind == "option":
                raise ValueError(f"{name} is an option; the operator lists those, on a future that is already listed.")
        for name, series in self.series.items():
            if len({f"{day:{series.symbol}}" for day in (date(2000, 1, 1), date(2000, 2, 1), date(2001, 1, 1))}) < 3:
                raise ValueError(f"The symbol of the series {name} must show the year and the month, as %y%m does.")
        for table, section in self:
            for each in section.values() if isinstance(section, dict) else [section]:
                if isinstance(each, ProductMechanism):
                    self.check_products(table, each.products)
                if calendar := getattr(each, "calendar", None):
                    _check_names(f"{table}.calendar", "calendar", [calendar], self.calendars)
        return self

    def check_products(self, where: str, names: Sequence[str]) -> None:
        """For validators. A ProductMechanism's `products`, and any table's `calendar`, are checked already."""
        _check_names(where, "product", names, self.products)

    def is_business_day(self, calendar: str | None, day: date) -> bool:
        return calendar is None or self.calendars[calendar].is_business_day(day)

    def days_after(self, calendar: str | None, day: date, days: int) -> date:
        """Counting a calendar's business days, or with none every day."""
        return self.calendars[calendar].after(day, days) if calendar else day + timedelta(days=days)

    def trading_day(self, time_ns: int) -> tuple[date, int]:
        """The day whose session is running or is next, and the instant at which that session ends."""
        hours = self.hours
        overnight = hours is None or hours.close <= hours.open
        day = times.local(time_ns, self.zone).date() - timedelta(days=1)
        while True:
            end_ns = times.on_day(day + timedelta(days=overnight), hours.close if hours else 0, self.zone)
            if end_ns > time_ns and self.is_business_day(hours.calendar if hours else None, day):
                return day, end_ns
            day += timedelta(days=1)


def _check_names(where: str, what: str, names: Sequence[str], defined: Collection[str]) -> None:
    for name in names:
        if name not in defined:
            there = ", ".join(defined) or "none"
            raise ValueError(f"{where} names the unknown {what} {name!r}; the file has {there}.")
