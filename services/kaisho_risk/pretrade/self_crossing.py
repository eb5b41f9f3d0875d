"""Refusing an order that could match another of the same customer: one owner's accounts at one member."""

from sortedcontainers import SortedList

from kaisho_domain import money
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.refusals import Refusal, shown
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_rulebook.trading import NoSelfCrossing


class CustomerSide:
    """One customer's orders on one side of one book. They are sorted only when an opposite order asks."""

    def __init__(self) -> None:
        # Those that have changed since then, or that may yet change.
        self.unsorted: dict[int, Order] = {}
        self._ranks: dict[int, int] = {}
        self._sorted: SortedList[tuple[int, int, Order]] | None = None

    def is_empty(self) -> bool:
        return not (self.unsorted or self._ranks)

    def remove(self, order: Order) -> None:
        self.unsorted.pop(order.order_id, None)
        if self._sorted is not None and order.order_id in self._ranks:
            self._sorted.remove((self._ranks.pop(order.order_id), order.order_id, order))

    def best_match(self, price: int) -> Order | None:
        """The best priced, and then the oldest, that an opposite order with this limit could match."""
        matches: list[Order] = []
        for order in list(self.unsorted.values()):
            if not order.working:
                del self.unsorted[order.order_id]
            elif order.price and order.pending <= (0 if order.reported else 1):
                # Nothing about it is on its way to matching, except perhaps the order itself.
                self._sort(order)
            elif not order.cancelling and _could_match(order, price):
                matches.append(order)
        for _, _, order in self._sorted or ():
            if not _could_match(order, price):
                break
            if order.working and not order.cancelling:
                matches.append(order)
                break
        return min(matches, key=lambda order: (_rank(order), order.order_id)) if matches else None

    def _sort(self, order: Order) -> None:
        if self._sorted is None:
            self._sorted = SortedList()
        del self.unsorted[order.order_id]
        self._ranks[order.order_id] = _rank(order)
        self._sorted.add((_rank(order), order.order_id, order))


class SelfCrossing:
    def __init__(self, accounts: Accounts, instruments: dict[str, Instrument], rules: NoSelfCrossing) -> None:
        self._accounts, self._instruments, self._rules = accounts.by_id, instruments, rules
        self._sides: dict[tuple[str, str, str, int], CustomerSide] = {}
        for account in accounts.by_id.values():
            for order in account.orders.values():
                self.order_changing(order)

    def order_changing(self, order: Order) -> None:
        """An order's price changes only in matching, and it begins to work only on its way there."""
        instrument = self._instruments.get(order.symbol)
        if instrument is None or order.finished or not self._rules.covers(instrument.product):
            return
        key = _key(self._accounts[order.account], order.symbol, order.side)
        side = self._sides.get(key)
        if side is None:
            side = self._sides[key] = CustomerSide()
        side.remove(order)
        side.unsorted[order.order_id] = order

    def order_finished(self, account: Account, order: Order) -> None:
        key = _key(account, order.symbol, order.side)
        side = self._sides.get(key)
        if side is not None:
            side.remove(order)
            if side.is_empty():
                del self._sides[key]

    def check_order(self, account: Account, instrument: Instrument, order: Order, price: int, _: int) -> Refusal | None:
        side = self._sides.get(_key(account, order.symbol, -order.side))
        other = side.best_match(price) if side is not None else None
        if other is None:
            return None
        at = money.text(other.price) if other.price else "market"
        return Refusal(
            self._rules.rule, f"The order could match the customer's own {shown(other.client_order_id)}, at {at}."
        )


def _key(account: Account, symbol: str, side: int) -> tuple[str, str, str, int]:
    return account.terms.member, account.terms.owner, symbol, side


def _rank(order: Order) -> int:
    return -max(order.price, order.top_price) if order.side == BUY else order.price


def _could_match(other: Order, price: int) -> bool:
    if not price or not other.price:
        return True
    if other.side == BUY:
        return max(other.price, other.top_price) >= price
    # An amendment that is on its way may have lowered it.
    return other.price <= price or (other.reported and other.pending > 0)
