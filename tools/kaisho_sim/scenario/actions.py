"""The verbs that do something to accounts, prices, markets or the clock."""

from typing import Any, Final

from google.protobuf.message import Message

from kaisho_sim.scenario.document import Node, nearest
from kaisho_sim.scenario.driver import Driver, Result
from kaisho_sim.scenario.header import Action, Header, Reader
from kaisho_sim.scenario.requests import calls, fill, request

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


def _acts(*requests: Message) -> Action:
    return lambda driver: driver.act(*requests)


def simple(method: str, required: tuple[str, ...], optional: tuple[str, ...] = (), **renamed: str) -> Reader:
    def read(node: Node, verb: str, _: Header) -> Action:
        fields = node.fields(verb, required + optional, required)
        return _acts(request(method, {renamed.get(key, key): value for key, value in fields.items()}))

    return read


def open_account(node: Node, verb: str, header: Header) -> Action:
    fields = node.fields(verb, ("id", "deposit", "leverage", "assignment", *_ACCOUNT_TERMS), ("id",))
    name = fields["id"].text("The id")
    opening = request("OpenAccount", {key: fields.get(key) for key in _ACCOUNT_TERMS}, account=name)
    corporate = "type" in fields and fields["type"].text("The type").lower() == "corporate"
    requests = [opening, *([_leverage_request(name, fields["leverage"], corporate)] if "leverage" in fields else [])]
    for asset, amount in fields["deposit"].entries("deposit").items() if "deposit" in fields else ():
        requests.append(request("Deposit", {"amount": amount}, account=name, asset=asset))
    for symbol, most in fields["assignment"].entries("assignment").items() if "assignment" in fields else ():
        requests.append(request("SetAssignment", {"quantity": most}, account=name, symbol=symbol))

    def act(driver: Driver) -> Result:
        if corporate:
            driver.corporates.add(name)
        return driver.act(*requests)

    return act


def _leverage_request(account: str, value: Node, corporate: bool) -> Message:
    return request("SetCorporateLeverage" if corporate else "SetLeverage", {"leverage": value}, account=account)


def leverage(node: Node, verb: str, _: Header) -> Action:
    fields = node.fields(verb, ("account", "value"), ("account", "value"))
    name = fields["account"].text("The account")
    requests = [_leverage_request(name, fields["value"], corporate) for corporate in (False, True)]
    return lambda driver: driver.act(requests[name in driver.corporates])


def list_instrument(node: Node, verb: str, header: Header) -> Action:
    message: Any = request("AddInstrument" if header.rulebook.shares is None else "LoadIssues", {})
    listing = message if header.rulebook.shares is None else message.issues.add()
    fields = node.fields(verb, listing.DESCRIPTOR.fields_by_name)
    fill(listing, {**fields, "symbol": header.symbol_of(node, fields.get("symbol"))})
    return _acts(message)


def price(node: Node, verb: str, _: Header) -> Action:
    message: Any = request("SubmitPrices", {})
    fill(message.prices.add(), node.fields(verb, ("asset", "value", "source"), ("asset", "value")))
    return _acts(message)


def advance(node: Node, verb: str, _: Header) -> Action:
    return _acts(request("AdvanceClock", {"to_time_ns" if "-" in node.text(verb)[1:] else "by_ns": node}))


def on_market(method: str) -> Reader:
    return lambda node, verb, header: _acts(request(method, {"symbol": header.named_symbol(node, verb)}))


def bust(node: Node, verb: str, _: Header) -> Action:
    fields = node.fields(verb, ("order", "reason"), ("order",))
    order_id = fields["order"].text("The order")
    message: Any = request("CancelTrades", {"reason": fields.get("reason")}, client_order_id=order_id)

    def act(driver: Driver) -> Result:
        message.account = driver.account_of(order_id)
        return driver.act(message)

    return act


def any_call(node: Node, verb: str, _: Header) -> Action:
    if len(node.entries(verb)) != 1:
        raise node.error("call takes one call and its fields, as in {Halt: {symbol: X}}.")
    [(name, fields)] = node.entries(verb).items()
    if name.lower() not in calls():
        raise node.error(
            f"There is no call {name!r}{nearest(name, [route.method.name for route in calls().values()])}."
        )
    message = request(name, fields.fields(name, calls()[name.lower()].request.DESCRIPTOR.fields_by_name))
    return lambda driver: driver.ask(message)
