"""What matching says of orders, and what may go ahead each time it finishes an instruction."""

from collections.abc import Callable
from typing import Final

from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.instructions import Accepted, Amend, Done, Ended
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.order_entry.sequencer import Sequencer
from kaisho_risk.order_entry.triggers import Triggers
from kaisho_risk.order_entry.twap import Twap
from kaisho_risk.orders.holds import Holds
from kaisho_risk.orders.registry import Orders
from kaisho_runtime.core import Core


class MatchingEvents:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
        requests: PendingRequests,
        triggers: Triggers,
        twap: Twap,
        sequencer: Sequencer,
    ) -> None:
        self._core, self._orders, self._holds, self._dispatcher = core, orders, holds, dispatcher
        self._requests, self._triggers, self._twap, self._sequencer = requests, triggers, twap, sequencer
        self._accounts, self._faults = accounts.by_id, core.faults
        # Matching has finished an instruction, or a step has ended, and what was waiting has yet to go ahead.
        self.on_pause: Final[list[Callable[[], None]]] = []
        # Matching has answered all that an account sent.
        self.on_quiet: Final[list[Callable[[Account], None]]] = []
        for queue in dispatcher.queues:
            for sent in queue:
                sent.holder, sent.order = self._accounts.get(sent.account), orders.by_id.get(sent.order_id)
        dispatcher.when_done("retrigger", self._retriggered)
        core.on(Accepted, self._accepted)
        core.on(Ended, self._ended)
        core.on(Done, self._done)
        core.fallback(Ended, self._ended_failed)
        core.fallback(Done, self._done_failed)

    def _order(self, order_id: int) -> Order:
        """It is usually the one whose instruction is being answered, which is quicker to reach."""
        queue = self._dispatcher.queues[0]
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
            and (
                order.top_price != order.price
                or order.top_quantity != order.quantity
                or (order.price and order.worst_price)
            )
        ):
            self._holds.resize(self._accounts[order.account], order, order.price, order.quantity)

    def _ended(self, ended: Ended) -> None:
        order = self._orders.by_id.get(ended.order_id)
        if order is not None and not order.finished and not (order.sliced and self._twap.survives(order, ended)):
            self._orders.end(self._accounts[order.account], order, ended.status, ended.rule, ended.reason)

    def _done(self, done: Done) -> None:
        sent = self._dispatcher.answered(done)
        account, order = sent.holder, sent.order
        self._no_longer_in_flight(sent, done)
        if sent.purpose:
            self._dispatcher.on_done[sent.purpose](sent, done)
        if sent.request:
            self._requests.answered(sent, done, order)
        if account is not None and not account.in_flight:
            for listener in self.on_quiet:
                listener(account)
        self.release_waiting()
        self._resume_if_quiet(account)

    def _no_longer_in_flight(self, sent: SentInstruction, done: Done) -> None:
        account, order = sent.holder, sent.order
        if account is not None:
            account.in_flight -= 1
            account.reserved -= sent.reserve
        if order is not None:
            order.pending -= 1
            if not order.pending and order.finished:
                del self._orders.by_id[order.order_id]
            elif not order.pending:
                order.cancelling &= not done.rule
                self._settle_hold(order)

    def _resume_if_quiet(self, account: Account | None) -> None:
        queued = self._sequencer.queued
        if account is not None and not account.in_flight and queued and account.id in queued:
            self._resume(account.id)

    def _done_failed(self, done: Done) -> None:
        """Give up on the instructions that got no answer or, with none, on the one whose answer made the core fail."""
        queue = self._dispatcher.queues[done.shard]
        unanswered = [sent for sent in queue if sent.number < done.number]
        for sent in unanswered or [sent for sent in queue if sent.number == done.number][:1]:
            queue.popleft()
            self._no_longer_in_flight(sent, done)
            if sent.request:
                self._requests.abandon(sent)
            if sent.account:
                self._faults.quarantine(ACCOUNT, sent.account, self._faults.last_error, self._core.now_ns)
            self._resume_if_quiet(sent.holder)
        if unanswered and queue and queue[0].number == done.number:
            self._done(done)

    def _ended_failed(self, ended: Ended) -> None:
        """The order's hold is released, and no mechanism is told."""
        order = self._orders.by_id.get(ended.order_id)
        if order is not None and not order.finished:
            account = self._accounts[order.account]
            self._orders.close(account, order, ended.status)
            self._orders.report("ended", order, None, ended.rule, ended.reason)
            self._orders.move_to_finished(account, order)
            self._faults.quarantine(ACCOUNT, account.id, self._faults.last_error, self._core.now_ns)

    def _retriggered(self, sent: SentInstruction, done: Done) -> None:
        assert isinstance(sent.subject, Amend) and sent.order is not None
        if sent.subject.trigger and not done.rule:
            sent.order.trigger = sent.subject.trigger
            self._orders.report("amended", sent.order)

    def release_waiting(self) -> None:
        for listener in self.on_pause:
            listener()
        triggers = self._triggers
        if triggers.queues:
            held_up = list(triggers.awaited.values())
            triggers.drain()
            for account_id in held_up:
                if account_id in self._sequencer.queued:
                    self._resume(account_id)

    def _resume(self, account_id: str) -> None:
        if account_id not in self._triggers.awaited.values():
            self._sequencer.resume(account_id)
