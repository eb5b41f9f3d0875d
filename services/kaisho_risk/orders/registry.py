"""The orders that risk knows, and the reports of what happens to them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Literal

from kaisho_domain.events.risk import OrderReceived, Report
from kaisho_domain.orders import Fill, Status
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.orders.holds import Holds
from kaisho_runtime.core import Core


@stored("risk.OrderCount")
@dataclass(slots=True)
class OrderCount(Stored):
    last_id: int = 0


@stored("risk.OrderFinished")
@dataclass(slots=True)
class OrderFinished(Stored):
    """For the order history."""

    order: Order


class Orders:
    def __init__(self, core: Core, accounts: Accounts, holds: Holds) -> None:
        self._emit = core.emit
        self._holds = holds
        self.on_finished: Final[list[Callable[[Account, Order], None]]] = []
        self._count = core.keep(OrderCount)
        self._remembered = core.rulebook.limits.finished_orders
        # Live orders, and finished ones that matching has yet to answer for.
        self.by_id: dict[int, Order] = {
            order.order_id: order
            for account in accounts.by_id.values()
            for order in (*account.orders.values(), *account.finished.values())
            if order.pending or not order.finished
        }

    @property
    def next_id(self) -> int:
        return self._count.last_id + 1

    def admit(self, account: Account, order: Order, actor: str) -> None:
        """Give an order its id. Emits OrderReceived."""
        order.order_id = self._count.last_id = self.next_id
        account.orders[order.client_order_id] = self.by_id[order.order_id] = order
        account.waiting_orders += order.status == "waiting" or order.sliced
        self._emit(OrderReceived(order.order_id, account.id, order.terms, actor, order.forced))

    def wake(self, account: Account, order: Order) -> None:
        """A waiting order's time has come. Emits a Report."""
        order.status = "open"
        account.waiting_orders -= not order.sliced
        self.report("triggered", order)

    def report(
        self,
        kind: Literal["accepted", "triggered", "amended", "fill", "ended", "trade_cancelled"],
        order: Order,
        fill: Fill | None = None,
        rule: str = "",
        reason: str = "",
    ) -> None:
        order.reported = True
        self._emit(
            Report(
                kind=kind,
                account=order.account,
                order_id=order.order_id,
                client_order_id=order.client_order_id,
                symbol=order.symbol,
                side=order.side,
                status=order.status,
                price=order.price,
                quantity=order.quantity,
                filled=order.filled,
                fill=fill,
                rule=rule,
                reason=reason,
            )
        )

    def end(self, account: Account, order: Order, status: Status, rule: str = "", reason: str = "") -> None:
        """End an order that is not in matching, or that matching has ended. Emits a Report."""
        if not order.forced:
            order.rule, order.reason = rule, reason
        self.close(account, order, status)
        self.report("ended", order, None, rule, reason)
        self.retire(account, order)

    def close(self, account: Account, order: Order, status: Status) -> None:
        self._holds.release(account, order)
        account.drop_if_empty(order.symbol)
        account.waiting_orders -= order.status == "waiting" or order.sliced
        order.status = status

    def retire(self, account: Account, order: Order) -> None:
        self.move_to_finished(account, order)
        for listener in self.on_finished:
            listener(account, order)

    def move_to_finished(self, account: Account, order: Order) -> None:
        """Put a closed order among the account's latest finished ones. Emits OrderFinished."""
        del account.orders[order.client_order_id]
        if not order.pending:
            del self.by_id[order.order_id]
        account.finished[order.client_order_id] = order
        oldest = account.finishing_order
        oldest.append(order.client_order_id)
        while len(oldest) > self._remembered and not account.finished[oldest[0]].pending:
            del account.finished[oldest.popleft()]
        self._emit(OrderFinished(order.outcome()))
