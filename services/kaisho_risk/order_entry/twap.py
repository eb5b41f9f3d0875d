"""Orders that go to the book as one IOC after another: TWAPs, and fired market orders that are retried."""

import hashlib
from dataclasses import dataclass, field
from fractions import Fraction

from kaisho_domain import money, times
from kaisho_domain.events.instructions import Budget, Cancel, Done, Ended
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.holds import Holds, Permit
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.sender import OrderSender
from kaisho_risk.pretrade.order_checks import WAIT, OrderChecks
from kaisho_runtime.core import Core

# How soon a slice is tried again when its account is busy.
_BUSY_NS = times.SECOND // 100


@stored("risk.Plan")
@dataclass(slots=True)
class SlicePlan(Stored):
    start_ns: int
    # 0 for a retried order, which has as many as it takes.
    slices: int
    expiry_ns: int
    expiry_rule: str
    sent: int = 0
    # After matching refuses a TWAP's slice, the next is at most this; 0 for no cap.
    most: int = 0


@stored("risk.Plans")
@dataclass(slots=True)
class SlicePlans(Stored):
    by_order: dict[int, SlicePlan] = field(default_factory=dict)


class Twap:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
        checks: OrderChecks,
        sender: OrderSender,
        canceller: Canceller,
    ) -> None:
        self._core, self._listings, self._prices, self._orders = core, listings, prices, orders
        self._holds, self._checks, self._sender, self._canceller = holds, checks, sender, canceller
        self._accounts, self._rules = accounts.by_id, core.rulebook.orders
        self._plans = core.keep(SlicePlans).by_order
        self._timer = core.timer("slice", lambda key: self._next(orders.by_id[int(key)]))
        dispatcher.when_done("slice", self._sliced)
        dispatcher.when_done("stop_slices", self._stopped)

    def start(self, account: Account, order: Order) -> None:
        """Begin the slices of an order that has been admitted, or has fired."""
        terms, now_ns = order.options, self._core.now_ns
        expiry_ns, rule = self._sender.expiry(account, order)
        slices = 0
        if terms.twap_ns:
            state = self._prices.states.get(order.symbol)
            if state is not None and state.state in ("halted", "closed"):
                self._reject(account, order, Refusal(state.rule, state.reason))
                return
            instrument = self._listings.live[order.symbol]
            whole = order.quantity or self._quantity_for(instrument, order, terms.twap_amount)
            slices = max(1, min(self._rules.twap_slices, whole // _smallest(instrument), terms.twap_ns // times.SECOND))
            if not 0 < expiry_ns < now_ns + terms.twap_ns:
                expiry_ns, rule = now_ns + terms.twap_ns, self._rules.twap_rule
            self._orders.report("accepted", order)
        self._plans[order.order_id] = SlicePlan(now_ns, slices, expiry_ns, rule)
        self._next(order)

    def _next(self, order: Order) -> None:
        account, plan, key = self._accounts[order.account], self._plans[order.order_id], str(order.order_id)
        now_ns = self._core.now_ns
        # An instrument that has ended is about to be delisted, which ends the order.
        if order.pending or order.symbol not in self._listings.live:
            self._timer.set(now_ns + _BUSY_NS, key)
            return
        if 0 < plan.expiry_ns <= now_ns:
            reason = f"Its time ran out with {money.text(order.filled)} filled."
            self._orders.end(account, order, "expired", plan.expiry_rule, reason)
            return
        size = self._size(order, plan)
        verdict = self._checks.permit(account, order, order.price, order.filled + size) if size else None
        if verdict is WAIT:
            self._timer.set(now_ns + _BUSY_NS, key)
            return
        instrument = self._listings.live[order.symbol]
        verdict = (
            self._checks.check_eligibility(account, instrument, order, order.price, _smallest(instrument))
        ) or verdict
        if isinstance(verdict, Refusal):
            self._reject(account, order, verdict)
            return
        plan.sent += 1
        if verdict is not None:
            order.quantity = (order.first_quantity and order.quantity) or order.filled + size
            self._sender.enter(account, order, self._within_amount(order, verdict), size, "ioc").purpose = "slice"
        if plan.slices:
            due_ns = plan.start_ns + order.options.twap_ns * plan.sent // plan.slices
        else:
            due_ns = now_ns + self._rules.retry_every
        self._timer.set(max(now_ns + 1, min(due_ns, plan.expiry_ns or due_ns)), key)

    def _reject(self, account: Account, order: Order, refusal: Refusal) -> None:
        """Matching keeps a fired order, and those linked to it, until its first slice or a cancel."""
        if order.armed and self._core.has(Mend.REJECTED_STOPS_DISARMED):
            self._canceller.reject(account, order, refusal)
        self._orders.end(account, order, "rejected", refusal.rule, refusal.reason)

    def _size(self, order: Order, plan: SlicePlan) -> int:
        """What is due by now, less what has filled; 0 if that, or what it would leave, is under the minimum size."""
        instrument, terms = self._listings.live[order.symbol], order.options
        if not plan.slices:
            return order.quantity - order.filled
        share = Fraction(plan.sent + 1, plan.slices)
        if terms.twap_random and share < 1:
            # Seeded by the order's id, so that a replay draws the same.
            draw = hashlib.sha256(f"{order.order_id}/{plan.sent}".encode()).digest()[0]
            share += Fraction(draw - 128, 256 * plan.slices)
        if terms.twap_amount:
            size = self._quantity_for(
                instrument, order, money.times_down(terms.twap_amount, share) - _spent(instrument, order)
            )
        else:
            due = money.step_down(money.times_down(order.quantity, share), instrument.lot)
            size = (due if order.quantity - due >= _smallest(instrument) else order.quantity) - order.filled
        size = min(size, plan.most or size)
        return size if size >= _smallest(instrument) else 0

    def _quantity_for(self, instrument: Instrument, order: Order, amount: int) -> int:
        price = order.price or self._prices.best(order.symbol, -order.side) or self._prices.valuation(instrument)
        quantity = amount if instrument.kind == "inverse" else amount * money.ONE // price if price else 0
        return money.step_down(quantity, instrument.lot)

    def _within_amount(self, order: Order, permit: Permit) -> Permit:
        """A spot market buy of an amount never spends more than that, fees included."""
        amount, budget = order.options.twap_amount, permit.budget
        if not amount or budget is None or order.price:
            return permit
        left = _unspent(self._listings.live[order.symbol], order)
        return Permit(Budget(max(0, min(budget.amount, left)), budget.fee_rate, budget.in_full))

    def survives(self, order: Order, ended: Ended) -> bool:
        """Whether an order goes on after matching has ended a slice of it."""
        plan = self._plans.get(order.order_id)
        if plan is None or order.status != "open" or ended.rule == self._core.rulebook.common.reduce_only:
            return False
        if ended.status == "rejected" and self._prices.state(order.symbol) == "continuous":
            # Arrears can outgrow what the book allows one order, and every later slice would be larger still.
            instrument = self._listings.all[order.symbol]
            half = money.step_down((order.top_quantity - order.filled) // 2, instrument.lot)
            plan.most = max(_smallest(instrument), half)
        return True

    def _sliced(self, sent: SentInstruction, _: Done) -> None:
        order = sent.order
        if order is None or order.finished:
            return
        account, plan = self._accounts[order.account], self._plans[order.order_id]
        self._holds.release(account, order)
        if order.options.twap_amount:
            done = order.filled and plan.sent == plan.slices
            order.quantity = order.filled
            instrument = self._listings.all[order.symbol]
            if done and self._quantity_for(instrument, order, _unspent(instrument, order)) < _smallest(instrument):
                self._orders.end(account, order, "filled")

    def _stopped(self, sent: SentInstruction, _: Done) -> None:
        order, cancel = sent.order, sent.subject
        assert isinstance(cancel, Cancel)
        if order is not None and not order.finished:
            self._orders.end(self._accounts[order.account], order, "cancelled", cancel.rule, cancel.reason)

    def order_finished(self, _: Account, order: Order) -> None:
        if order.sliced:
            self._plans.pop(order.order_id, None)
            self._timer.clear(str(order.order_id))

    def delisted(self, instrument: Instrument) -> None:
        for order in [self._orders.by_id[order_id] for order_id in self._plans]:
            if order.symbol == instrument.symbol:
                refusal = self._listings.missing(order.symbol)
                self._orders.end(self._accounts[order.account], order, "expired", refusal.rule, refusal.reason)


def _smallest(instrument: Instrument) -> int:
    return money.step_up(max(instrument.lot, instrument.min_quantity), instrument.lot)


def _spent(instrument: Instrument, order: Order) -> int:
    if instrument.kind == "inverse":
        return order.filled
    return sum(money.divide_up(fill.price * fill.quantity, money.ONE) for fill in order.fills or ())


def _unspent(instrument: Instrument, order: Order) -> int:
    """What is left of a TWAP's amount, after its fees too."""
    return order.options.twap_amount - _spent(instrument, order) - sum(fill.fee for fill in order.fills or ())
