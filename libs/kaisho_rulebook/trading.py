"""Orders, the checks on them, breakers and fees."""

from fractions import Fraction
from typing import Final, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from kaisho_domain.times import SECOND
from kaisho_rulebook.values import (
    Duration,
    Mechanism,
    Name,
    Period,
    ProductMechanism,
    Ratio,
    Section,
    SignedRatio,
    Units,
)

CommonFeature = Literal[
    "market",
    "ioc",
    "fok",
    "post_only",
    "reduce_only",
    "stop",
    "take_profit",
    "trailing",
    "oco",
    "ifd",
    "ifdoco",
    "twap",
    "retry",
    "bracket",
]
Feature = Literal[CommonFeature, "short_sale", "margin"]

MAX_CANCELLABLE_TRADES: Final = 250_000


class Orders(Section):
    """Which orders the venue takes, and their defaults."""

    rule: Name = "C-3"
    """The id named when an order is of a kind that is not allowed, or reaches the end of its life."""
    allowed: tuple[Feature, ...] = get_args(CommonFeature)
    """What an order may use, beyond being a plain limit order."""
    lifetime: Duration = 0
    """How long an order lasts; 0 for until it is cancelled."""
    self_trade_prevention: Literal["none", "cancel_taker", "cancel_maker"] = "none"
    """What applies to an order that states none."""
    trigger_references: tuple[Literal["last", "mark", "index"], ...] = Field(default=("last",), min_length=1)
    """The prices that a trigger may watch; the first is the default. Spot's mark is its market price."""
    links_share_time_in_force: bool = False
    """The first order's time in force binds the rest of its group."""
    fired_stops_are_ioc: bool = False
    """A triggered stop or trailing stop trades what it can at once, and the rest is cancelled."""
    retry_every: Period = 5 * SECOND
    """How often a triggered market order marked `retry` is sent again."""
    twap_rule: Name = "C-3"
    """The id named when a TWAP is refused or runs out of time."""
    twap_slices: int = Field(default=20, ge=1, le=1000)
    """The most child orders of a TWAP. There are fewer if they would be too small, or less than a second apart."""


class Limits(Section):
    """How much one account, or the venue, keeps in memory."""

    rule: Name = "C-3"
    """The id named when an account has too many orders."""
    open_orders: int = Field(default=200_000, ge=1)
    """The most live orders that an account may have."""
    waiting_orders: int = Field(default=10_000, ge=1)
    """How many of those may be contingent orders or TWAPs."""
    finished_orders: int = Field(default=10_000, ge=1)
    """How many of an account's finished orders keep their client order ids taken."""
    cancellable_trades: int = Field(default=100_000, ge=1, le=MAX_CANCELLABLE_TRADES)
    """How many of the venue's latest trades can be cancelled, besides all those within the period of `reviews`."""


class Halts(Mechanism):
    """What the operator's halt does. Without this table, resting orders stay."""

    cancel_orders: bool = False
    """A halt cancels the instrument's orders."""


class Downtime(Mechanism):
    """A post-only period that follows a halt, a planned closure or a restart."""

    post_only_for: Period
    """How long it lasts."""


class NoSelfCrossing(ProductMechanism):
    """Refuses the whole of an order that could match a resting order of the same member."""


class SweepLimit(ProductMechanism):
    """An order trades no further than this from the best opposite price at its arrival."""

    width: Ratio
    """That distance, as a share of the price."""
    limit_orders: bool = False
    """It binds limit orders too. One priced beyond it rests at the price of its last fill."""


class DepthLimit(ProductMechanism):
    """Refuses an order that would trade on arrival and is too large a share of the opposite side."""

    share: Ratio
    """The most that its value may be, as a share of that side's."""


class OpenValueLimit(ProductMechanism):
    """Caps the value of an account's open orders, per instrument and side, at the greater of two figures."""

    amount: Units
    """A fixed cap, in the venue's currency."""
    volume_share: Ratio = Fraction(0)
    """A share of the instrument's average daily volume."""
    days: int = Field(default=30, ge=1, le=366)
    """The days in that average."""


class PriceCollar(ProductMechanism):
    """Refuses a limit price that is far from the index."""

    from_index: Ratio
    """Refused at this distance from the index, or more."""
    from_mean: Ratio | None = None
    """Refused at this distance from the index's recent mean, or more."""
    over_premium: Ratio | None = None
    """Refused when its distance from the index exceeds the mark's recent mean distance by this, or more."""
    window: Period = 300 * SECOND
    """The span of those means."""
    needs_index: bool = False
    """With no index yet, refuse every order rather than none."""


class PositionLimit(ProductMechanism):
    """Caps a position, with the open orders on its side, at `max_position` or the operator's figure."""

    volume_share: Ratio | None = None
    """A further cap: this share of the instrument's average daily volume."""
    days: int = Field(default=30, ge=1, le=366)
    """The days in that average."""
    report_above: Units = 0
    """Holders of more than this are listed for the operator; 0 for none."""


class Breaker(ProductMechanism):
    """A band around a reference price. An order that would trade outside it starts a call auction instead."""

    width: Ratio
    """How far the band reaches either side. Its edges are inside."""
    auction_for: Period
    """How long the auction runs, and runs again while its price is outside."""
    reference: Literal["earlier_trade", "index"]
    """The band's centre. An "earlier_trade" reference moves to the band's edge each time an auction is extended."""
    lookback: Duration = 0
    """How old that trade must be. An auction's price is the reference for as long."""
    source: Name | None = None
    """An outside source to use in place of the index, once it has sent a price."""


class FeeTier(Section):
    """The rates from one volume up."""

    volume: Units = 0
    """The member's volume before the trade, in the venue's currency."""
    maker: SignedRatio
    """The resting order's rate; negative for a rebate."""
    taker: Ratio
    """The incoming order's rate, and both orders' in an auction."""


class Fees(Mechanism):
    """Trading fees, as a share of notional, paid in the settlement asset at the trade."""

    tiers: tuple[FeeTier, ...]
    """The tiers in order of volume, starting from 0."""
    corporate_tiers: tuple[FeeTier, ...] | None = None
    """For corporate accounts, if they differ."""
    market_maker_tiers: tuple[FeeTier, ...] | None = None
    """For members that the operator has marked as market makers, if they differ."""
    days: int = Field(default=30, ge=1, le=366)
    """The days of volume that count."""
    on_expiry: bool = False
    """Final settlement pays the taker's rate."""
    on_liquidation: bool = True
    """Forced orders pay like any other."""

    @field_validator("tiers", "corporate_tiers", "market_maker_tiers")
    @classmethod
    def _rising(cls, tiers: tuple[FeeTier, ...]) -> tuple[FeeTier, ...]:
        volumes = [tier.volume for tier in tiers]
        if volumes[:1] != [0] or volumes != sorted(set(volumes)):
            raise ValueError("The tiers must start at volume 0 and rise.")
        if any(max(tier.maker, tier.taker) >= 1 for tier in tiers):
            raise ValueError('A fee must be under 100%; write basis points as "5bp".')
        return tiers


class Trading(Section):
    orders: Orders = Field(default_factory=Orders)
    limits: Limits = Field(default_factory=Limits)
    halts: Halts | None = None
    downtime: Downtime | None = None
    no_self_crossing: NoSelfCrossing | None = None
    sweep_limit: SweepLimit | None = None
    depth_limits: dict[Name, DepthLimit] = {}
    open_value_limits: dict[Name, OpenValueLimit] = {}
    price_collars: dict[Name, PriceCollar] = {}
    position_limit: PositionLimit | None = None
    breakers: dict[Name, Breaker] = {}
    fees: Fees | None = None

    @model_validator(mode="after")
    def _widths_leave_a_price(self) -> Self:
        for each in [*self.breakers.values(), self.sweep_limit]:
            if each is not None and not 0 < each.width < 1:
                raise ValueError(f'The width of {each.rule} must be between 0 and 100%, such as "15%".')
        return self
