"""Money in and out."""

from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from kaisho_domain.money import ONE
from kaisho_domain.times import DAY
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Duration, Mechanism, Name, Ratio, Section, Units


class NetworkFee(Section):
    """What it costs to withdraw one asset. The fee comes out of the amount."""

    fee: Units = 0
    """The fee, in the asset, until the operator sets another."""
    free_from: Units = 0
    """A withdrawal of this much or more is free; 0 if none is."""
    free_per_day: int = Field(0, ge=0, le=1000)
    """How many of an account's other withdrawals are free each trading day."""


class Withdrawals(Mechanism):
    """The terms of members' withdrawals. Without this table they are free, and name the common rule on funds."""

    fees: dict[Name, NetworkFee] = {}
    """The fee for each asset. Other assets are free."""
    fiat_days: int | None = Field(default=None, ge=0, le=30)
    """The business days from approval within which the fiat gate's assets are to be paid; by default no promise."""
    other_days: int | None = Field(default=None, ge=0, le=30)
    """The same for other assets."""
    calendar: Name | None = None
    """The calendar that counts those days; by default every day counts."""
    max_pending: int = Field(default=100, ge=1, le=10_000)
    """How many withdrawals an account may have pending."""


class FiatGate(Mechanism):
    """Fiat leaves the venue in one currency only."""

    currency: Name
    """That currency."""
    converts: tuple[Name, ...] = ()
    """The other fiat, which is converted on the way out: at the operator's rate or, with none set, at the index."""
    spread: Ratio = Field(Fraction(0), lt=1)
    """What the venue keeps of a conversion at the index."""
    step: Units = Field(ONE, gt=0)
    """The proceeds are rounded down to this; 0 keeps every decimal."""

    def is_fiat(self, asset: str) -> bool:
        return asset == self.currency or asset in self.converts


class ImbalanceCharge(Mechanism):
    """The operator can charge for the crypto withdrawals of an account that has moved more fiat than it has traded."""

    max_rate: Ratio = Field(le=1)
    """The most that can be charged, as a share of the amount."""
    notice: Duration = DAY
    """How long after the account is told the charge starts."""


class Dust(Mechanism):
    """A balance too small to sell can be converted to the venue's currency, at the index."""

    max_value: Units = Field(gt=0)
    """The most that such a balance may be worth."""


class DeficitCover(Mechanism):
    """The operator can meet a negative balance from the account's other assets, and from its spot account."""

    discount: Ratio = Field(Fraction(0), lt=1)
    """How far below the index the venue buys those assets, to cover its costs. At 100% it buys none."""


class SpotAccounts(Mechanism):
    """Each account has a spot account, which is not margin. Members withdraw from that, and move margin in and out."""

    assets: tuple[Name, ...] = Field(min_length=1)
    """The assets that can be moved in as margin."""


class Transfers(Markets):
    withdrawals: Withdrawals | None = None
    fiat_gate: FiatGate | None = None
    imbalance_charge: ImbalanceCharge | None = None
    dust: Dust | None = None
    deficit_cover: DeficitCover | None = None
    spot_accounts: SpotAccounts | None = None

    @model_validator(mode="after")
    def _transfer_tables_agree(self) -> Self:
        if self.imbalance_charge and not self.fiat_gate:
            raise ValueError("imbalance_charge needs a fiat_gate table, to say which assets are fiat.")
        if self.fiat_gate and self.fiat_gate.currency in self.fiat_gate.converts:
            raise ValueError(f"fiat_gate.converts holds {self.fiat_gate.currency}, which is what it converts to.")
        return self
