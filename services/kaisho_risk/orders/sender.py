"""Holding for an order that has passed its checks, and sending it to matching. A forced order has no checks."""

from collections.abc import Callable
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Amend, Arm, Enter
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.orders import Terms
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order, order_of
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.orders.holds import Holds, Permit
from kaisho_risk.orders.registry import Orders
from kaisho_runtime.core import Core

# When a new order must expire, and under which rule.
Expiry = Callable[[Account, Instrument, Order], tuple[int, str] | None]
# Whether matching must run its price tests on an order with this total quantity.
PriceTest = Callable[[Account, Instrument, Order, int], bool]


class OrderSender:
    def __init__(
        self,
        core: Core,
        listings: Listings,
        prices: Prices,
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
        expiries: list[Expiry],
        price_tests: list[PriceTest],
    ) -> None:
        self._core, self._listings, self._prices, self._orders = core, listings, prices, orders
        self._holds, self._dispatcher, self._expiries, self._price_tests = holds, dispatcher, expiries, price_tests
        self._rules, self._common = core.rulebook.orders, core.rulebook.common
        self._holds_losses = core.has(Mend.ORDER_LOSSES_HELD)
        self._sweep_limit = core.rulebook.sweep_limit if core.has(Mend.AUCTION_MARGIN) else None
        # An order is held, and about to be sent to the book, new or amended.
        self.on_held: Final[list[Callable[[Account, Order], None]]] = []

    def expiry(self, account: Account, order: Order) -> tuple[int, str]:
        """When a new order expires (0 for never), and under which rule. The earliest wins."""
        rules, asked_ns = self._rules, order.options.expiry_ns
        if not (rules.lifetime or asked_ns or self._expiries):
            return 0, ""
        instrument = self._listings.live[order.symbol]
        expiries = [found for expiry in self._expiries if (found := expiry(account, instrument, order))]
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
        expiry_ns, expiry_rule = self.expiry(account, order)
        arm = Arm(
            symbol=order.symbol,
            order_id=order.order_id,
            direction=direction,
            reference=reference,
            trigger=order.trigger,
            trail=terms.trail,
            trail_percent=terms.trail_percent,
            parent_id=parent_id,
            sibling_id=sibling_id,
            expiry_ns=expiry_ns,
            expiry_rule=expiry_rule,
        )
        self._dispatcher.send_about(account, order, arm)

    def enter(self, account: Account, order: Order, permit: Permit, size: int, time_in_force: str) -> SentInstruction:
        """Hold for this much more of an order, and send it to the book."""
        order.top_price, order.top_quantity = order.price, order.filled + size
        order.budget = permit.budget.amount if permit.budget is not None else 0
        order.closing, order.margin_price = permit.closing, permit.margin_price
        order.worst_price, order.close_only = 0, False
        self._holds.hold(account, order)
        for listener in self.on_held:
            listener(account, order)
        terms = order.options
        prevention = terms.self_trade_prevention or self._rules.self_trade_prevention
        expiry_ns, expiry_rule = (0, "") if order.armed or time_in_force else self.expiry(account, order)
        entry = Enter(
            symbol=order.symbol,
            order_id=order.order_id,
            account=account.id,
            side=order.side,
            price=order.price,
            quantity=size,
            time_in_force=time_in_force,
            post_only=terms.post_only,
            reduce_only=terms.reduce_only,
            self_trade_prevention="" if prevention == "none" else prevention,
            budget=permit.budget,
            cover=permit.cover,
            expiry_ns=expiry_ns,
            expiry_rule=expiry_rule,
            forced=order.forced,
            armed=order.armed,
            price_test=self._price_test(account, order, order.quantity),
            loss_limit=permit.loss_limit,
            protection=0 if order.price else self._protection(order),
            close_only=order.close_only,
        )
        order.armed = False
        return self._send(account, order, entry, permit)

    def amend(self, account: Account, order: Order, change: Amend, permit: Permit, price: int, total: int) -> None:
        """Hold for the worse of a released order's old and new terms, and send the amendment to the book."""
        if self._holds_losses and order.side != BUY and price:
            order.worst_price = min(order.worst_price or order.top_price, price)
        order.top_price, order.top_quantity = max(order.top_price, price), max(order.top_quantity, total)
        if order.margin_price or permit.margin_price:
            order.margin_price = max(order.margin_price, permit.margin_price, order.top_price)
        order.closing &= permit.closing
        change.cover, change.price_test = permit.cover, self._price_test(account, order, total)
        change.loss_limit = permit.loss_limit
        self._holds.hold(account, order)
        for listener in self.on_held:
            listener(account, order)
        sent = self._send(account, order, change, permit)
        if permit.closing and not order.closing:
            sent.purpose, sent.subject = "reclass", change

    def force(
        self, account: Account, symbol: str, size: int, rule: str, reason: str, limit: int = 0, prevention: str = "none"
    ) -> Order:
        """Close this much of a position by the venue's own order (C-17): at market, or with a limit as an IOC."""
        side = -1 if account.position(symbol) > 0 else 1
        terms = Terms(
            client_order_id=f"@forced-{self._orders.next_id}",
            symbol=symbol,
            side=side,
            quantity=size,
            price=limit,
            time_in_force="ioc" if limit else "",
            reduce_only=True,
            self_trade_prevention=prevention,
        )
        order = order_of(account.id, terms, self._core.now_ns)
        order.forced, order.rule, order.reason = True, rule, reason
        self._orders.admit(account, order, "")
        self.enter(account, order, Permit(closing=True), size, terms.time_in_force)
        return order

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
        for test in self._price_tests:
            if test(account, self._listings.live[order.symbol], order, quantity):
                return True
        return False
