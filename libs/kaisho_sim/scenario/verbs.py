"""What each verb of a scenario takes, and the calls that it stands for.

Reading a verb checks it and builds its requests, so that a mistake anywhere in a file is found before any step is run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import orders_pb2, trading_pb2
from kaisho_domain import wire
from kaisho_rulebook.rulebook import Rulebook
from kaisho_sim.scenario.document import Node, nearest
from kaisho_sim.scenario.requests import calls, fill, request
from kaisho_sim.scenario.stage import Result, Stage, order_view, refusal_of

Action = Callable[[Stage], Result]

_ACTION_RESULT: Final = ("status", "rule", "reason")
_ORDER_RESULT: Final = (*_ACTION_RESULT, "price", "qty", "filled", "fills")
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
_ACCOUNT_TERMS: Final = (
    "member",
    "owner",
    "type",
    "margin_currency",
    "clearing_member",
    "large_orders",
    "desk",
    "isolated_symbol",
)


@dataclass
class Setting:
    """What the head of the file gives to every step."""

    rulebook: Rulebook
    symbol: Node | None

    def symbol_of(self, node: Node, given: Node | None) -> Node:
        symbol = given or self.symbol
        if symbol is None:
            raise node.error("This step needs a symbol, here or at the head of the file.")
        return symbol

    def named_symbol(self, node: Node, verb: str) -> Node | None:
        """For the verbs that take `{}`, `{symbol: X}` or just X."""
        return (
            node
            if node.value and isinstance(node.value, str)
            else node.fields(verb, ("symbol",)).get("symbol") or self.symbol
        )


def _acts(*requests: Message) -> Action:
    return lambda stage: stage.act(*requests)


def _simple(method: str, required: tuple[str, ...], optional: tuple[str, ...] = (), **renamed: str) -> "Reader":
    def read(node: Node, verb: str, _: Setting) -> Action:
        fields = node.fields(verb, required + optional, required)
        return _acts(request(method, {renamed.get(key, key): value for key, value in fields.items()}))

    return read


def _account(node: Node, verb: str, setting: Setting) -> Action:
    fields = node.fields(verb, ("id", "deposit", "leverage", "assignment", *_ACCOUNT_TERMS), ("id",))
    name = fields["id"].text("The id")
    opening = request("OpenAccount", {key: fields.get(key) for key in _ACCOUNT_TERMS}, account=name)
    corporate = "type" in fields and fields["type"].text("The type").lower() == "corporate"
    requests = [opening, *([_leverage_request(name, fields["leverage"], corporate)] if "leverage" in fields else [])]
    for asset, amount in fields["deposit"].entries("deposit").items() if "deposit" in fields else ():
        requests.append(request("Deposit", {"amount": amount}, account=name, asset=asset))
    for symbol, most in fields["assignment"].entries("assignment").items() if "assignment" in fields else ():
        requests.append(request("SetAssignment", {"quantity": most}, account=name, symbol=symbol))

    def act(stage: Stage) -> Result:
        if corporate:
            stage.corporates.add(name)
        return stage.act(*requests)

    return act


def _leverage_request(account: str, value: Node, corporate: bool) -> Message:
    return request("SetCorporateLeverage" if corporate else "SetLeverage", {"leverage": value}, account=account)


def _leverage(node: Node, verb: str, _: Setting) -> Action:
    fields = node.fields(verb, ("account", "value"), ("account", "value"))
    name = fields["account"].text("The account")
    requests = [_leverage_request(name, fields["value"], corporate) for corporate in (False, True)]
    return lambda stage: stage.act(requests[name in stage.corporates])


def _list(node: Node, verb: str, setting: Setting) -> Action:
    message: Any = request("AddInstrument" if setting.rulebook.shares is None else "LoadIssues", {})
    listing = message if setting.rulebook.shares is None else message.issues.add()
    fields = node.fields(verb, listing.DESCRIPTOR.fields_by_name)
    fill(listing, {**fields, "symbol": setting.symbol_of(node, fields.get("symbol"))})
    return _acts(message)


def _price(node: Node, verb: str, _: Setting) -> Action:
    message: Any = request("SubmitPrices", {})
    fill(message.prices.add(), node.fields(verb, ("asset", "value", "source"), ("asset", "value")))
    return _acts(message)


def _advance(node: Node, verb: str, _: Setting) -> Action:
    return _acts(request("AdvanceClock", {"to_time_ns" if "-" in node.text(verb)[1:] else "by_ns": node}))


def _on_market(method: str) -> "Reader":
    return lambda node, verb, setting: _acts(request(method, {"symbol": setting.named_symbol(node, verb)}))


def _bust(node: Node, verb: str, _: Setting) -> Action:
    fields = node.fields(verb, ("order", "reason"), ("order",))
    order_id = fields["order"].text("The order")
    message: Any = request("CancelTrades", {"reason": fields.get("reason")}, client_order_id=order_id)

    def act(stage: Stage) -> Result:
        message.account = stage.account_of(order_id)
        return stage.act(message)

    return act


def _orders(node: Node, verb: str, setting: Setting) -> Action:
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
        fields["symbol"] = setting.symbol_of(leg, fields.get("symbol"))
        fill(order, {_ORDER_KEYS[key]: value for key, value in fields.items()})
    if len(accounts) > 1:
        raise node.error("Linked orders belong to one account.")

    def act(stage: Stage) -> Result:
        if verb == "order":
            response = stage.call(trading_pb2.PlaceOrderRequest(account=account, order=orders[0]))
            placed = [response.order]
        else:
            link = wire.Names(orders_pb2.Link).number[verb]
            response = stage.call(trading_pb2.PlaceLinkedOrdersRequest(account=account, link=link, orders=orders))
            placed = response.orders
        for order in placed:
            if order.order_id:
                stage.orders[order.client_order_id] = account
                stage.orders.update((f"{order.client_order_id}/{suffix}", account) for suffix in ("tp", "sl"))
            else:
                stage.orders.setdefault(order.client_order_id, order_view(order))
        return stage.order(placed[0].client_order_id) if placed[0].order_id else order_view(placed[0])

    return act


def _change(method: str, order_id: str, fields: dict[str, Node | None]) -> Action:
    message: Any = request(method, fields, client_order_id=order_id)

    def act(stage: Stage) -> Result:
        message.account = stage.account_of(order_id)
        refused = refusal_of(stage.call(message))
        return {**stage.order(order_id), **(refused or {})}

    return act


def _amend(node: Node, verb: str, _: Setting) -> Action:
    fields = node.fields(verb, ("id", "qty", "price", "trigger"), ("id",))
    changes = {"quantity": fields.get("qty"), "price": fields.get("price"), "trigger": fields.get("trigger")}
    return _change("AmendOrder", fields["id"].text("The id"), changes)


def _get_order(node: Node, verb: str, _: Setting) -> Action:
    order_id = node.text(verb)
    return lambda stage: stage.order(order_id)


def _query(method: str, argument: str, view: Callable[[Result], Result]) -> "Reader":
    def read(node: Node, verb: str, setting: Setting) -> Action:
        if argument == "symbol":
            fields = {argument: setting.symbol_of(node, setting.named_symbol(node, verb))}
        else:
            fields = {argument: node} if argument else node.fields(verb, ())
        message = request(method, fields)
        return lambda stage: view(stage.ask(message))

    return read


def _book(book: Result) -> Result:
    sides = {side: [[level["price"], level["quantity"]] for level in book[side]] for side in ("bids", "asks")}
    return {"state": book["state"], **sides, "last": book["last"] or None}


def _portfolio(portfolio: Result) -> Result:
    return {
        "balances": {balance["asset"]: balance["total"] for balance in portfolio["balances"]},
        "positions": {position["symbol"]: position["quantity"] for position in portfolio["positions"]},
        "equity": portfolio["equity"] or None,
        "required_margin": portfolio["required_margin"] or "0",
        "margin_call": portfolio["margin_call"] or "0",
    }


def _obligations(node: Node, verb: str, _: Setting) -> Action:
    message = request("ListObligations", {"account": node})
    return lambda stage: {
        "due": [
            {"date": each.date, "cash": each.cash, "shares": dict(sorted(each.shares.items()))}
            for each in stage.pages(message)
        ]
    }


def _alerts(node: Node, verb: str, _: Setting) -> Action:
    message = request("ListAlerts", node.fields(verb, ()))
    return lambda stage: {"kinds": sorted({alert.kind for alert in stage.pages(message)})}


def _notices(node: Node, verb: str, _: Setting) -> Action:
    message = request("ListNotices", {"account": node})
    return lambda stage: {
        "notices": [
            {"kind": each.kind, "rule": each.rule, **dict(sorted(each.figures.items()))}
            for each in stage.pages(message)
        ]
    }


def _call(node: Node, verb: str, _: Setting) -> Action:
    if len(node.entries(verb)) != 1:
        raise node.error("call takes one call and its fields, as in {Halt: {symbol: X}}.")
    [(name, fields)] = node.entries(verb).items()
    if name.lower() not in calls():
        raise node.error(
            f"There is no call {name!r}{nearest(name, [route.method.name for route in calls().values()])}."
        )
    message = request(name, fields.fields(name, calls()[name.lower()].request.DESCRIPTOR.fields_by_name))
    return lambda stage: stage.ask(message)


Reader = Callable[[Node, str, Setting], Action]

# Each verb's reader, and the keys that its result can have; None where that depends on the call.
VERBS: Final[dict[str, tuple[Reader, tuple[str, ...] | None]]] = {
    "account": (_account, _ACTION_RESULT),
    "list": (_list, _ACTION_RESULT),
    "deposit": (_simple("Deposit", ("account", "asset", "amount")), _ACTION_RESULT),
    "withdraw": (_simple("Withdraw", ("account", "asset", "amount")), _ACTION_RESULT),
    "leverage": (_leverage, _ACTION_RESULT),
    "price": (_price, _ACTION_RESULT),
    "advance": (_advance, _ACTION_RESULT),
    "halt": (_on_market("Halt"), _ACTION_RESULT),
    "auction": (_on_market("OpenAuction"), _ACTION_RESULT),
    "resume": (_on_market("Resume"), _ACTION_RESULT),
    "bust": (_bust, _ACTION_RESULT),
    "dead_man": (_simple("SetDeadManSwitch", ("account", "timeout"), timeout="timeout_ns"), _ACTION_RESULT),
    "suspend": (_simple("SuspendMember", ("member",), ("reason",)), _ACTION_RESULT),
    **dict.fromkeys(("order", "oco", "ifd", "ifdoco"), (_orders, _ORDER_RESULT)),
    "amend": (_amend, _ORDER_RESULT),
    "cancel": (lambda node, verb, _: _change("CancelOrder", node.text(verb), {}), _ORDER_RESULT),
    "get_order": (_get_order, _ORDER_RESULT),
    "book": (_query("GetBook", "symbol", _book), ("state", "bids", "asks", "last")),
    "portfolio": (
        _query("GetPortfolio", "account", _portfolio),
        ("balances", "positions", "equity", "required_margin", "margin_call"),
    ),
    "prices": (
        _query(
            "GetPrices",
            "symbol",
            lambda prices: {key: prices[key] or None for key in ("index", "mark", "funding_rate")},
        ),
        ("index", "mark", "funding_rate"),
    ),
    "obligations": (_obligations, ("due",)),
    "alerts": (_alerts, ("kinds",)),
    "notices": (_notices, ("notices",)),
    "audit": (
        _query("Audit", "", lambda audit: {key: audit[key] for key in ("balanced", "breaks")}),
        ("balanced", "breaks"),
    ),
    "call": (_call, None),
}
