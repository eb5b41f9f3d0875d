"""Orders placed together: linked ones (C-8), and an entry with its own take-profit and stop."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from kaisho_domain import money
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order, order_of
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.order_entry.entry import OrderEntry
from kaisho_risk.orders.holds import Holds, Permit
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.sender import OrderSender
from kaisho_risk.orders.validation import OrderValidator
from kaisho_risk.pretrade.order_checks import WAIT, OrderChecks, Wait
from kaisho_runtime.core import Core

LEGS: Final = {"oco": 2, "ifd": 2, "ifdoco": 3}
# Whether an account may place a group of orders on this symbol, with this link.
LinkCheck = Callable[[Account, str, str], Refusal | None]


class LinkedOrders:
    def __init__(
        self,
        core: Core,
        listings: Listings,
        prices: Prices,
        orders: Orders,
        holds: Holds,
        validator: OrderValidator,
        link_checks: list[LinkCheck],
        checks: OrderChecks,
        sender: OrderSender,
        entry: OrderEntry,
    ) -> None:
        self._core, self._listings, self._prices, self._orders = core, listings, prices, orders
        self._holds, self._validator, self._link_checks, self._checks = holds, validator, link_checks, checks
        self._sender, self._entry = sender, entry
        self._rule = core.rulebook.common.links

    def place_linked(self, account: Account, link: str, legs: list[Order], actor: str) -> Wait | None:
        """Admit a group, and send it on or reject it whole."""
        for index, leg in enumerate(legs):
            leg.status = "waiting" if leg.options.has_trigger or (index and link != "oco") else "open"
        permits = self._check_group(account, link, legs) or self._permits(account, link, legs)
        if permits is WAIT:
            return WAIT
        for leg in legs:
            self._orders.admit(account, leg, actor)
        if isinstance(permits, Refusal):
            for leg in legs:
                self._orders.end(account, leg, "rejected", permits.rule, permits.reason)
            return None
        pair = legs[-2:] if link != "ifd" else []
        for leg in legs:
            parent_id = legs[0].order_id if link != "oco" and leg is not legs[0] else 0
            sibling_id = next(other.order_id for other in pair if other is not leg) if leg in pair else 0
            self._sender.arm(account, leg, parent_id, sibling_id)
        for leg, permit in permits:
            self._sender.enter(account, leg, permit, leg.quantity, leg.options.time_in_force)
        return None

    def with_shared_time_in_force(self, legs: list[Order]) -> list[Order]:
        """The legs, with the first one's time in force where the rulebook has it bind the rest."""
        binding = legs[0].options.time_in_force
        if not binding or not self._core.rulebook.orders.links_share_time_in_force:
            return legs
        return [order_of(leg.account, replace(leg.terms, time_in_force=binding), leg.time_ns) for leg in legs]

    def _check_group(self, account: Account, link: str, legs: list[Order]) -> Refusal | None:
        if refusal := self._validator.not_allowed(link):
            return refusal
        for check in self._link_checks:
            if refusal := check(account, legs[0].symbol, link):
                return refusal
        if len({leg.symbol for leg in legs}) > 1:
            return Refusal(self._rule, "Linked orders must be on one instrument.")
        for leg in legs:
            terms = leg.options
            if terms.twap_ns or terms.retry or terms.take_profit_percent or terms.stop_loss_percent:
                return Refusal(self._rule, "A linked order cannot be a TWAP, be retried or bring orders of its own.")
            if refusal := self._checks.check_new(account, leg):
                return refusal
        return None

    def _permits(self, account: Account, link: str, legs: list[Order]) -> list[tuple[Order, Permit]] | Refusal | Wait:
        """Each leg that starts at once is checked with the one before it held."""
        permits: list[tuple[Order, Permit]] = []
        verdict: Permit | Refusal | Wait | None = None
        for leg in legs if link == "oco" else legs[:1]:
            if leg.status == "waiting":
                verdict = self._checks.check_reduce_only(account, leg)
            else:
                verdict = self._checks.permit(account, leg, leg.price, leg.quantity)
            if isinstance(verdict, Permit):
                permits.append((leg, verdict))
                leg.top_price, leg.top_quantity, leg.closing = leg.price, leg.quantity, verdict.closing
                leg.margin_price = verdict.margin_price
                leg.budget = verdict.budget.amount if verdict.budget else 0
                self._holds.hold(account, leg)
                account.reserved += verdict.reserve
            elif verdict is not None:
                break
        for leg, permit in permits:
            self._holds.release(account, leg)
            account.drop_if_empty(leg.symbol)
            account.reserved -= permit.reserve
        return permits if verdict is None or isinstance(verdict, Permit) else verdict

    def place_brackets(self, account: Account, entry: Order, actor: str) -> None:
        """The take-profit and stop that came with an admitted entry. From here on all three are independent."""
        terms, instrument = entry.options, self._listings.live[entry.symbol]
        base = entry.price or entry.trigger or self._prices.valuation(instrument)
        for suffix, percent in (("tp", terms.take_profit_percent), ("sl", -terms.stop_loss_percent)):
            client_order_id = f"{entry.client_order_id}/{suffix}"
            if not percent or account.order(client_order_id):
                continue
            exact = base + entry.side * base * percent // (100 * money.ONE)
            trigger = max(instrument.tick, money.step_down(exact + instrument.tick // 2, instrument.tick))
            exit_terms = Terms(
                client_order_id, entry.symbol, -entry.side, entry.quantity,
                take_profit=trigger if percent > 0 else 0, stop=trigger if percent < 0 else 0,
                capacity=terms.capacity, client=terms.client,
                algorithmic=terms.algorithmic, algorithm_id=terms.algorithm_id,
            )  # fmt: skip
            exit_order = order_of(account.id, exit_terms, entry.time_ns)
            if base:
                self._entry.place(account, exit_order, actor)
            else:
                self._orders.admit(account, exit_order, actor)
                reason = f"{entry.symbol} has no price yet to take a percentage of."
                self._orders.end(account, exit_order, "rejected", self._core.rulebook.orders.rule, reason)
