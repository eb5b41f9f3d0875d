"""Orders that expire at a time."""

import heapq
from dataclasses import dataclass, field

from kaisho_domain import times
from kaisho_domain.events.faults import INSTRUMENT
from kaisho_domain.stored import Stored, stored
from kaisho_matching.contingent_orders import ContingentOrders
from kaisho_matching.order_books import OrderBooks
from kaisho_runtime.core import Core


@stored("matching.Expiries")
@dataclass(slots=True)
class Expiries(Stored):
    # A heap of (time, order id, rule). Entries outlive orders that end sooner, until those are the greater part.
    heap: list[tuple[int, int, str]] = field(default_factory=list)


@stored("matching.OverdueExpiries")
@dataclass(slots=True)
class OverdueExpiries(Stored):
    by_symbol: dict[str, list[tuple[int, int, str]]] = field(default_factory=dict)


def expired_at(expiry_ns: int) -> str:
    return f"The order expired at {times.instant_text(expiry_ns)}."


class OrderExpiry:
    def __init__(self, core: Core, books: OrderBooks, contingent: ContingentOrders) -> None:
        self._core, self._books, self._contingent = core, books, contingent
        self._heap = core.keep(Expiries).heap
        self._overdue = core.keep(OverdueExpiries).by_symbol
        self._timer = core.timer("order_expiry", self._expire)

    def add(self, order_id: int, expiry_ns: int, rule: str) -> None:
        heap = self._heap
        if len(heap) > 2 * (len(self._books.resting) + len(self._contingent.armed)) + 64:
            heap[:] = sorted(entry for entry in heap if self._live(entry[1]))
        heapq.heappush(heap, (expiry_ns, order_id, rule))
        self._timer.set(heap[0][0])

    def catch_up(self, symbol: str) -> None:
        """Expire the orders whose time came while their book was in quarantine."""
        for expiry_ns, order_id, rule in self._overdue.pop(symbol, ()):
            self._contingent.end(order_id, "expired", rule, expired_at(expiry_ns))

    def _live(self, order_id: int) -> bool:
        return order_id in self._books.resting or order_id in self._contingent.armed

    def _expire(self, _: str) -> None:
        heap, due = self._heap, []
        while heap and (heap[0][0] <= self._core.now_ns or not self._live(heap[0][1])):
            due.append(heapq.heappop(heap))
        # A group's later orders first, so that they expire with their parent rather than are cancelled by it.
        for expiry_ns, order_id, rule in sorted(due, key=lambda entry: entry[1] not in self._contingent.armed):
            if not self._live(order_id):
                continue
            order, faults = self._books.resting.get(order_id), self._core.faults
            symbol = order.symbol if order is not None else self._contingent.armed[order_id].terms.symbol
            if faults.holds(INSTRUMENT, symbol):
                self._overdue.setdefault(symbol, []).append((expiry_ns, order_id, rule))
                continue
            with faults.about(INSTRUMENT, symbol):
                self._contingent.end(order_id, "expired", rule, expired_at(expiry_ns))
        if heap:
            self._timer.set(heap[0][0])
