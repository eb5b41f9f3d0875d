"""The conversation between risk and matching.

Matching answers each of risk's instructions, in order, with exactly one Done, which repeats its `number`.
Whatever it caused comes before that.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal

from kaisho_domain.events.matching import Traded
from kaisho_domain.orders import Status, TradeKind
from kaisho_domain.stored import Stored, stored


@stored("domain.LossLimit")
@dataclass(slots=True)
class LossLimit(Stored):
    """Refuse the order if its fees, and its loss from the prices it would get to `mark`, exceed `amount` (C-19).

    What would rest is reckoned at `resting_price`.
    """

    rule: str
    amount: int
    mark: int
    resting_price: int
    fee_rate: Fraction


@stored("domain.Budget")
@dataclass(slots=True)
class Budget(Stored):
    """What a spot market buy may still spend, with its fee at this rate.

    For a limit buy it is what can be spared beyond the order's cost, since each fill rounds against the buyer.
    """

    amount: int
    fee_rate: Fraction
    # False only before `Mend.BUDGETS_SPENT_IN_FULL`.
    in_full: bool = False


@stored("domain.Cover")
@dataclass(slots=True)
class Cover(Stored):
    """Refuse the order unless `amount` covers margin at the prices it would get, and the loss from them to `mark`."""

    rule: str
    amount: int
    rate_numerator: int
    rate_denominator: int
    mark: int


@stored("domain.Enter")
@dataclass(slots=True)
class Enter(Stored):
    """`armed` says that an Arm came first; if that order has since ended, this does nothing."""

    symbol: str
    order_id: int
    account: str
    side: int
    price: int
    quantity: int
    time_in_force: str = ""
    post_only: bool = False
    reduce_only: bool = False
    self_trade_prevention: str = ""
    budget: Budget | None = None
    cover: Cover | None = None
    expiry_ns: int = 0
    expiry_rule: str = ""
    forced: bool = False
    armed: bool = False
    price_test: bool = False
    loss_limit: LossLimit | None = None
    # The worst price at which a market order may fill in a call auction; 0 for any.
    protection: int = 0
    close_only: bool = False
    number: int = 0


@stored("domain.Arm")
@dataclass(slots=True)
class Arm(Stored):
    """Know of an order that is linked to others, or waits for a price, and is entered separately.

    It fires when the reference is at or beyond `trigger` in `direction` (1 for up), once its parent has filled.
    """

    symbol: str
    order_id: int
    direction: int = 0
    reference: str = ""
    trigger: int = 0
    trail: int = 0
    trail_percent: int = 0
    parent_id: int = 0
    sibling_id: int = 0
    expiry_ns: int = 0
    expiry_rule: str = ""
    number: int = 0


@stored("domain.Amend")
@dataclass(slots=True)
class Amend(Stored):
    """0 leaves a figure as it is. The quantity is the new total."""

    symbol: str
    order_id: int
    price: int
    quantity: int
    trigger: int = 0
    cover: Cover | None = None
    price_test: bool = False
    loss_limit: LossLimit | None = None
    number: int = 0
    # A trailing stop's new distance, as one or the other.
    trail: int = 0
    trail_percent: int = 0


@stored("domain.Cancel", wording="reason")
@dataclass(slots=True)
class Cancel(Stored):
    symbol: str
    order_id: int
    rule: str = ""
    reason: str = ""
    rejected: bool = False
    number: int = 0


# The `final_price` of a spot instrument, which has no positions.
NOTHING_TO_CLOSE: Final = -1


@stored("domain.Cross")
@dataclass(slots=True)
class Cross(Stored):
    """A trade off the book. It is cut so that it only reduces the position of each party that is marked as closing."""

    symbol: str
    kind: TradeKind
    price: int
    quantity: int
    buyer: str
    seller: str
    buyer_closes: bool = False
    seller_closes: bool = False
    number: int = 0
    # As in Bust.
    final_price: int | None = None


@stored("domain.Bust", wording="reason")
@dataclass(slots=True)
class Bust(Stored):
    """`last` is the last price without the trade, unless there have been trades since the one numbered `as_of`."""

    symbol: str
    trade: Traded
    time_ns: int
    last: int
    as_of: int
    rule: str
    reason: str
    number: int = 0
    # Set once the instrument has ended: the price at which to close the positions that this reopens.
    final_price: int | None = None


@stored("domain.Expire", wording="reason")
@dataclass(slots=True)
class Expire(Stored):
    """End the instrument's orders, close every position at this price, and never trade it again."""

    symbol: str
    rule: str
    reason: str
    price: int
    number: int = 0


@stored("domain.Control", wording="text")
@dataclass(slots=True)
class Control(Stored):
    """The operator's hand on one instrument, or on all of a shard's if `symbol` is empty."""

    action: Literal["halt", "auction", "resume", "close", "restarted", "waive", "enforce"]
    symbol: str = ""
    shard: int = 0
    # A halt's or closure's reason, or the breaker to waive or enforce.
    text: str = ""
    start_ns: int = 0
    end_ns: int = 0
    number: int = 0


Instruction = Enter | Arm | Amend | Cancel | Cross | Bust | Expire | Control


@stored("domain.CloseOnly")
@dataclass(slots=True)
class CloseOnly(Stored):
    """Whether a resting order must be cancelled rather than open a position (C-12). It needs no Done."""

    symbol: str
    order_id: int
    applies: bool


@stored("domain.UncrossingProposed")
@dataclass(slots=True)
class UncrossingProposed(Stored):
    """An auction would end at a price that some of its orders were not margined at. It waits for a Margined."""

    symbol: str
    price: int


@stored("domain.Margined")
@dataclass(slots=True)
class Margined(Stored):
    """The auction's orders are margined at this price or, with 0, it is to end at any. It needs no Done."""

    symbol: str
    price: int


@stored("domain.Reference")
@dataclass(slots=True)
class Reference(Stored):
    """A price of funding's, passed on so that a shard's log depends on risk's alone. It needs no Done."""

    kind: Literal["index", "mark", "source"]
    name: str
    price: int
    source: str = ""


@stored("domain.Accepted", wording="reason")
@dataclass(slots=True)
class Accepted(Stored):
    """An order was entered or armed, or its limit or total changed. 0 leaves a figure as it is."""

    order_id: int
    price: int
    quantity: int
    rule: str = ""
    reason: str = ""


@stored("domain.Fired")
@dataclass(slots=True)
class Fired(Stored):
    """An armed order's time has come. Risk checks it, then enters or cancels it."""

    order_id: int


@stored("domain.Ended", wording="reason")
@dataclass(slots=True)
class Ended(Stored):
    """An order ended other than by being filled."""

    order_id: int
    status: Status
    rule: str = ""
    reason: str = ""


@stored("domain.BookChanged")
@dataclass(slots=True)
class BookChanged(Stored):
    """The first change to a book after a forced order did not fill in it."""

    symbol: str


@stored("domain.Done", wording="reason")
@dataclass(slots=True)
class Done(Stored):
    """With a rule, the instruction was refused and changed nothing."""

    shard: int = 0
    rule: str = ""
    reason: str = ""
    number: int = 0
