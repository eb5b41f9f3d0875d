"""Makes a scenario's calls on a simulated or live venue, and remembers the accounts and orders made so far."""

from collections.abc import Callable
from typing import Any

from google.protobuf.message import Message

from kaisho.routes import route_of
from kaisho.v1 import trading_pb2
from kaisho_sim.scenario.requests import as_result

Result = dict[str, Any]


class InvalidCall(Exception):
    """A call that is malformed, or that names something that does not exist."""


class Driver:
    def __init__(self, call: Callable[[Message], Any], form_rule: str) -> None:
        """`call` returns once all that the request set off has finished, and raises InvalidCall."""
        self.call = call
        self.form_rule = form_rule
        self.corporates: set[str] = set()
        # By order id: its account, or what became of it if the venue never took it in.
        self.orders: dict[str, str | Result] = {}

    def act(self, *requests: Message) -> Result:
        """Make each call in turn, up to the first that is refused."""
        for request in requests:
            if refused := refusal_of(self.call(request)):
                return refused
        return {"status": "ok"}

    def ask(self, request: Message) -> Result:
        response = self.call(request)
        result = as_result(response)
        result.pop("refusal", None)
        return result if route_of(request).read_only else {**result, **(refusal_of(response) or {"status": "ok"})}

    def account_of(self, order_id: str) -> str:
        known = self.orders.get(order_id)
        if not isinstance(known, str):
            raise InvalidCall(f"The venue has no order {order_id!r}.")
        return known

    def order(self, order_id: str) -> Result:
        known = self.orders.get(order_id)
        if isinstance(known, dict):
            return known
        return order_view(
            self.call(trading_pb2.GetOrderRequest(account=self.account_of(order_id), client_order_id=order_id)).order
        )


def refusal_of(response: Any) -> Result | None:
    if "refusal" not in response.DESCRIPTOR.fields_by_name or not response.HasField("refusal"):
        return None
    return {"status": "rejected", "rule": response.refusal.rule, "reason": response.refusal.reason}


def order_view(order: Message) -> Result:
    fields = as_result(order)
    view = {
        "status": fields["status"],
        "price": fields["price"] or None,
        "qty": fields["quantity"],
        "filled": fields["filled"],
        "fills": [[fill["price"], fill["quantity"]] for fill in fields["fills"]],
    }
    return {**view, "rule": fields["rule"], "reason": fields["reason"]} if fields["rule"] else view
