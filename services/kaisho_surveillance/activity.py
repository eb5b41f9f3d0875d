"""What surveillance remembers of instruments, of the parties that trade them, and of their working orders."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import money, wire
from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_domain.stored import Stored, stored

MAX_EXECUTIONS: Final = 64
_ORDERS_TO_AVERAGE: Final = 3


@stored("surveillance.Market", renamed={"aggressive_volume": "recent_pushed", "aggressive_orders": "recent_pushes"})
@dataclass(slots=True)
class InstrumentActivity(Stored):
    instrument: Instrument
    first_trade_ns: int = 0
    last: int = 0
    # Both are halved now and then, so that their quotient follows the market.
    recent_volume: int = 0
    recent_trades: int = 0
    resting: dict[int, int] = field(default_factory=lambda: {BUY: 0, SELL: 0})
    resting_orders: int = 0
    delisted: bool = False
    # By side, all that has been taken from the book, but for market makers' quotes crossing each other.
    taken: dict[int, int] = field(default_factory=lambda: {BUY: 0, SELL: 0})
    # The volume and number of aggressive orders, which are halved along with the trades.
    aggressive_volume: int = 0
    aggressive_orders: int = 0
    # The usual step in price between a purchase and a sale that follow each other, and the side of the latest.
    bounce: int = 0
    last_aggressor: int = 0

    @property
    def spread(self) -> int:
        """A move of about this much is only the trades bouncing between the bid and the offer."""
        return max(self.bounce, self.instrument.tick)

    def others_aggressive_order(self, own_volume: int, own_orders: int) -> int:
        """The average without a suspect's own orders, or 0 if there are too few others to tell."""
        orders = self.aggressive_orders - own_orders
        return max(0, self.aggressive_volume - own_volume) // orders if orders >= _ORDERS_TO_AVERAGE else 0

    @property
    def average_aggressive_order(self) -> int:
        """Unlike the average trade, it does not depend on how finely the book is divided."""
        return self.aggressive_volume // self.aggressive_orders if self.aggressive_orders else self.average_trade

    @property
    def average_trade(self) -> int:
        return self.recent_volume // max(1, self.recent_trades)


@stored("surveillance.Deal", renamed={"aggressive": "pushed", "first_of_order": "leads"})
@dataclass(slots=True)
class Execution(Stored):
    """One side of a trade."""

    time_ns: int
    account: str
    order_id: int
    trade_id: int
    side: int
    price: int
    quantity: int
    # It took liquidity at a moment of its party's choosing, which a liquidation or a TWAP's slice does not.
    aggressive: bool
    counterparty: str
    # The instrument's last price, just before.
    price_before: int
    # `InstrumentActivity.taken` on its side, just before.
    taken_before: int = 0
    # It is the first of its order's trades in a row.
    first_of_order: bool = True
    # The two orders look as if they met by chance, and not as if one was entered for the other.
    incidental: bool = False

    def evidence(self) -> Evidence:
        shown = evidence(self.time_ns, "traded", self.account, self.order_id, self.side, self.price, self.quantity)
        shown.trade_id = self.trade_id
        return shown


@stored("surveillance.Trader", renamed={"executions": "deals", "suppressed_until_ns": "quiet_until_ns"})
@dataclass(slots=True)
class Trader(Stored):
    """One party in one instrument, over all its accounts."""

    id: int
    party: str
    symbol: str
    seen_ns: int
    trades: int = 0
    passive_trades: int = 0
    resting: dict[int, int] = field(default_factory=lambda: {BUY: 0, SELL: 0})
    # The latest, oldest first.
    executions: list[Execution] = field(default_factory=list)
    # By kind of alert.
    suppressed_until_ns: dict[str, int] = field(default_factory=dict)
    # When it was last seen to change an order while it quoted both sides in like size.
    two_way_ns: int = 0
    # When it last amended or cancelled a bid, and an offer.
    bid_changed_ns: int = 0
    offer_changed_ns: int = 0
    # On how many separate occasions it has lately amended or cancelled orders that were not suspect, and the latest.
    occasions: int = 0
    occasion_ns: int = 0
    market: InstrumentActivity = field(init=False, repr=False, compare=False)
    # Those that rest, in order of arrival.
    orders: dict[int, "WorkingOrder"] = field(init=False, repr=False, compare=False, default_factory=dict)

    @property
    def others_resting_order(self) -> int:
        """The average size of other parties' resting orders, or 0 if there are none."""
        market = self.market
        orders = market.resting_orders - len(self.orders)
        quantity = market.resting[BUY] + market.resting[SELL] - self.resting[BUY] - self.resting[SELL]
        return quantity // orders if orders > 0 else 0

    def filled_orders_since(self, time_ns: int) -> int:
        return len({each.order_id for each in self.executions if each.time_ns >= time_ns})

    def executions_since(self, time_ns: int) -> list[Execution]:
        return [each for each in self.executions if each.time_ns >= time_ns]


@stored("surveillance.Working")
@dataclass(slots=True)
class WorkingOrder(Stored):
    """An order that has not finished. `left` is 0 until it is open, and `placed_ns` is when it took its price."""

    order_id: int
    account: str
    trader_id: int
    side: int
    # It is a limit order that may stay in the book.
    rests: bool
    agency: bool
    forced: bool
    sliced: bool
    placed_ns: int
    price: int = 0
    left: int = 0
    trader: Trader = field(init=False, repr=False, compare=False)
    holder: AccountOpened = field(init=False, repr=False, compare=False)

    @property
    def for_member(self) -> bool:
        """It is the member's own, and not a client's."""
        return not self.agency and self.holder.owner == self.holder.member

    def evidence(self, time_ns: int, action: str) -> Evidence:
        return evidence(time_ns, action, self.account, self.order_id, self.side, self.price, self.left)


@stored("surveillance.Watched")
@dataclass(slots=True)
class Activity(Stored):
    accounts: dict[str, AccountOpened] = field(default_factory=dict)
    markets: dict[str, InstrumentActivity] = field(default_factory=dict)
    # By party and symbol.
    traders: dict[tuple[str, str], Trader] = field(default_factory=dict)
    orders: dict[int, WorkingOrder] = field(default_factory=dict)
    last_trader_id: int = 0
    # The time of the latest order event that has been read.
    time_ns: int = 0
    sweep_ns: int = 0


def at_least(part: int, share: Fraction, whole: int) -> bool:
    """Whether part >= share x whole, without the cost of making a Fraction."""
    return part * share.denominator >= whole * share.numerator


def net_taken(executions: list[Execution], side: int) -> int:
    """What these executions took on one side, less all that they gave back on the other."""
    return sum(each.quantity * each.side * side for each in executions if each.aggressive or each.side != side)


def largest_position(changes: list[tuple[int, int]], within_ns: int) -> int:
    """The most, either way, that these (time, signed quantity) add up to in any stretch of this length."""
    largest = 0
    for index, (start_ns, _) in enumerate(changes):
        position = 0
        for time_ns, quantity in changes[index:]:
            if time_ns - start_ns > within_ns:
                break
            position += quantity
            largest = max(largest, abs(position))
    return largest


def average_price(executions: list[Execution]) -> int:
    return sum(each.price * each.quantity for each in executions) // sum(each.quantity for each in executions)


def evidence(time_ns: int, action: str, account: str, order_id: int, side: int, price: int, quantity: int) -> Evidence:
    return Evidence(
        time_ns=time_ns,
        action=action,
        account=account,
        order_id=order_id,
        side=wire.SIDE[side],
        price=money.optional_text(price),
        quantity=money.text(quantity),
    )
