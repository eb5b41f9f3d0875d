"""Orders that wait for a price (C-7) or for another order (C-8). They fire back to risk, which enters them."""

from dataclasses import dataclass, field, replace
from typing import Final

from sortedcontainers import SortedList

from kaisho_domain.events.instructions import Arm, Fired
from kaisho_domain.money import ONE
from kaisho_domain.orders import Status
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_matching.book import Order
from kaisho_matching.order_books import OrderBooks
from kaisho_runtime.core import Core

_WHOLE: Final = 100 * ONE


@stored("matching.Armed")
@dataclass(slots=True, eq=False)
class ContingentOrder(Stored):
    """An order that matching knows of but that has not been entered."""

    terms: Arm
    trigger: int
    # A trailing stop's best reference price so far.
    anchor: int = 0
    watching: bool = False
    # A trailing stop's best price up to and including the trade numbered `since`. Later ones may yet be cancelled.
    first_anchor: int = 0
    since: int = 0
    # It has stopped watching until the price moves for some other reason than a cancelled trade.
    paused: bool = False


@stored("matching.Waiters")
@dataclass(slots=True)
class ContingentState(Stored):
    armed: dict[int, ContingentOrder] = field(default_factory=dict)
    siblings: dict[int, int] = field(default_factory=dict)
    children: dict[int, list[int]] = field(default_factory=dict)
    # Those whose price has come, by symbol, until the order that set them off has finished and the market is open.
    due: dict[str, list[int]] = field(default_factory=dict)


class TriggerQueue:
    """The orders that watch one price for a move in one direction, keyed so that the next to act comes first."""

    def __init__(self) -> None:
        self.triggers: SortedList[tuple[int, int]] = SortedList()
        self.anchors: SortedList[tuple[int, int]] = SortedList()
        self.unanchored: dict[int, ContingentOrder] = {}


class ContingentOrders:
    def __init__(self, core: Core, books: OrderBooks) -> None:
        self._core = core
        self._books = books
        self._rule = core.rulebook.common.links
        self._firing_cancels_sibling = core.rulebook.orders.oco_cancelled_by != "fill"
        self._notes_first_anchor = core.has(Mend.TRIGGERS_IGNORE_CANCELLED_TRADES)
        state = core.keep(ContingentState)
        self.armed, self._siblings, self._children, self.due = state.armed, state.siblings, state.children, state.due
        # By symbol, then by reference and direction.
        self.queues: dict[str, dict[tuple[str, int], TriggerQueue]] = {}
        for armed in self.armed.values():
            if armed.watching:
                self.watch(armed)
        books.on_fill.append(self._filled)
        books.on_end.append(self._ended)

    def arm(self, terms: Arm) -> None:
        self.armed[terms.order_id] = armed = ContingentOrder(terms, terms.trigger)
        if terms.sibling_id:
            self._siblings[terms.order_id] = terms.sibling_id
        if terms.parent_id:
            self._children.setdefault(terms.parent_id, []).append(terms.order_id)
        elif terms.direction:
            self.watch(armed)

    def retrigger(self, armed: ContingentOrder, trigger: int) -> None:
        watching = armed.watching or armed.paused
        self.unwatch(armed)
        armed.trigger, armed.paused = trigger, False
        if watching:
            self.watch(armed)

    def change_trail(self, armed: ContingentOrder, trail: int, trail_percent: int) -> None:
        """The new distance is measured from the best price that the stop has already seen."""
        armed.terms = replace(armed.terms, trail=trail, trail_percent=trail_percent)
        if armed.watching and armed.anchor:
            self.anchor(armed, armed.anchor)

    def watched(self) -> list[str]:
        """The symbols with an order that watches a price. `queues` also has past ones, which a restart forgets."""
        return [
            symbol
            for symbol, by_price in self.queues.items()
            if any(each.triggers or each.unanchored for each in by_price.values())
        ]

    def sibling(self, order_id: int) -> int:
        return self._siblings.get(order_id, 0)

    def _queue_of(self, armed: ContingentOrder) -> TriggerQueue:
        terms = armed.terms
        by_price = self.queues.setdefault(terms.symbol, {})
        if (terms.reference, terms.direction) not in by_price:
            by_price[terms.reference, terms.direction] = TriggerQueue()
        return by_price[terms.reference, terms.direction]

    def watch(self, armed: ContingentOrder) -> None:
        terms, queue = armed.terms, self._queue_of(armed)
        armed.watching = True
        if armed.anchor:
            queue.anchors.add((-terms.direction * armed.anchor, terms.order_id))
        if armed.anchor or terms.trigger:
            queue.triggers.add((terms.direction * armed.trigger, terms.order_id))
        else:
            queue.unanchored[terms.order_id] = armed

    def unwatch(self, armed: ContingentOrder) -> None:
        if armed.watching:
            terms, queue = armed.terms, self._queue_of(armed)
            armed.watching = False
            queue.anchors.discard((-terms.direction * armed.anchor, terms.order_id))
            queue.triggers.discard((terms.direction * armed.trigger, terms.order_id))
            queue.unanchored.pop(terms.order_id, None)

    def observe(self, symbol: str, reference: str, price: int) -> None:
        """Show a reference price to the orders that watch it."""
        for direction in (1, -1):
            queue = self.queues[symbol].get((reference, direction))
            if queue is None or not price:
                continue
            for armed in list(queue.unanchored.values()):
                if self._notes_first_anchor:
                    armed.first_anchor, armed.since = price, self._books.markets[symbol].trades
                self.anchor(armed, price)
            while queue.anchors and queue.anchors[0][0] < -direction * price:
                self.anchor(self.armed[queue.anchors[0][1]], price)
            while queue.triggers and queue.triggers[0][0] <= direction * price:
                armed = self.armed[queue.triggers[0][1]]
                self.unwatch(armed)
                self.due.setdefault(symbol, []).append(armed.terms.order_id)

    def anchor(self, armed: ContingentOrder, price: int) -> None:
        terms = armed.terms
        self.unwatch(armed)
        armed.anchor = price
        # Rounded up, so that it fires only once the price has truly gone the whole distance.
        armed.trigger = price + terms.direction * (terms.trail or -(-price * terms.trail_percent // _WHOLE))
        self.watch(armed)

    def fire(self, symbol: str) -> None:
        """Emit Fired for the symbol's due orders, oldest first."""
        for order_id in sorted(self.due.pop(symbol)):
            armed = self.armed.get(order_id)
            if armed is not None:
                if armed.terms.direction and self._firing_cancels_sibling:
                    self._cancel_sibling(order_id, "fired")
                self._core.emit(Fired(order_id))

    def end(self, order_id: int, status: Status, rule: str, reason: str) -> None:
        """End an order, armed or resting, if it still is either."""
        order = self._books.resting.get(order_id)
        if order is not None:
            self._books.end(self._books.markets[order.symbol], order, status, rule, reason)
        elif order_id in self.armed:
            self._books.ended(order_id, status, rule, reason)

    def _cancel_sibling(self, order_id: int, what: str) -> None:
        self._cancel_linked(self._unpair(order_id, what))

    def _unpair(self, order_id: int, what: str) -> list[tuple[int, str]]:
        """The other order of its pair, if it has one, and why that is to be cancelled."""
        sibling_id = self._siblings.pop(order_id, 0)
        paired = self._siblings.pop(sibling_id, 0)
        return [(sibling_id, f"The other order of its pair, {order_id}, {what}.")] if paired else []

    def _filled(self, order: Order) -> None:
        if self._siblings:
            self._cancel_sibling(order.order_id, "traded")
        if self._children and order.remaining == 0:
            for child_id in self._children.pop(order.order_id, ()):
                child = self.armed.get(child_id)
                if child is not None and child.terms.direction:
                    self.watch(child)
                elif child is not None:
                    self.due.setdefault(order.symbol, []).append(child_id)

    def _ended(self, order_id: int, status: Status) -> None:
        if self.armed or self._siblings or self._children:
            self._cancel_linked(self._forget(order_id, status))

    def _forget(self, order_id: int, status: Status) -> list[tuple[int, str]]:
        """Forget an order that has ended. Returns the orders that fall with it, each with the reason."""
        armed = self.armed.pop(order_id, None)
        if armed is not None:
            self.unwatch(armed)
        sibling = self._unpair(order_id, "was cancelled")
        reason = f"The order that it waited for, {order_id}, ended as {status}."
        children = [(child_id, reason) for child_id in self._children.pop(order_id, ())]
        return sibling + children if status == "cancelled" else children

    def _cancel_linked(self, falling: list[tuple[int, str]]) -> None:
        """Each order takes those that fall with it before the next goes. A link is followed only once."""
        falling.reverse()
        while falling:
            order_id, reason = falling.pop()
            if order_id in self._books.resting or order_id in self.armed:
                self._books.end_linked(order_id, self._rule, reason)
                falling += reversed(self._forget(order_id, "cancelled"))
