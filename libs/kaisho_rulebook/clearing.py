"""Netting, invoices and custody."""

from typing import Literal

from pydantic import Field

from kaisho_domain.money import ONE
from kaisho_domain.times import DAY, HOUR, MINUTE
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Duration, Mechanism, Name, Period, Ratio, TimeOfDay, Units


class Netting(Mechanism):
    """Spot trades in the venue's currency settle some days later, netted per clearing participant and date."""

    business_days: int = Field(ge=0, le=30)
    """How many business days after the trade date."""
    calendar: Name | None = None
    """The calendar that counts them; by default every day counts."""
    settled_at: TimeOfDay = DAY
    """The time on the settlement date from which it counts as settled."""
    kept_days: int = Field(31, ge=0, le=400)
    """How long a settled date can still be listed."""


class Invoicing(Mechanism):
    """A fee on each member's daily spot turnover in the venue's currency, invoiced monthly with any expenses."""

    rate: Ratio
    """The share of the value bought and sold."""
    round_to: Units = Field(ONE, gt=0)
    """Each day's fee is rounded to this, half up; 0 keeps every decimal."""
    kept_months: int = Field(24, ge=1, le=120)
    """How long an issued invoice can still be listed and corrected."""


class Custody(Mechanism):
    """Members may keep their assets at an outside custodian, which the venue then instructs to settle."""

    fiat: tuple[Name, ...]
    """The assets that settle on the venue's books, whoever is a party."""
    sub_custody_account: Name = "venue"
    """The venue's own account at the custodian."""
    fund_sub_custody: bool = False
    """With each payment from that account, the venue delivers to it whatever its collections have not provided."""
    window: Period = MINUTE
    """Amounts accumulate for this long before pairing. A refused instruction is tried again in the next window."""
    deadline: Duration = HOUR
    """An instruction that is still refused this long after it was first refused has failed."""
    restrict_when: Literal["late", "failed", "never"] = "late"
    """The point from which a payer may only close positions, and may not withdraw, until it has paid."""
    close_out_on_failure: bool = False
    """A failure also closes, by force, the positions of the account that owed the amount."""
    max_queued: int = Field(100_000, ge=1, le=1_000_000)
    """With this many instructions unfinished, new amounts wait, summed per account and instrument."""


class NonTradingDays(Mechanism):
    """A calendar day for the whole of which the operator closes the venue is a non-trading day.

    Funding, final settlement and instructions to a custodian wait from its start until that closure ends.
    """


class Clearing(Markets):
    netting: Netting | None = None
    invoicing: Invoicing | None = None
    custody: Custody | None = None
    non_trading_days: NonTradingDays | None = None
