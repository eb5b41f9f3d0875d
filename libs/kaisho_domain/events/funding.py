"""What funding writes for every service to read."""

from dataclasses import dataclass
from fractions import Fraction

from kaisho_domain.stored import Stored, stored


@stored("domain.IndexChanged")
@dataclass(slots=True)
class IndexChanged(Stored):
    """`asset` may be a pair; see `kaisho_domain.indices`."""

    asset: str
    price: int


@stored("domain.SourcePrice")
@dataclass(slots=True)
class SourcePrice(Stored):
    """A price from a source that the rulebook keeps out of the index, for a breaker to use."""

    asset: str
    source: str
    price: int


@stored("domain.MarkChanged")
@dataclass(slots=True)
class MarkChanged(Stored):
    symbol: str
    price: int


@stored("domain.FundingFixed")
@dataclass(slots=True)
class FundingFixed(Stored):
    """A rate is fixed, with the price it is reckoned at. Longs pay a positive one. `due_ns` is when it is booked.

    With `accrues`, risk books what accrued under the rate before, and accrues this one evenly from now to `due_ns`.
    Otherwise nothing moves until FundingDue.
    """

    symbol: str
    rule: str
    rate: Fraction
    price: int
    due_ns: int
    accrues: bool = False


@stored("domain.FundingDue")
@dataclass(slots=True)
class FundingDue(Stored):
    """Positions held now exchange rate x their notional at `price`: in cash, or else carried until they close."""

    symbol: str
    rule: str
    rate: Fraction
    price: int
    in_cash: bool


@stored("domain.FundingEstimated")
@dataclass(slots=True)
class FundingEstimated(Stored):
    """The rate that would be fixed at `fixing_ns`, on what is known so far."""

    symbol: str
    rate: Fraction
    fixing_ns: int


@stored("domain.FinalPrice")
@dataclass(slots=True)
class FinalPrice(Stored):
    """A contract has expired, and settles at this price: for an option, what it is in the money by, perhaps 0.

    None means that there was never a price to settle on; risk then uses the last trade.
    """

    symbol: str
    rule: str
    price: int | None
