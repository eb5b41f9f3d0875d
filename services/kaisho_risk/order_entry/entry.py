"""Placing, amending and cancelling: every check, then the hold, then the instruction to matching.

Risk may be behind matching, so what looks unaffordable may not be. While an account has instructions unanswered, such
an order is not refused: the caller is told to WAIT, and tries it again once the account is quiet.
"""

from collections.abc import Callable
from enum import Enum
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Amend, Arm, Budget, Cancel, Enter
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.orders import NO_POSITION_TO_REDUCE, Terms
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order, order_of
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.hooks import Hooks
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.orders.holds import Holds, Permit
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.validation import OrderValidator
from kaisho_runtime.core import Core


class Wait(Enum):
    WAIT = "Try again once the account has nothing in flight."


WAIT: Final = Wait.WAIT
# In an auction, a spot market buy holds enough for a price of up to this many times the last one known.
AUCTION_PRICE_MULTIPLE: Final = 10


class OrderEntry:
    def __init__(
        self,
        core: Core,
        listings: Listings,
        prices: Prices,
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
        hooks: Hooks,
    ) -> None:
        self._core, self._listings, self._orders = core, listings, orders
        self._holds, self._dispatcher, self.hooks = holds, dispatcher, hooks
        self._prices = prices
        self._rules = core.rulebook.orders
        self._limits = core.rulebook.limits
        self._common = core.rulebook.common
        self._holds_losses = core.has(Mend.ORDER_LOSSES_HELD)
        self._sweep_limit = core.rulebook.sweep_limit if core.has(Mend.AUCTION_MARGIN) else None
        self._checks_funds = core.rulebook.check_funds
        self.form = OrderValidator(core.rulebook)
        # Takes over an order that trades in slices, once it is admitted or has fired.
        self.start_slices: Callable[[Account, Order], None] | None = None

    def check_form(self, account: Account, order: Order) -> Refusal | None:
        """The checks of a new order that do not depend on what the account holds."""
        instrument = self._listings.live.get(order.symbol)
        if instrument is None:
            return self._listings.missing(order.symbol)
        # One string for all its orders saves memory, and makes each lookup by it a matter of identity.
        order.symbol = instrument.symbol
        limits, special = self._limits, order.special
        if len(account.orders) >= limits.open_orders:
            return Refusal(limits.rule, f"An account has at most {limits.open_orders} open and waiting orders.")
        if (order.status == "waiting" or order.sliced) and account.waiting_orders >= limits.waiting_orders:
            return Refusal(limits.rule, f"An account has at most {limits.waiting_orders} waiting orders.")
        if not order.price and (refusal := self.form.not_allowed("market")):
            return refusal
        if special is not None and (refusal := self.form.wrong_options(instrument, special, self._core.now_ns)):
            return refusal
        by_amount = special is not None and special.twap_amount
        quantity = max(instrument.lot, instrument.min_quantity) if by_amount else order.quantity
        return self.check_eligibility(account, instrument, order, order.price, quantity)

    def check_eligibility(
        self, account: Account, instrument: Instrument, order: Order, price: int, quantity: int
    ) -> Refusal | None:
        for check in self.hooks.form_checks:
            if refusal := check(account, instrument, order, price, quantity):
                return refusal
        return self.form.off_step(instrument, price, quantity)

    def permit(self, account: Account, order: Order, price: int, quantity: int) -> Permit | Refusal | Wait:
        """The checks that do, for a released order that is to have this limit and total."""
        instrument = self._listings.live[order.symbol]
        # A spot market buy takes all the cash that is free, so that must be known.
        if not price and account.in_flight and order.side == BUY and instrument.kind == "spot" and self._checks_funds:
            return WAIT
        for check in self.hooks.checks:
            if refusal := check(account, instrument, order, price, quantity):
                return WAIT if account.in_flight else refusal
        permit = self._holds.permit(account, instrument, order, price, quantity - order.filled)
        if isinstance(permit, Refusal):
            return WAIT if account.in_flight else permit
        if not price and permit.budget is not None and self._prices.state(order.symbol) == "auction":
            self._leave_some_cash(permit.budget, instrument, quantity - order.filled)
        return permit

    def _leave_some_cash(self, budget: Budget, instrument: Instrument, size: int) -> None:
        """A market buy may rest in an auction for minutes, and should not tie up more than it could plausibly cost."""
        limits = (each.price for each in self._orders.by_id.values() if each.symbol == instrument.symbol)
        if known := self._prices.valuation(instrument) or max(limits, default=0):
            budget.amount = min(
                budget.amount, money.purchase_cost(AUCTION_PRICE_MULTIPLE * known, size, budget.fee_rate)
            )

    def place(self, account: Account, order: Order, actor: str) -> Wait | None:
        """Admit one order, and send it on or reject it."""
        special = order.special
        if special is not None:
            order.status = "waiting" if special.has_trigger else "open"
            order.sliced = bool(special.twap_ns or special.retry)
        immediate = order.status == "open" and not order.sliced
        verdict: Permit | Refusal | Wait | None = self.check_form(account, order)
        if verdict is None:
            verdict = (
                self.permit(account, order, order.price, order.quantity)
                if immediate
                else self.check_reduce_only(account, order)
            )
        if verdict is WAIT:
            return WAIT
        self._orders.admit(account, order, actor)
        if isinstance(verdict, Refusal):
            self._orders.end(account, order, "rejected", verdict.rule, verdict.reason)
        elif isinstance(verdict, Permit):
            self.enter(account, order, verdict, order.quantity, order.options.time_in_force)
        elif order.status == "waiting":
            self.arm(account, order, 0, 0)
        else:
            assert self.start_slices is not None
            self.start_slices(account, order)
        return None

    def check_reduce_only(self, account: Account, order: Order) -> Refusal | Wait | None:
        """An order that holds nothing yet still needs a position, if it is reduce-only (C-10)."""
        if not order.options.reduce_only or account.position(order.symbol) * order.side < 0:
            return None
        refusal = Refusal(self._common.reduce_only, NO_POSITION_TO_REDUCE)
        return WAIT if account.in_flight else refusal

    def expiry(self, account: Account, order: Order) -> tuple[int, str]:
        """When a new order expires (0 for never), and under which rule."""
        rules, asked_ns = self._rules, order.options.expiry_ns
        if not (rules.lifetime or asked_ns or self.hooks.expiries):
            return 0, ""
        instrument = self._listings.live[order.symbol]
        expiries = [found for expiry in self.hooks.expiries if (found := expiry(account, instrument, order))]
        if rules.lifetime:
            expiries.append((self._core.now_ns + rules.lifetime, rules.rule))
        if asked_ns:
            expiries.append((asked_ns, rules.rule if rules.lifetime else self._common.time))
        return min(expiries, default=(0, ""))

    def arm(self, account: Account, order: Order, parent_id: int, sibling_id: int) -> None:
        terms = order.options
        direction = 0 if not terms.has_trigger else -order.side if terms.take_profit else order.side
        reference = terms.trigger_reference or self._rules.trigger_references[0]
        order.armed, order.parent_id = True, parent_id
        arm = Arm(
            order.symbol, order.order_id, direction, reference, order.trigger, terms.trail, terms.trail_percent,
            parent_id, sibling_id, *self.expiry(account, order),
        )  # fmt: skip
        self._dispatcher.send_about(account, order, arm)

    def enter(self, account: Account, order: Order, permit: Permit, size: int, time_in_force: str) -> SentInstruction:
        """Hold for this much more of an order, and send it to the book."""
        order.top_price, order.top_quantity = order.price, order.filled + size
        order.budget = permit.budget.amount if permit.budget is not None else 0
        order.closing, order.margin_price = permit.closing, permit.margin_price
        order.worst_price, order.close_only = 0, False
        self._holds.hold(account, order)
        for listener in self.hooks.order_held:
            listener(account, order)
        terms = order.options
        prevention = terms.self_trade_prevention or self._rules.self_trade_prevention
        expiry_ns, expiry_rule = (0, "") if order.armed or time_in_force else self.expiry(account, order)
        entry = Enter(
            order.symbol, order.order_id, account.id, order.side, order.price, size, time_in_force, terms.post_only,
            terms.reduce_only, "" if prevention == "none" else prevention, permit.budget, permit.cover, expiry_ns,
            expiry_rule, order.forced, order.armed, self._price_test(account, order, order.quantity),
            permit.loss_limit, 0 if order.price else self._protection(order), order.close_only,
        )  # fmt: skip
        order.armed = False
        return self._send(account, order, entry, permit)

    def _protection(self, order: Order) -> int:
        """A call auction has no best price to measure a sweep from, so there it is measured from the mark (C-19)."""
        sweep, instrument = self._sweep_limit, self._listings.all[order.symbol]
        if sweep is None or not sweep.covers(instrument.product):
            return 0
        price = self._prices.valuation(instrument)
        return price + order.side * money.times_down(price, sweep.width)

    def _send(self, account: Account, order: Order, instruction: Enter | Amend, permit: Permit) -> SentInstruction:
        sent = self._dispatcher.send_about(account, order, instruction)
        sent.reserve = permit.reserve
        account.reserved += permit.reserve
        return sent

    def _price_test(self, account: Account, order: Order, quantity: int) -> bool:
        for test in self.hooks.price_tests:
            if test(account, self._listings.live[order.symbol], order, quantity):
                return True
        return False

    def force(
        self, account: Account, symbol: str, size: int, rule: str, reason: str, limit: int = 0, prevention: str = "none"
    ) -> Order:
        """Close this much of a position by the venue's own order (C-17): at market, or with a limit as an IOC."""
        side = -1 if account.position(symbol) > 0 else 1
        terms = Terms(
            f"@forced-{self._orders.next_id}", symbol, side, size, limit, "ioc" if limit else "",
            reduce_only=True, self_trade_prevention=prevention,
        )  # fmt: skip
        order = order_of(account.id, terms, self._core.now_ns)
        order.forced, order.rule, order.reason = True, rule, reason
        self._orders.admit(account, order, "")
        self.enter(account, order, Permit(closing=True), size, terms.time_in_force)
        return order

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
            self.cancel(account, order, self._common.amendment, reason)
            return None
        if refusal := self.check_eligibility(account, instrument, order, new_price, total):
            return refusal
        if trigger and (refusal := self.form.off_tick(instrument, trigger, "trigger")):
            return refusal
        change = Amend(order.symbol, order.order_id, price, quantity, trigger)
        if not order.working:
            sent = self._dispatcher.send_about(account, order, change)
            sent.purpose, sent.subject = "retrigger", change
            return None
        self._holds.release(account, order)
        permit = self.permit(account, order, new_price, total)
        if isinstance(permit, Permit):
            if self._holds_losses and order.side != BUY and new_price:
                order.worst_price = min(order.worst_price or order.top_price, new_price)
            order.top_price, order.top_quantity = max(order.top_price, new_price), max(order.top_quantity, total)
            if order.margin_price or permit.margin_price:
                order.margin_price = max(order.margin_price, permit.margin_price, order.top_price)
            order.closing &= permit.closing
            change.cover, change.price_test = permit.cover, self._price_test(account, order, total)
            change.loss_limit = permit.loss_limit
        self._holds.hold(account, order)
        if not isinstance(permit, Permit):
            return permit
        for listener in self.hooks.order_held:
            listener(account, order)
        sent = self._send(account, order, change, permit)
        if permit.closing and not order.closing:
            sent.purpose, sent.subject = "reclass", change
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

    def reject(self, account: Account, order: Order, refusal: Refusal) -> None:
        """Refuse an order that has fired. Matching must hear of it, for the orders linked to it."""
        order.cancelling = True
        cancel = Cancel(order.symbol, order.order_id, refusal.rule, refusal.reason, rejected=True)
        self._dispatcher.send_about(account, order, cancel)
