"""What risk and matching tell each other about listed shares. A day is its ISO 8601 date."""

from dataclasses import dataclass

from kaisho_domain.stored import Stored, stored


@stored("domain.IssuePriced")
@dataclass(slots=True)
class IssuePriced(Stored):
    """Risk's: an issue's figures from here on. `restricted` carries over the primary market's short-sale rule."""

    symbol: str
    base_price: int
    restricted: bool


@stored("domain.ShortSalesTriggered")
@dataclass(slots=True)
class ShortSalesTriggered(Stored):
    """Matching's: a trade has restricted an issue until `until_ns` or, with 0, every such trade has been cancelled."""

    symbol: str
    until_ns: int
    trigger_price: int


@stored("domain.OpenInterestPublished")
@dataclass(slots=True)
class OpenInterestPublished(Stored):
    """Risk's. By symbol: standardized long and short, then negotiable long and short."""

    day: str
    weekly: bool
    totals: list[tuple[str, list[int]]]
