"""Placing and amending one order: every check, then the hold, then the instruction to matching."""

from kaisho_domain import money
from kaisho_domain.events.instructions import Amend
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.order_entry.twap import Twap
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.holds import Holds, Permit
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.sender import OrderSender
from kaisho_risk.orders.validation import OrderValidator
from kaisho_risk.pretrade.order_checks import WAIT, OrderChecks, Wait
from kaisho_runtime.core import Core


class OrderEntry:
    def __init__(
        self,
        core: Core,
        listings: Listings,
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
        validator: OrderValidator,
        checks: OrderChecks,
        sender: OrderSender,
        canceller: Canceller,
        twap: Twap,
    ) -> None:
        self._listings, self._orders, self._holds, self._dispatcher = listings, orders, holds, dispatcher
        self._validator, self._checks, self._sender, self._canceller = validator, checks, sender, canceller
        self._twap = twap
        self._common = core.rulebook.common

    def place(self, account: Account, order: Order, actor: str) -> Wait | None:
        """Admit one order, and send it on or reject it."""
        special = order.special
        if special is not None:
            order.status = "waiting" if special.has_trigger else "open"
            order.sliced = bool(special.twap_ns or special.retry)
        immediate = order.status == "open" and not order.sliced
        verdict: Permit | Refusal | Wait | None = self._checks.check_new(account, order)
        if verdict is None:
            verdict = (
                self._checks.permit(account, order, order.price, order.quantity)
                if immediate
                else self._checks.check_reduce_only(account, order)
            )
        if verdict is WAIT:
            return WAIT
        self._orders.admit(account, order, actor)
        if isinstance(verdict, Refusal):
            self._orders.end(account, order, "rejected", verdict.rule, verdict.reason)
        elif isinstance(verdict, Permit):
            self._sender.enter(account, order, verdict, order.quantity, order.options.time_in_force)
        elif order.status == "waiting":
            self._sender.arm(account, order, 0, 0)
        else:
            self._twap.start(account, order)
        return None

    def amend(self, account: Account, order: Order, price: int, quantity: int, trigger: int) -> Refusal | Wait | None:
        """0 leaves a figure as it is (C-6)."""
        if refusal := self._unamendable(order, price, trigger):
            return refusal
        instrument = self._listings.live.get(order.symbol)
        if instrument is None:
            return self._listings.missing(order.symbol)
        # With an earlier amendment on its way, what this one leaves alone may end up as either's.
        new_price = price or (order.top_price if order.working else order.price)
        total = quantity or (order.top_quantity if order.working else order.quantity)
        if total <= order.filled:
            reason = f"It was amended to {money.text(total)}, and {money.text(order.filled)} had filled."
            self._canceller.cancel(account, order, self._common.amendment, reason)
            return None
        if refusal := self._checks.check_eligibility(account, instrument, order, new_price, total):
            return refusal
        if trigger and (refusal := self._validator.off_tick(instrument, trigger, "trigger")):
            return refusal
        change = Amend(order.symbol, order.order_id, price, quantity, trigger)
        if not order.working:
            sent = self._dispatcher.send_about(account, order, change)
            sent.purpose, sent.subject = "retrigger", change
            return None
        self._holds.release(account, order)
        permit = self._checks.permit(account, order, new_price, total)
        if not isinstance(permit, Permit):
            self._holds.hold(account, order)
            return permit
        self._sender.amend(account, order, change, permit, new_price, total)
        return None

    def _unamendable(self, order: Order, price: int, trigger: int) -> Refusal | None:
        rule = self._common.amendment
        if order.finished:
            return Refusal(rule, f"The order is already {order.status}.")
        if order.sliced and order.status == "open":
            return Refusal(rule, "An order that is trading in slices can only be cancelled.")
        if price and not order.first_price:
            return Refusal(rule, "A market order has no price to amend.")
        if trigger and not (order.trigger and order.status == "waiting"):
            return Refusal(rule, "Only a waiting stop or take-profit has a trigger to amend.")
        return None
