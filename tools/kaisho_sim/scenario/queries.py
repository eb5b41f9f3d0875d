"""The verbs that query the venue, and the results that they make of its responses."""

from collections.abc import Callable

from kaisho.paging import items
from kaisho_sim.scenario.document import Node
from kaisho_sim.scenario.driver import Result
from kaisho_sim.scenario.header import Action, Header, Reader
from kaisho_sim.scenario.requests import request


def query(method: str, argument: str, view: Callable[[Result], Result]) -> Reader:
    def read(node: Node, verb: str, header: Header) -> Action:
        if argument == "symbol":
            fields = {argument: header.symbol_of(node, header.named_symbol(node, verb))}
        else:
            fields = {argument: node} if argument else node.fields(verb, ())
        message = request(method, fields)
        return lambda driver: view(driver.ask(message))

    return read


def book_view(book: Result) -> Result:
    sides = {side: [[level["price"], level["quantity"]] for level in book[side]] for side in ("bids", "asks")}
    return {"state": book["state"], **sides, "last": book["last"] or None}


def portfolio_view(portfolio: Result) -> Result:
    return {
        "balances": {balance["asset"]: balance["total"] for balance in portfolio["balances"]},
        "positions": {position["symbol"]: position["quantity"] for position in portfolio["positions"]},
        "equity": portfolio["equity"] or None,
        "required_margin": portfolio["required_margin"] or "0",
        "margin_call": portfolio["margin_call"] or "0",
    }


def prices_view(prices: Result) -> Result:
    return {key: prices[key] or None for key in ("index", "mark", "funding_rate")}


def audit_view(audit: Result) -> Result:
    return {key: audit[key] for key in ("balanced", "breaks")}


def obligations(node: Node, verb: str, _: Header) -> Action:
    message = request("ListObligations", {"account": node})
    return lambda driver: {
        "due": [
            {"date": each.date, "cash": each.cash, "shares": dict(sorted(each.shares.items()))}
            for each in items(driver.call, message)
        ]
    }


def alerts(node: Node, verb: str, _: Header) -> Action:
    message = request("ListAlerts", node.fields(verb, ()))
    return lambda driver: {"kinds": sorted({alert.kind for alert in items(driver.call, message)})}


def notices(node: Node, verb: str, _: Header) -> Action:
    message = request("ListNotices", {"account": node})
    return lambda driver: {
        "notices": [
            {"kind": each.kind, "rule": each.rule, **dict(sorted(each.figures.items()))}
            for each in items(driver.call, message)
        ]
    }
