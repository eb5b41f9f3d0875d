"""What risk writes for every service to read."""

from dataclasses import dataclass, field
from typing import Final, Literal

from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Fill, Status, Terms
from kaisho_domain.stored import Stored, stored

# The ledger's own accounts. OUTSIDE is the other side of deposits and withdrawals, and CONVERSIONS of conversions.
OUTSIDE: Final = "@outside"
FEES: Final = "@fees"
ROUNDING: Final = "@rounding"
CONVERSIONS: Final = "@desk"


def clearing_account(symbol: str) -> str:
    """Realised gains and losses pass through it. It is empty whenever open interest is nil."""
    return "@clearing/" + symbol


def funding_account(symbol: str) -> str:
    """Funding passes through it. It holds what has been booked on one side and only accrued on the other."""
    return "@funding/" + symbol


@stored("domain.Configured")
@dataclass(slots=True)
class Configured(Stored):
    """The rules in force from here on."""

    rulebook: str
    manual_clock: bool
    shards: int
    # See `kaisho_domain.revisions`.
    revision: int = 0


@stored("domain.Listed")
@dataclass(slots=True)
class Listed(Stored):
    """An instrument is new, or its terms have changed."""

    instrument: Instrument


@stored("domain.Delisted")
@dataclass(slots=True)
class Delisted(Stored):
    symbol: str


@stored("domain.AccountOpened")
@dataclass(slots=True)
class AccountOpened(Stored):
    account: str
    member: str
    owner: str
    margin_currency: str
    clearing_member: str
    corporate: bool = False
    large_orders: bool = False
    desk: bool = False
    isolated_symbol: str = ""


@stored("domain.OrderReceived")
@dataclass(slots=True)
class OrderReceived(Stored):
    """An order got its id. It comes before any report of that order. `actor` is the key that sent it."""

    order_id: int
    account: str
    terms: Terms
    actor: str = ""
    forced: bool = False


@stored("domain.Report", wording="reason")
@dataclass(slots=True)
class Report(Stored):
    """One change to one order, and the order after it. Both parties' fills of one trade are reported together."""

    kind: Literal["accepted", "triggered", "amended", "fill", "ended", "trade_cancelled"]
    account: str
    order_id: int
    client_order_id: str
    symbol: str
    side: int
    status: Status
    price: int
    quantity: int
    filled: int
    fill: Fill | None = None
    rule: str = ""
    reason: str = ""


@stored("domain.Entry")
@dataclass(slots=True)
class Entry(Stored):
    """Money moved. Each leg is (account, asset, amount), and each asset's legs sum to zero.

    A trade makes one "trade" entry (spot, and an option's premium) or one "close" entry for each side that realises
    something, then a "fee" entry for each side that pays one. Cancelling it makes "reversal" entries. All of those
    carry its symbol and trade id. The other kinds: "deposit", "withdrawal", "transfer", "funding", "rollover",
    "daily_settlement", "conversion", "liquidation_fee", "cover", "adjustment" and "rounding".
    """

    kind: str
    legs: list[tuple[str, str, int]]
    rule: str = ""
    symbol: str = ""
    trade_id: int = 0


@stored("domain.Booked")
@dataclass(slots=True)
class Booked(Stored):
    """Risk has applied a trade of matching's, or its cancellation. It follows that trade's reports and entries."""

    symbol: str
    trade_id: int
    reversal: bool = False


@stored("domain.Statement")
@dataclass(slots=True)
class Statement(Stored):
    """Risk's own view, for an audit: every (account, asset, balance) and (account, symbol, position) but zeros."""

    balances: list[tuple[str, str, int]]
    positions: list[tuple[str, str, int]]


@stored("domain.Notice", wording="reason")
@dataclass(slots=True)
class Notice(Stored):
    """For one account or, with none named, for every member. Figures are decimal text."""

    account: str
    kind: str
    rule: str
    reason: str
    symbol: str = ""
    figures: dict[str, str] = field(default_factory=dict)


@stored("domain.Announcement", wording="text")
@dataclass(slots=True)
class Announcement(Stored):
    """For the public feed, such as planned downtime."""

    kind: str
    rule: str
    text: str
    symbol: str = ""
    start_ns: int = 0
    end_ns: int = 0
