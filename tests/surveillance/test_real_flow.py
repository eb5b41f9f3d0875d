"""An hour of Nasdaq's order flow, dealt out at random, is no abuse by anyone."""

import random
from itertools import groupby

from kaisho.v1.orders_pb2 import TIME_IN_FORCE_IOC
from kaisho.v1.surveillance_pb2 import ListOrderRatiosRequest
from kaisho.v1.trading_pb2 import TradeRequest
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL
from kaisho_domain import money
from kaisho_files.lobster import read_flow
from kaisho_rulebook.loading import load
from kaisho_sim.assembly import service_named
from kaisho_sim.venue import SimulatedVenue
from support import shared_file
from surveillance.exchange import START_NS, SYMBOL, Exchange

ACCOUNTS = [f"a{number}" for number in range(200)]


def deal_out(flow, chance):
    """An account for each order, by its line: any but those of the orders that it will trade with."""
    accounts, books = {}, {True: {}, False: {}}
    for step in flow:
        buys = step.buys != (step.action == "execute")
        if step.action == "cancel":
            books[buys].pop(step.order, None)
        elif step.action == "amend" and step.order in books[buys]:
            books[buys][step.order][1] = step.quantity
        elif step.action != "amend":
            sign, filled, met = 1 if buys else -1, 0, set()
            other = books[not buys]
            for _, line in sorted(
                (sign * o[0], line) for line, o in other.items() if sign * o[0] <= sign * step.price_units
            ):
                if traded := max(0, min(step.quantity - filled, other[line][1] - other[line][2])):
                    met.add(accounts[line])
                    other[line][2] += traded
                    filled += traded
                if other[line][1] <= other[line][2]:
                    del other[line]
            while (account := chance.choice(ACCOUNTS)) in met:
                pass
            accounts[step.line] = account
            if step.action == "add" and filled < step.quantity:
                books[buys][step.line] = [step.price_units, step.quantity, filled]
    return accounts


def add(batch, step, accounts):
    instruction = batch.instructions.add()
    if step.action == "cancel":
        instruction.cancel.account, instruction.cancel.client_order_id = accounts[step.order], str(step.order)
    elif step.action == "amend":
        amend = instruction.amend
        amend.account, amend.client_order_id, amend.quantity = accounts[step.order], str(step.order), str(step.quantity)
    else:
        instruction.place.account, order = accounts[step.line], instruction.place.order
        order.client_order_id, order.symbol = str(step.line), SYMBOL
        order.side = SIDE_BUY if step.buys != (step.action == "execute") else SIDE_SELL
        order.quantity, order.price = str(step.quantity), money.text(step.price_units)
        if step.action == "execute":
            order.time_in_force = TIME_IN_FORCE_IOC


def replayed(path, seed):
    """Each second of the file is one batch."""
    flow = read_flow(path)
    seconds = [line.partition(",")[0].partition(".")[0] for line in path.read_text().splitlines()]
    accounts = deal_out(flow, random.Random(seed))
    services = [service_named(name) for name in ("risk", "matching", "surveillance")]
    exchange = Exchange(SimulatedVenue(services, load("basic"), START_NS), tick="0.0001")
    for account in ACCOUNTS:
        exchange.open(account)
    for _, steps in groupby(flow, key=lambda step: seconds[step.line - 1]):
        batch = TradeRequest()
        for step in steps:
            add(batch, step, accounts)
        exchange.venue.call(batch)
        exchange.wait("1s")
    return exchange


def test_the_real_hour_spread_over_200_owners_raises_at_most_five_alerts():
    exchange = replayed(shared_file("AAPL_2012-06-21_message_50.csv"), seed=1)
    assert sum(each.trades for each in exchange.call(ListOrderRatiosRequest(page_size=200)).ratios) == 2 * 4104
    assert len(exchange.alerts()) <= 5, "MT-25"
