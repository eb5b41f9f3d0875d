"""Clients' instructions, singly or in batches. Those of one account take effect in the order they came."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from google.protobuf.message import Message

from kaisho.v1 import orders_pb2
from kaisho_domain import money, wire
from kaisho_domain.events.faults import ACCOUNT, INSTRUCTION
from kaisho_domain.refusals import Malformed, Refusal, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import ACCOUNT_IN_QUARANTINE, Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.dispatch.requests import PendingRequest, PendingRequests, Responder, Result
from kaisho_risk.instruments.listings import Listings, product_rule
from kaisho_risk.order_entry.actions import Action, AmendOrder, CancelAllOrders, CancelOrder, PlaceOrder
from kaisho_risk.order_entry.entry import OrderEntry
from kaisho_risk.order_entry.linked_orders import LEGS, LinkedOrders
from kaisho_risk.order_entry.messages import read_order
from kaisho_risk.order_entry.triggers import Triggers
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.pretrade.order_checks import WAIT, Wait
from kaisho_runtime.core import LATER, Core, Later
from kaisho_runtime.faults import fault_refusal

LINKS: Final = wire.Names(orders_pb2.Link)
MAX_FAILURES: Final = 3


@stored("risk.Parked")
@dataclass(slots=True)
class QueuedActions(Stored):
    """By account: (request, slot, instruction) of each that waits for it to be quiet, or behind one that does."""

    by_account: dict[str, deque[tuple[int, int, Action]]] = field(default_factory=dict)


@stored("risk.InstructionFailures")
@dataclass(slots=True)
class InstructionFailures(Stored):
    by_account: dict[str, int] = field(default_factory=dict)


class Sequencer:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        dispatcher: Dispatcher,
        requests: PendingRequests,
        entry: OrderEntry,
        linked: LinkedOrders,
        canceller: Canceller,
        triggers: Triggers,
    ) -> None:
        self._core, self._accounts, self._listings, self._dispatcher = core, accounts, listings, dispatcher
        self._requests, self._entry, self._linked, self._canceller = requests, entry, linked, canceller
        self._triggers = triggers
        self._common, self._faults = core.rulebook.common, core.faults
        self._failures = core.keep(InstructionFailures).by_account
        self.queued = core.keep(QueuedActions).by_account
        # A request's instructions are about to be served.
        self.on_request: Final[list[Callable[[], None]]] = []

    def submit(self, responder: Responder, message: Message | None, actions: list[Action | None]) -> Later:
        """Serve the current request's instructions. Its responder is called once all have their results."""
        for listener in self.on_request:
            listener()
        number = self._requests.begin(responder, message, len(actions))
        request, queued, awaited = self._requests.open[number], self.queued, self._triggers.awaited
        for slot, action in enumerate(actions):
            if action is None:
                request.results[slot] = Result(self._common.form, "The instruction is empty.")
                continue
            account_id = action.account
            held_up = (queued or awaited) and (account_id in queued or account_id in awaited.values())
            if held_up or not self._serve(number, request, slot, account_id, action):
                queued.setdefault(account_id, deque()).append((number, slot, action))
                request.left += 1
        if not request.left:
            self._requests.respond(number)
        return LATER

    def resume(self, account_id: str) -> None:
        """Serve what an account has queued, as far as it can go."""
        queue = self.queued[account_id]
        while queue:
            number, slot, action = queue[0]
            request = self._requests.open[number]
            if not self._serve(number, request, slot, account_id, action):
                return
            queue.popleft()
            request.left -= 1
            if not request.left:
                self._requests.respond(number)
        del self.queued[account_id]

    def _serve(self, number: int, request: PendingRequest, slot: int, account_id: str, action: Action) -> bool:
        """False if it must wait."""
        dispatcher, result = self._dispatcher, request.results[slot]
        if self._faults.blamed and self._sets_aside(request, slot, account_id):
            return True
        since = dispatcher.sent_count
        try:
            outcome = self._act(self._accounts.named(account_id), action, request.actor, result)
        except Malformed as error:
            outcome = Refusal(self._rule_against(error, action), str(error))
        except Exception as error:
            raise self._faults.blame(error, INSTRUCTION, f"{request.request_id}/{slot}") from error
        request.left += dispatcher.attribute(since, number, slot)
        if isinstance(outcome, Refusal):
            result.rule, result.reason = outcome.rule, outcome.reason
        return outcome is not WAIT

    def _sets_aside(self, request: PendingRequest, slot: int, account_id: str) -> bool:
        """Each failure costs a recovery, so an account that keeps causing them goes into quarantine."""
        faults, subject, now_ns = self._faults, f"{request.request_id}/{slot}", self._core.now_ns
        if not faults.sets_aside(INSTRUCTION, subject, now_ns):
            return False
        refusal = fault_refusal(self._common.halts, subject)
        request.results[slot] = Result(refusal.rule, refusal.reason)
        if account_id in self._accounts.by_id:
            self._failures[account_id] = self._failures.get(account_id, 0) + 1
            if self._failures[account_id] >= MAX_FAILURES:
                del self._failures[account_id]
                faults.quarantine(ACCOUNT, account_id, faults.last_error, now_ns)
        return True

    def _rule_against(self, error: Malformed, action: Action) -> str:
        """A number with too many decimals is off the instrument's step like any other."""
        if isinstance(error, money.TooFine) and isinstance(action, PlaceOrder):
            instrument = self._listings.live.get(action.symbol)
            if instrument is not None:
                return product_rule(self._core.rulebook, instrument)
        return self._common.form

    def _act(self, account: Account, action: Action, actor: str, result: Result) -> Refusal | Wait | None:
        if self._faults.holds(ACCOUNT, account.id) and not isinstance(action, CancelOrder | CancelAllOrders):
            return Refusal(self._common.halts, ACCOUNT_IN_QUARANTINE)
        if isinstance(action, AmendOrder):
            return self._amend(account, action, result)
        if isinstance(action, PlaceOrder):
            return self._place(account, "", [read_order(account.id, action, self._core.now_ns)], actor, result)
        if isinstance(action, CancelOrder):
            order = self._own(account, action.client_order_id, result)
            if order.forced:
                return self._not_theirs()
            if not order.finished:
                self._canceller.cancel(account, order)
            return None
        if isinstance(action, CancelAllOrders):
            symbol = self._listings.named(action.symbol).symbol if action.symbol else ""
            self._canceller.cancel_where(account, lambda order: symbol in ("", order.symbol), "", "")
            return None
        link = LINKS.name(action.link)
        if len(action.legs) != LEGS.get(link):
            raise Malformed("An OCO or an IFD has two orders, and an IFDOCO three.")
        legs = [read_order(account.id, leg, self._core.now_ns) for leg in action.legs]
        if len({leg.client_order_id for leg in legs}) < len(legs):
            return Refusal(self._common.order_ids, "Each linked order needs a client order id of its own.")
        return self._place(account, link, self._linked.with_shared_time_in_force(legs), actor, result)

    def _place(
        self, account: Account, link: str, legs: list[Order], actor: str, result: Result
    ) -> Refusal | Wait | None:
        order = legs[0]
        for leg in legs:
            if leg.client_order_id in account.orders or leg.client_order_id in account.finished:
                return self._repeat(account, legs, leg, result)
        if (
            self._linked.place_linked(account, link, legs, actor) if link else self._entry.place(account, order, actor)
        ) is WAIT:
            return WAIT
        terms = order.special
        if terms is not None and (terms.take_profit_percent or terms.stop_loss_percent) and not order.finished:
            self._linked.place_brackets(account, order, actor)
        return _outcome(order, result)

    def _repeat(self, account: Account, legs: list[Order], taken: Order, result: Result) -> Refusal | Wait | None:
        """C-11: the same request again gets the first one's outcome, and a different one is refused."""
        earlier = [found for leg in legs if (found := account.order(leg.client_order_id)) and found.terms == leg.terms]
        if len(earlier) < len(legs):
            reason = f"The client order id {shown(taken.client_order_id)} was already used for a different order."
            return Refusal(self._common.order_ids, reason)
        return WAIT if any(order.pending for order in earlier) else _outcome(earlier[0], result)

    def _amend(self, account: Account, action: AmendOrder, result: Result) -> Refusal | Wait | None:
        order = self._own(account, action.client_order_id, result)
        if order.forced:
            return self._not_theirs()
        price, spelled = money.parse_optional(action.price, "price"), action.quantity
        trigger = money.parse_optional(action.trigger, "trigger")
        quantity = money.parse(spelled, "quantity") if spelled else 0
        if quantity < 0 or not (spelled or price or trigger):
            raise Malformed("An amendment needs a new price, a new trigger, or a new quantity that is not negative.")
        if spelled and not quantity and not order.finished:
            self._canceller.cancel(account, order, self._common.amendment, "It was amended to a quantity of 0.")
            return None
        return self._entry.amend(account, order, price, quantity, trigger)

    def _own(self, account: Account, client_order_id: str, result: Result) -> Order:
        order = account.named_order(client_order_id)
        result.order_id, result.status, result.filled = order.order_id, order.status, order.filled
        return order

    def _not_theirs(self) -> Refusal:
        return Refusal(self._common.forced_orders, "The venue placed this order, and only the venue can change it.")


def _outcome(order: Order, result: Result) -> Refusal | None:
    result.order_id, result.status, result.filled = order.order_id, order.status, order.filled
    return Refusal(order.rule, order.reason) if order.status == "rejected" else None
