"""What matching says of orders, and what may go ahead each time it finishes an instruction."""

from collections.abc import Callable

from kaisho_domain.events.instructions import Accepted, Amend, Done, Ended
from kaisho_risk.accounts import Account, Accounts
from kaisho_risk.orders.calls import Calls
from kaisho_risk.orders.dispatch import Dispatch, Sent
from kaisho_risk.orders.firing import Firing
from kaisho_risk.orders.funds import Funds
from kaisho_risk.orders.intake import Intake
from kaisho_risk.orders.order import Order
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.slices import Slices
from kaisho_runtime.core import Core


class Outcomes:
    def __init__(
        self, core: Core, accounts: Accounts, orders: Orders, funds: Funds, dispatch: Dispatch, calls: Calls,
        firing: Firing, slices: Slices, intake: Intake,
    ) -> None:  # fmt: skip
        self._accounts, self._orders, self._funds, self._dispatch = accounts.by_id, orders, funds, dispatch
        self._calls, self._firing, self._slices, self._intake = calls, firing, slices, intake
        # Run after each instruction, before anything that was waiting goes ahead; and when an account falls quiet.
        self.on_pause: list[Callable[[], None]] = []
        self.on_quiet: list[Callable[[Account], None]] = []
        for queue in dispatch.queues:
            for sent in queue:
                sent.holder, sent.order = self._accounts.get(sent.account), orders.by_id.get(sent.order_id)
        dispatch.when_done("retrigger", self._retriggered)
        core.on(Accepted, self._accepted)
        core.on(Ended, self._ended)
        core.on(Done, self._done)
        core.at_step_end("resume_orders", self._go_ahead)

    def _order(self, order_id: int) -> Order:
        """It is usually the one whose instruction is being answered, which is quicker to reach."""
        queue = self._dispatch.queues[0]
        order = queue[0].order if queue else None
        return order if order is not None and order.order_id == order_id else self._orders.by_id[order_id]

    def _accepted(self, accepted: Accepted) -> None:
        order = self._order(accepted.order_id)
        if order.sliced and order.status == "open":
            return
        if not (accepted.price or accepted.quantity):
            if not order.reported:
                self._orders.report("accepted", order, None, order.rule, order.reason)
            return
        order.price = accepted.price or order.price
        order.quantity = accepted.quantity or order.quantity
        if not order.pending:
            self._settle_hold(order)
        self._orders.report("amended", order, None, accepted.rule, accepted.reason)

    def _settle_hold(self, order: Order) -> None:
        """With no amendment on its way, an order holds only for what it is."""
        if (
            order.working
            and not order.sliced
            and (order.top_price != order.price or order.top_quantity != order.quantity)
        ):
            self._funds.resize(self._accounts[order.account], order, order.price, order.quantity)

    def _ended(self, ended: Ended) -> None:
        order = self._orders.by_id.get(ended.order_id)
        if order is not None and not order.finished and not (order.sliced and self._slices.survives(order, ended)):
            self._orders.end(self._accounts[order.account], order, ended.status, ended.rule, ended.reason)

    def _done(self, done: Done) -> None:
        sent = self._dispatch.queues[done.shard].popleft()
        account, order = sent.holder, sent.order
        if account is not None:
            account.in_flight -= 1
            account.reserved -= sent.reserve
        if order is not None:
            order.pending -= 1
            if not order.pending and order.finished:
                del self._orders.by_id[order.order_id]
            elif not order.pending:
                self._settle_hold(order)
        if sent.purpose:
            self._dispatch.on_done[sent.purpose](sent, done)
        if sent.call:
            self._calls.answered(sent, done, order)
        if account is not None and not account.in_flight:
            for listener in self.on_quiet:
                listener(account)
        self._go_ahead()
        parked = self._intake.parked
        if account is not None and not account.in_flight and parked and account.id in parked:
            self._resume(account.id)

    def _retriggered(self, sent: Sent, done: Done) -> None:
        assert isinstance(sent.subject, Amend) and sent.order is not None
        if sent.subject.trigger and not done.rule:
            sent.order.trigger = sent.subject.trigger
            self._orders.report("amended", sent.order)

    def _go_ahead(self) -> None:
        for listener in self.on_pause:
            listener()
        firing = self._firing
        if firing.queues:
            held_up = list(firing.awaited.values())
            firing.drain()
            for account_id in held_up:
                if account_id in self._intake.parked:
                    self._resume(account_id)

    def _resume(self, account_id: str) -> None:
        if account_id not in self._firing.awaited.values():
            self._intake.resume(account_id)
