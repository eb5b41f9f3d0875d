"""Finds large, one-sided orders that are withdrawn soon after they were shown, for detectors to ask who gained."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import money
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance.activity import Trader, WorkingOrder, at_least, evidence
from kaisho_surveillance.detectors.spoofing.same_book import DELAY, MAX_BAIT, SIZE, reach_of
from kaisho_surveillance.order_tracker import OrderTracker

# These patterns never raise an alert the first time, so they are given less slack in time than bait in one book.
_AGE_REACH: Final = 4


@stored("surveillance.Withdrawal")
@dataclass(slots=True)
class BaitWithdrawal(Stored):
    """Orders on one side that were in the book together, and were withdrawn one soon after another."""

    side: int
    shown_ns: int
    began_ns: int
    ended_ns: int
    # The price nearest to the other side of the book.
    price: int
    # Other parties' average resting order.
    usual: int
    quantity: int = 0
    by_self_trade_prevention: bool = False
    # Each order's account, id, price and quantity, and when it was placed and withdrawn.
    orders: list[tuple[str, int, int, int, int, int]] = field(default_factory=list)

    @property
    def layers(self) -> int:
        return len({order[2] for order in self.orders})

    def evidence(self, most_orders: int = MAX_BAIT) -> list[Evidence]:
        return [
            evidence(time_ns, action, account, order_id, self.side, price, quantity)
            for account, order_id, price, quantity, placed_ns, withdrawn_ns in self.orders[:most_orders]
            for time_ns, action in ((placed_ns, "placed"), (withdrawn_ns, "cancelled"))
        ]


@stored("surveillance.Withdrawals")
@dataclass(slots=True)
class BaitWithdrawals(Stored):
    latest: dict[int, BaitWithdrawal] = field(default_factory=dict)


class WithdrawalFinder:
    def __init__(self, tracker: OrderTracker) -> None:
        self._core = tracker.core
        self._rules = tracker.rules.spoofing
        self._least_size = self._rules.size_multiple / 2
        # By trader.
        self.latest = tracker.core.keep(BaitWithdrawals).latest
        # Called when a withdrawal has become large, and again as each further order joins it.
        self.withdrawn: list[Callable[[Trader, BaitWithdrawal], None]] = []
        tracker.amended.append(self._amended)
        tracker.cancelled.append(self._cancelled)
        tracker.prevented.append(self._prevented)
        tracker.forgotten.append(self._forget)

    def is_large(self, withdrawal: BaitWithdrawal) -> bool:
        return at_least(withdrawal.quantity, self._least_size, withdrawal.usual)

    def points(self, withdrawal: BaitWithdrawal) -> int:
        """What its size and its short life add to a score."""
        size = SIZE.share_points(withdrawal.quantity, self._rules.size_multiple, withdrawal.usual)
        return size + DELAY.points(self._rules.max_age, withdrawal.ended_ns - withdrawal.shown_ns)

    def _forget(self, trader: Trader) -> None:
        self.latest.pop(trader.id, None)

    def _amended(self, order: WorkingOrder, price: int, left: int) -> None:
        """Moving an order out of reach withdraws it."""
        trader = order.trader
        opposite = trader.resting[-order.side]
        if _is_two_way(trader.resting[order.side], opposite):
            trader.two_way_ns = self._core.event_ns
        elif (order.price - price) * order.side > money.times_down(order.price, self._rules.distance):
            self._withdraw(order, opposite, False)

    def _cancelled(self, order: WorkingOrder, _price: int, _left: int) -> None:
        if order.rests:
            self._withdraw(order, order.trader.resting[-order.side], False)

    def _prevented(self, order: WorkingOrder, _price: int, _left: int) -> None:
        """The incoming order that removes this one is not the other half of a quote."""
        if order.rests:
            newest = next(reversed(order.trader.orders.values()))
            if newest is not order:
                incoming = newest.left if newest.side != order.side else 0
                self._withdraw(order, order.trader.resting[-order.side] - incoming, True)
            elif order.placed_ns < self._core.event_ns:
                self._withdraw(order, order.trader.resting[-order.side], True)

    def _withdraw(self, order: WorkingOrder, opposite: int, prevented: bool) -> None:
        trader, now_ns = order.trader, self._core.event_ns
        if _is_two_way(trader.resting[order.side], opposite):
            trader.two_way_ns = now_ns
            return
        # A market maker that pulls its quotes one side after the other was never one-sided.
        if order.placed_ns <= trader.two_way_ns or now_ns - order.placed_ns > _AGE_REACH * self._rules.max_age:
            return
        withdrawal = self.latest.get(trader.id)
        if withdrawal is None or not self._belongs(order, withdrawal):
            withdrawal = self._begin(order, opposite)
        if withdrawal is None or len(withdrawal.orders) == MAX_BAIT:
            return
        withdrawal.shown_ns, withdrawal.ended_ns = min(withdrawal.shown_ns, order.placed_ns), now_ns
        withdrawal.price = order.side * max(order.side * withdrawal.price, order.side * order.price)
        withdrawal.quantity += order.left
        withdrawal.by_self_trade_prevention |= prevented
        withdrawal.orders.append((order.account, order.order_id, order.price, order.left, order.placed_ns, now_ns))
        if self.is_large(withdrawal):
            for listener in self.withdrawn:
                listener(trader, withdrawal)

    def _belongs(self, order: WorkingOrder, withdrawal: BaitWithdrawal) -> bool:
        return (
            withdrawal.side == order.side
            and order.placed_ns <= withdrawal.began_ns
            and self._core.event_ns - withdrawal.ended_ns <= self._rules.withdrawn_within
        )

    def _begin(self, order: WorkingOrder, opposite: int) -> BaitWithdrawal | None:
        trader, now_ns = order.trader, self._core.event_ns
        usual, last = trader.others_resting_order, trader.market.last or order.price
        if not (usual and at_least(trader.resting[order.side] - opposite, self._least_size, usual)):
            return None
        if abs(order.price - last) > reach_of(trader, money.times_down(last, self._rules.distance)):
            return None
        withdrawal = BaitWithdrawal(order.side, order.placed_ns, now_ns, now_ns, order.price, usual)
        self.latest[trader.id] = withdrawal
        return withdrawal


def _is_two_way(shown: int, opposite: int) -> bool:
    return 2 * opposite > shown
