"""Orders that matching has fired. Each instrument's are checked and entered in the order they fired (C-7)."""

from collections import deque
from dataclasses import dataclass, field

from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.instructions import Fired
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.order_entry.twap import Twap
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.sender import OrderSender
from kaisho_risk.pretrade.order_checks import WAIT, OrderChecks
from kaisho_runtime.core import Core


@stored("risk.FiredOrders")
@dataclass(slots=True)
class FiredOrders(Stored):
    by_symbol: dict[str, deque[int]] = field(default_factory=dict)
    # The accounts whose fired orders must wait for them to be quiet, by the symbol that is held up.
    awaited: dict[str, str] = field(default_factory=dict)


class Triggers:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        orders: Orders,
        checks: OrderChecks,
        sender: OrderSender,
        canceller: Canceller,
        twap: Twap,
    ) -> None:
        self._listings, self._orders, self._checks, self._sender = listings, orders, checks, sender
        self._canceller, self._twap = canceller, twap
        self._accounts, self._faults = accounts.by_id, core.faults
        self._stops_are_ioc = core.rulebook.orders.fired_stops_are_ioc
        fired = core.keep(FiredOrders)
        self.queues, self.awaited = fired.by_symbol, fired.awaited
        core.on(Fired, self._fired)

    def _fired(self, fired: Fired) -> None:
        self.queues.setdefault(self._orders.by_id[fired.order_id].symbol, deque()).append(fired.order_id)

    def drain(self) -> None:
        for symbol, queue in list(self.queues.items()):
            self.awaited.pop(symbol, None)
            while queue:
                order = self._orders.by_id.get(queue[0])
                if order is not None and not order.finished and not order.cancelling:
                    with self._faults.about(ACCOUNT, order.account):
                        entered = self._enter(order)
                    if not entered:
                        self.awaited[symbol] = order.account
                        break
                queue.popleft()
            if not queue:
                del self.queues[symbol]

    def _enter(self, order: Order) -> bool:
        """False if it must wait."""
        account, checks = self._accounts[order.account], self._checks
        if order.pending:
            return False
        instrument = self._listings.live.get(order.symbol)
        if instrument is None:
            # It has just been delisted, and matching is about to expire the order.
            return True
        verdict = checks.check_eligibility(account, instrument, order, order.price, order.quantity) or checks.permit(
            account, order, order.price, order.quantity
        )
        if verdict is WAIT:
            return False
        self._orders.wake(account, order)
        if isinstance(verdict, Refusal):
            self._canceller.reject(account, order, verdict)
        elif order.sliced:
            self._twap.start(account, order)
        else:
            self._sender.enter(account, order, verdict, order.quantity, self._time_in_force(order))
        return True

    def _time_in_force(self, order: Order) -> str:
        terms = order.options
        stop = terms.has_trigger and not terms.take_profit
        return terms.time_in_force or ("ioc" if stop and self._stops_are_ioc and not terms.post_only else "")
