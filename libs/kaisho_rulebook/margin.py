"""Collateral, margin, margin calls and liquidation."""

from fractions import Fraction
from typing import Literal, Self

from pydantic import Field, model_validator

from kaisho_domain.times import SECOND
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Mechanism, Name, Period, Ratio, Section, TimeOfDay, Units

OrderKind = Literal["limit", "market", "stop", "take_profit", "trailing", "twap"]


class Collateral(Mechanism):
    """What counts towards equity besides the margin currency. An account margined in a coin counts only that."""

    haircuts: dict[Name, Ratio] = {}
    """By asset: the share of its value at the index that does not count."""
    other_haircut: Ratio = Fraction(1)
    """The same, for every other asset."""
    convert_at: Ratio | None = None
    """When the margin currency goes negative, the venue buys other collateral at this share of the index.

    Whatever its haircut, collateral counts for no more than that.
    """
    deficit_rule: Name | None = None
    """The id named when a debt blocks a withdrawal; by default this table's."""


class MarginModel(Mechanism):
    shortfall_rule: Name | None = None
    """If set, this rule cancels opening orders while equity is below the margin that they all need."""
    withdrawal_rule: Name | None = None
    """The id named when margin blocks a withdrawal; by default this table's."""
    loss_to_mark: bool = False
    """An order's loss from its limit to the mark is added to its margin. Equity must cover it in any case (C-19)."""
    closing_keeps_equity: bool = False
    """This table's rule, rather than C-19, refuses a closing order if that loss would take equity below zero."""
    restricts_contingent_orders: bool = False
    """A shortfall or a margin call that refuses or cancels opening orders does the same to those that wait."""


class FlatMargin(MarginModel):
    """Margin is one share of execution value, set by the account's leverage. For linear contracts."""

    leverage: Ratio
    """An account's leverage until it chooses another."""
    min_leverage: Ratio = Fraction(1)
    """The lowest it can choose."""
    max_leverage: Ratio
    """The highest that an individual can choose. The operator sets a corporate account's."""
    round_up_to: Units = 1
    """Each order's and position's margin is rounded up to this."""
    orders_reduce_equity: bool = False
    """What open orders hold comes off equity, rather than being added to required margin."""
    follows_index: bool = False
    """A position is margined at the index once it has been through a rollover, and always so for its ratio."""
    orders_hold_fees: bool = False
    """An opening order holds its fee as well as its margin, at the highest rate of any tier."""
    closing_orders_overlap: bool = False
    """Every order against a position, and no larger, is closing. Otherwise older closing orders use the position up."""
    announce_corporate_leverage: bool = False
    """The leverage that the operator sets for all corporate accounts is announced on the feed."""


class MarginTier(Section):
    """One tier of a position's notional."""

    notional: Units = 0
    """Where the tier starts, in the quote asset."""
    initial: Ratio
    """Its initial margin rate."""


class TieredMargin(MarginModel):
    """Each tier of notional, at the mark, has its own rate. On one underlying, only the greater side counts."""

    tiers: dict[Literal["linear", "inverse"], tuple[MarginTier, ...]]
    """The tiers for each kind of contract, in order of notional from 0."""
    maintenance: Ratio
    """Maintenance margin, as a share of initial. A withdrawal must leave this much."""


class OptionMargin(Mechanism):
    """A buyer pays the premium from free collateral; a seller posts margin. It needs `tiered_margin`."""

    short: Ratio
    """A short's initial margin: this share of the underlying's value, less the amount out of the money."""
    short_minimum: Ratio
    """The least initial margin of a short, as a share of the underlying's value."""


class Rollover(Mechanism):
    """A daily charge on every position, long or short. It counts in equity at once, and is paid on closing."""

    at: TimeOfDay
    """The time of day at which it happens."""
    rate: Ratio
    """Its share of the position's value."""


class DailySettlement(Mechanism):
    """Gains and losses move into cash at the mark each day."""

    at: TimeOfDay
    """The time of day at which it happens."""


class MarginCall(Mechanism):
    """A daily call for any shortfall of equity. A better price does not meet it. If unmet, it leads to `sell_out`."""

    at: TimeOfDay
    """When accounts are assessed, after that instant's rollover and settlement."""
    due_at: TimeOfDay
    """When it falls due."""
    due_after_days: int = Field(default=1, ge=1, le=30)
    """How many business days after the call, or after the next business day if it is not made on one."""
    calendar: Name | None = None
    """The calendar of those days; by default every day is one."""
    cancels_orders: bool = False
    """The call cancels open orders that add to a position."""
    alerts: bool = False
    """An account is told whenever its equity falls below required margin."""


class SellOut(Mechanism):
    """Positions are closed by market order when equity is too small a share of what they require."""

    below: Ratio
    """The share of required margin below which positions are closed."""
    inclusive: bool = False
    """It acts at exactly that share too."""
    corporate_floor: Ratio = Fraction(0)
    """For a corporate account, it also acts below this share of the positions' execution value."""
    close: Literal["everything", "until_covered"] = "everything"
    """With "until_covered", resting orders are cancelled, and then positions closed as needed, largest loss first."""
    retry_after: Period = SECOND
    """What does not fill is tried again when the book has changed, but no sooner than this."""
    spares: tuple[OrderKind, ...] | None = None
    """The orders that low equity does not cancel. By default, "until_covered" spares those not in the book."""
    restores_required_margin: bool = False
    """With "until_covered", cancelling orders is enough only if equity then reaches required margin too."""
    passes_over_halts: bool = False
    """While one position's market is halted or closed, the others are closed. Otherwise they wait their turn."""


class PartialLiquidation(Mechanism):
    """While equity is above a threshold, a linear position is sold a step at a time at its zero-equity price."""

    threshold: Ratio
    """That threshold, as a share of maintenance margin."""
    step: Ratio
    """Each step's size, as a share of the position at the start."""
    every: Period
    """The time between steps."""
    fee_factor: Ratio = Fraction(1)
    """The share of what a step gains over that price, up to the mark, that is taken as a fee."""


class FullLiquidation(Mechanism):
    """One IOC order for everything, at the zero-equity price."""

    fee: Ratio
    """The fee on notional, as a share of the lowest maintenance rate; at most what the fills gained over that price."""


class Assignment(Mechanism):
    """What is left is assigned, at the zero-equity price, to members who signed up for it."""


class CoveredLiquidation(Mechanism):
    """A linear position is sold through its zero-equity price, and the insurance fund pays the loss."""

    max_spread: Ratio
    """Only if the spread is under this share of the mid."""
    reach: Ratio
    """How far beyond the best opposite price the order may trade."""


class Unwind(Mechanism):
    """Auto-deleveraging closes the rest at the zero-equity price, against the least collateralised opposite side."""


class Waterfall(Mechanism):
    """Below maintenance margin, an account's orders are cancelled and its positions go through these stages in turn."""

    pool: Name = "liquidity-pool"
    """The insurance fund's account, which receives liquidation fees and pays debts. The venue pays what it cannot."""
    halt_holds: Literal["account", "position"] = "account"
    """What waits while one of an account's instruments is halted, closed or in an auction: the whole process, or only
    the position in that instrument."""
    venue_never_trades: bool = False
    """Neither the insurance fund nor a house account can open a position. When only the failing member's own accounts
    are opposite, the unwind closes against those, and does not pass the position to the fund."""
    partial: PartialLiquidation | None = None
    full: FullLiquidation
    assignment: Assignment | None = None
    covered: CoveredLiquidation | None = None
    unwind: Unwind


class Margining(Markets):
    collateral: Collateral | None = None
    flat_margin: FlatMargin | None = None
    tiered_margin: TieredMargin | None = None
    option_margin: OptionMargin | None = None
    rollover: Rollover | None = None
    daily_settlement: DailySettlement | None = None
    margin_call: MarginCall | None = None
    sell_out: SellOut | None = None
    waterfall: Waterfall | None = None

    @model_validator(mode="after")
    def _margin_is_whole(self) -> Self:
        flat, tiered = self.flat_margin, self.tiered_margin
        if flat and tiered:
            raise ValueError(
                "Give flat_margin or tiered_margin, not both; `flat_margin = false` removes an inherited one."
            )
        if self.sell_out and self.waterfall:
            raise ValueError("Give sell_out or waterfall, not both; `sell_out = false` removes an inherited one.")
        margined = {"spot", *(tiered.tiers if tiered else ["linear"] if flat else [])}
        for name, product in self.products.items():
            if product.kind not in margined and not (product.kind == "option" and tiered and self.option_margin):
                raise ValueError(f"The product {name} is {product.kind}, and no margin table covers that kind.")
        if (self.sell_out or self.waterfall or self.collateral or self.rollover or self.daily_settlement) and not (
            flat or tiered
        ):
            raise ValueError("Collateral, carrying and liquidation need flat_margin or tiered_margin.")
        if self.margin_call and not self.sell_out:
            raise ValueError("A margin_call needs a sell_out, for when it is not met.")
        if flat and not 0 < flat.min_leverage <= flat.leverage <= flat.max_leverage:
            raise ValueError("In flat_margin, 0 < min_leverage <= leverage <= max_leverage must hold.")
        if flat and not flat.round_up_to:
            raise ValueError("In flat_margin, round_up_to must be more than 0.")
        for tiers in tiered.tiers.values() if tiered else ():
            starts = [tier.notional for tier in tiers]
            if starts[:1] != [0] or starts != sorted(set(starts)) or not all(0 < tier.initial <= 1 for tier in tiers):
                raise ValueError("Margin tiers must start at notional 0 and rise, with rates above 0 and up to 100%.")
        collateral = self.collateral
        if collateral and (
            max([collateral.other_haircut, *collateral.haircuts.values()]) > 1 or collateral.convert_at == 0
        ):
            raise ValueError("A haircut is at most 100%, and convert_at is more than 0.")
        if self.waterfall and self.waterfall.partial and not self.waterfall.partial.step:
            raise ValueError("A partial liquidation's step must be more than 0.")
        return self
