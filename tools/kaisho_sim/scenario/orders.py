"""The verbs that place, change and read orders."""

from typing import Any, Final

from kaisho.v1 import orders_pb2, trading_pb2
from kaisho_domain import wire
from kaisho_sim.scenario.document import Node
from kaisho_sim.scenario.driver import Driver, Result, order_view, refusal_of
from kaisho_sim.scenario.header import Action, Header
from kaisho_sim.scenario.requests import fill, request

_ORDER_ALIASES: Final = {
    "id": "client_order_id",
    "qty": "quantity",
    "tif": "time_in_force",
    "stp": "self_trade_prevention",
    "twap": "twap_ns",
    "short": "short_sale",
    "expires": "expiry_time_ns",
}
_ORDER_KEYS: Final = {
    **{name: name for name in orders_pb2.NewOrder.DESCRIPTOR.fields_by_name if name not in _ORDER_ALIASES.values()},
    **_ORDER_ALIASES,
}


def place(node: Node, verb: str, header: Header) -> Action:
    legs = [node] if verb == "order" else node.items(verb)
    if verb != "order" and len(legs) != (3 if verb == "ifdoco" else 2):
        raise node.error(f"{verb} takes a list of {'three' if verb == 'ifdoco' else 'two'} orders.")
    orders, accounts = [], set()
    for leg in legs:
        fields = leg.fields("an order", ("account", *_ORDER_KEYS), ("id", "account", "side"))
        if "qty" not in fields and "twap_amount" not in fields:
            raise leg.error("an order needs qty.")
        accounts.add(account := fields.pop("account").text("The account"))
        orders.append(order := orders_pb2.NewOrder())
        fields["symbol"] = header.symbol_of(leg, fields.get("symbol"))
        fill(order, {_ORDER_KEYS[key]: value for key, value in fields.items()})
    if len(accounts) > 1:
        raise node.error("Linked orders belong to one account.")

    def act(driver: Driver) -> Result:
        if verb == "order":
            response = driver.call(trading_pb2.PlaceOrderRequest(account=account, order=orders[0]))
            placed = [response.order]
        else:
            link = wire.Names(orders_pb2.Link).number[verb]
            response = driver.call(trading_pb2.PlaceLinkedOrdersRequest(account=account, link=link, orders=orders))
            placed = response.orders
        for order in placed:
            if order.order_id:
                driver.orders[order.client_order_id] = account
                driver.orders.update((f"{order.client_order_id}/{suffix}", account) for suffix in ("tp", "sl"))
            else:
                driver.orders.setdefault(order.client_order_id, order_view(order))
        return driver.order(placed[0].client_order_id) if placed[0].order_id else order_view(placed[0])

    return act


def _change(method: str, order_id: str, fields: dict[str, Node | None]) -> Action:
    message: Any = request(method, fields, client_order_id=order_id)

    def act(driver: Driver) -> Result:
        message.account = driver.account_of(order_id)
        refused = refusal_of(driver.call(message))
        return {**driver.order(order_id), **(refused or {})}

    return act


def amend(node: Node, verb: str, _: Header) -> Action:
    figures = ("price", "trigger", "trail", "trail_percent")
    fields = node.fields(verb, ("id", "qty", *figures), ("id",))
    changes = {"quantity": fields.get("qty"), **{name: fields.get(name) for name in figures}}
    return _change("AmendOrder", fields["id"].text("The id"), changes)


def cancel(node: Node, verb: str, _: Header) -> Action:
    return _change("CancelOrder", node.text(verb), {})


def get(node: Node, verb: str, _: Header) -> Action:
    order_id = node.text(verb)
    return lambda driver: driver.order(order_id)
