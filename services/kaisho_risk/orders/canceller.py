"""Asking matching to end orders, for their owner or under a rule."""

from collections.abc import Callable

from kaisho_domain.events.instructions import Cancel
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher


class Canceller:
    def __init__(self, dispatcher: Dispatcher, notices: Notices) -> None:
        self._dispatcher, self._notices = dispatcher, notices

    def cancel(self, account: Account, order: Order, rule: str = "", reason: str = "", reserve: int = 0) -> None:
        """Ask matching to end a live order, keeping `reserve` until it has. A client's own cancel names no rule."""
        if order.cancelling and rule:
            return
        order.cancelling = True
        cancel = Cancel(order.symbol, order.order_id, rule, reason)
        sent = self._dispatcher.send_about(account, order, cancel)
        sent.reserve = reserve
        account.reserved += reserve
        if order.sliced:
            sent.purpose, sent.subject = "stop_slices", cancel

    def cancel_where(self, account: Account, chosen: Callable[[Order], bool], rule: str, reason: str) -> int:
        """Cancel the chosen orders, but not the venue's own, and say how many they were."""
        orders = [
            order for order in account.orders.values() if not order.forced and not order.cancelling and chosen(order)
        ]
        for order in orders:
            self.cancel(account, order, rule, reason)
        return len(orders)

    def cancel_and_notify(self, account: Account, chosen: Callable[[Order], bool], rule: str, reason: str) -> int:
        """Like `cancel_where`, and emits a Notice if there were any."""
        count = self.cancel_where(account, chosen, rule, reason)
        if count:
            self._notices.notify(account, "orders_cancelled", rule, reason, orders=str(count))
        return count

    def cancel_one_and_notify(self, account: Account, order: Order, rule: str, reason: str) -> None:
        self.cancel(account, order, rule, reason)
        self._notices.notify(account, "orders_cancelled", rule, reason, order.symbol, orders="1")

    def reject(self, account: Account, order: Order, refusal: Refusal) -> None:
        """Refuse an order that has fired. Matching must hear of it, for the orders linked to it."""
        order.cancelling = True
        cancel = Cancel(order.symbol, order.order_id, refusal.rule, refusal.reason, rejected=True)
        self._dispatcher.send_about(account, order, cancel)
