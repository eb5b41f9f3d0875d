"""Every change of behaviour since the first release, and the revision that brought it.

Risk's log records the revision in force, and a record is replayed under the revision that wrote it. So the old
behaviour stays in the code for replay alone, always behind `core.has(Mend...)`: search for a member's name to find it.
A mend of a crash or a hang needs no entry, since no record holds what the old code did.
"""

from enum import Enum, auto
from typing import Final

# The first release wrote no revision, which reads as 0.
CURRENT: Final = 1


class Mend(Enum):
    # Each instruction to matching carries a number, and its Done repeats it.
    NUMBERED_INSTRUCTIONS = auto()
    # A market's state is announced again when its cause changes, and never merely for being worded differently.
    STATE_WITHOUT_WORDING = auto()
    # A spot market buy gets the most that its cash covers, however the price and the fee round (C-4).
    BUDGETS_SPENT_IN_FULL = auto()
    # What open orders could lose or pay is held against later orders, withdrawals and transfers (C-19).
    ORDER_LOSSES_HELD = auto()
    # Orders in a call auction are margined at its price, and market orders there keep their protection (C-19).
    AUCTION_MARGIN = auto()
    # A closing order that lacks the margin to open a position cannot do so in the middle of a sweep (C-12).
    CLOSE_ONLY_ORDERS = auto()
    # A position that needs no margin at one price is assessed again when the price moves (C-12).
    DUST_POSITIONS_WATCHED = auto()
    # Collateral counts for no more than the venue would pay for it (C-19).
    COLLATERAL_AT_CONVERSION_PRICE = auto()
    # An FOK spot buy is killed if the rounding of its fills would leave it short of cash part of the way (C-5).
    FOK_COUNTS_ROUNDING = auto()
    # Fees never take an account below zero (C-19).
    FEES_CAPPED = auto()
    # The insurance fund backs no liquidation that an account brought on itself (C-19).
    NO_COVER_BY_CHOICE = auto()
    # A liquidation sells a long option no lower than its zero-equity price (C-19).
    OPTION_SALE_LIMITED = auto()
    # The debt that a cancelled trade leaves stays the account's own through any liquidation (C-15).
    OWN_DEBT_KEPT = auto()
    # Cancelling a trade restores the margin call that it met, and a call that ends in a sell-out is not met (C-15).
    CALLS_RESTORED = auto()
    # Cancelling a trade fires no trigger, and a trailing stop forgets its price (C-15).
    TRIGGERS_IGNORE_CANCELLED_TRADES = auto()
    # A trade is remembered until its cancellation has been booked, even if it moved no money (C-15).
    CANCELLED_TRADES_KEPT = auto()
    # Risk packs all but the venue's latest finished orders. No answer changes (C-11).
    FINISHED_ORDERS_PACKED = auto()
    # A trade is remembered for the whole period of review, however many follow it (MT-23).
    TRADES_KEPT_FOR_REVIEW = auto()
    # All but the latest delisted instruments are forgotten, except for their terms.
    INSTRUMENTS_RETIRED = auto()
    # Matching forgets a retried stop whose first attempt risk rejects (C-7).
    REJECTED_STOPS_DISARMED = auto()
    # A forced order that is limited to a band's edge shares an auction's volume with the market orders (C-17).
    FORCED_ORDERS_KEEP_PRIORITY = auto()
    # Surveillance scores each pattern by its signs and repeats, across contracts and parties, one alert an episode.
    SCORED_SURVEILLANCE = auto()


SINCE: Final[dict[Mend, int]] = dict.fromkeys(Mend, 1)
