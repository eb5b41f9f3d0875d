"""Index, mark, funding and final prices."""

from fractions import Fraction
from typing import Final, Literal, Self

from pydantic import Field, model_validator

from kaisho_domain import times
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import (
    Duration,
    Mechanism,
    Name,
    Period,
    ProductMechanism,
    Ratio,
    Section,
    SignedRatio,
    TimeOfDay,
)

MAX_SMOOTHING_STEPS: Final = 3600
MAX_TRIMMED_SAMPLES: Final = 3600


class Composite(Section):
    """An index made from several sources at fixed times: their mean, once each is clamped to near their median."""

    every: Period
    """How often it is calculated."""
    clamp: Ratio
    """How far from the median a source's price counts."""
    silence: Period
    """A source that has been silent for longer is left out. With none left, the index is unchanged."""
    split: Ratio | None = None
    """With an even number of sources, if the middle two are further apart than this, the one nearer to the current
    index serves as the median. Without it, one faulty source of two moves the index by half its error."""

    @model_validator(mode="after")
    def _every_price_counts(self) -> Self:
        if self.silence < self.every:
            raise ValueError("`silence` is shorter than `every`, so a price could lapse before it is used.")
        return self


class Index(Mechanism):
    """How outside prices become an index. Without this table, each is the index from the moment it arrives."""

    apart: tuple[Name, ...] = ()
    """Sources that are kept out of the index, and passed on for a breaker to use."""
    composite: Composite | None = None
    """Combine the sources, instead of taking the latest price from any."""


class DatedCap(Section):
    """A dated contract's cap, which rises evenly with the time it has left."""

    near: Duration
    """With this long left or less, the cap is the perpetuals'."""
    far: Duration
    """With this long left or more, it is `cap`."""
    cap: Ratio
    """The widest cap."""
    refresh: Period = times.HOUR
    """How often a mark that the narrowing cap may bind is recalculated while nothing else changes."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.far <= self.near:
            raise ValueError("`far` must be longer than `near`.")
        return self


class Smoothing(Section):
    """The mark is the index plus an exponential average of the impact mid less the index."""

    span: Period
    """The average's length. Over n steps, each step closes 2 / (n + 1) of the gap."""
    step: Period = times.SECOND
    """How often it moves."""
    cap: Ratio
    """The most that it adds or takes away, as a share of the index."""
    dated: DatedCap | None = None
    """A wider cap for contracts that expire."""
    resolution: Ratio = Fraction(1, 100_000)
    """Steps that move it by less than this share of the index are published several at a time."""
    settles_within: Ratio = Fraction(1, 10_000_000)
    """The average jumps to its target once the gap is within this share of the index."""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.span % self.step or self.span // self.step > MAX_SMOOTHING_STEPS:
            raise ValueError(f"`span` must be a whole number of steps, at most {MAX_SMOOTHING_STEPS}.")
        if max(self.cap, self.dated.cap if self.dated else 0) >= 1:
            raise ValueError("A cap must be less than 100%, or the mark could fall to nothing.")
        return self


class Mark(ProductMechanism):
    """The price that futures and perpetuals are valued at. Where this table does not apply, it is the last trade.

    It is the median of the last trade, best bid and best ask, unless `smoothing` is given. While the book lacks what
    the method needs, it is the index.
    """

    smoothing: Smoothing | None = None
    """Follow the index and a smoothed premium instead."""


class OptionMark(Mechanism):
    """Options are valued by Black-76, undiscounted, on their future's mark and a fed volatility.

    Until one is fed, an option has its intrinsic value.
    """

    source: Name = "volatility"
    """Outside prices from this source are yearly volatilities, such as 0.6."""
    max_volatility: Ratio = Fraction(10)
    """A higher one is refused."""
    year: Period = 365 * times.DAY
    """The length of a year."""
    refresh: Period = times.HOUR
    """How often the marks are recalculated while only time passes."""


class Funding(Mechanism):
    """Payments between longs and shorts, at a rate fixed from each period's mean premium.

    The mean is divided by `divisor`, moved towards `interest` by at most `damper`, and capped.
    Longs pay a positive rate.
    """

    products: tuple[Name, ...] = Field(min_length=1)
    """The products that are funded."""
    every: Period
    """The length of a period, which must divide a day."""
    at: TimeOfDay = 0
    """A time at which a period ends."""
    premium: Literal["mark", "impact_mid", "nearer_impact"]
    """What is compared with the index. "nearer_impact" is the impact bid or ask nearer to it, and gives 0 while the
    index lies between them; "impact_mid" gives 0 while either side is too thin."""
    sample: Period | None = None
    """How often the premium is taken. By default the mean is weighted by time."""
    continuous_only: bool = False
    """Leave out the time without continuous trading."""
    missing_as_zero: bool = False
    """Count time that is left out, or had no index, as a premium of 0."""
    trim: Ratio = Fraction(0)
    """The share of the samples that is dropped at each end, highest and lowest."""
    divisor: int = Field(1, ge=1)
    """What the mean is divided by."""
    interest: SignedRatio = Fraction(0)
    """The rate while the premium is small."""
    damper: Ratio = Fraction(0)
    """How far the rate is drawn towards `interest`."""
    cap: Ratio | None = None
    """The largest rate, either way."""
    paid: Literal["at_once", "next_fixing", "accrued"]
    """When it is exchanged: as it is fixed, one period later, or evenly over the coming period."""
    in_cash: bool = True
    """If false, what is exchanged counts in equity, but reaches the balance only as the position is closed."""
    notify: bool = False
    """An account gets a notice of each payment that is booked to its balance."""
    estimate_every: Period = times.MINUTE
    """The least time between two published estimates of the next rate."""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if times.DAY % self.every or self.every % (self.sample or 1):
            raise ValueError("`every` must divide a day, and `sample` must divide `every`.")
        if self.trim >= Fraction(1, 2):
            raise ValueError("`trim` must be less than 50%, or no sample would be left.")
        if self.trim and self.every // (self.sample or 1) > MAX_TRIMMED_SAMPLES:
            raise ValueError(f"`trim` needs a `sample` that gives at most {MAX_TRIMMED_SAMPLES} samples a period.")
        if self.paid == "accrued" and not self.in_cash:
            raise ValueError("Accrued funding is always booked in cash.")
        return self


class FinalPricing(ProductMechanism):
    """What a contract settles at. One that no such table covers settles at the index at its expiry."""

    window: Duration
    """The price is the time-weighted mean of the index over this long before expiry."""
    reference_source: Name | None = None
    """Lets the operator feed a reference rate, which replaces the mean. Outside prices from this source, with the
    contract's symbol for their asset, are such rates."""


class Prices(Markets):
    index: Index | None = None
    mark: Mark | None = None
    option_mark: OptionMark | None = None
    funding: Funding | None = None
    final_prices: dict[Name, FinalPricing] = {}

    @model_validator(mode="after")
    def _priced_products_fit(self) -> Self:
        for product in self.funding.products if self.funding else ():
            self.check_products("funding", [product])
            if self.products[product].kind not in ("linear", "inverse"):
                raise ValueError(f"[funding] names {product!r}, which is neither linear nor inverse.")
        for product in self.products:
            if sum(table.covers(product) for table in self.final_prices.values()) > 1:
                raise ValueError(f"More than one table of [final_prices] covers the product {product!r}.")
        return self
