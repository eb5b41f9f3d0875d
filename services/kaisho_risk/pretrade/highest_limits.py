"""The highest limit among an instrument's orders, which stands in for a price during its first auction."""

import heapq

from kaisho_domain.events.matching import StateChanged
from kaisho_risk.accounts.order import Order
from kaisho_risk.orders.registry import Orders


class HighestLimits:
    """Nothing is kept for an instrument until it is asked about, nor after its auction."""

    def __init__(self, orders: Orders) -> None:
        self._orders = orders
        # By symbol: a heap of (-limit, order id), whose entries outlive the limits that made them.
        self._heaps: dict[str, list[tuple[int, int]]] = {}
        # The first order that the heaps have yet to hear of.
        self._unseen_id = 0

    def of(self, symbol: str) -> int:
        by_id = self._orders.by_id
        self._catch_up()
        heap = self._heaps.get(symbol)
        if heap is None:
            heap = self._heaps[symbol] = sorted(
                [(-each.price, each.order_id) for each in by_id.values() if each.symbol == symbol]
            )
        while heap and (heap[0][1] not in by_id or by_id[heap[0][1]].price != -heap[0][0]):
            heapq.heappop(heap)
        return -heap[0][0] if heap else 0

    def order_changing(self, order: Order) -> None:
        heap = self._heaps.get(order.symbol)
        if heap is not None:
            heapq.heappush(heap, (-order.price, order.order_id))
            if len(heap) > 2 * len(self._orders.by_id) + 64:
                del self._heaps[order.symbol]

    def state_changed(self, changed: StateChanged) -> None:
        self._heaps.pop(changed.symbol, None)

    def _catch_up(self) -> None:
        by_id, next_id = self._orders.by_id, self._orders.next_id
        if next_id - self._unseen_id > len(by_id):
            self._heaps.clear()
        for order_id in range(self._unseen_id, next_id) if self._heaps else ():
            if order_id in by_id:
                self.order_changing(by_id[order_id])
        self._unseen_id = next_id
