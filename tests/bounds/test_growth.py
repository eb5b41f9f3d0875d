"""A venue's state follows what is live in it, and not its age."""

from collections import Counter, deque
from fractions import Fraction

import pytest
from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, operator_pb2
from kaisho_domain import stored, times
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.stored_types import stored_fields, stored_name
from support.markets import MARKETS, Market

pytestmark = pytest.mark.skipif(stored.COMPILED, reason="Compiled limits cannot be lowered")

ROUNDS = 8
WEEK = 7 * times.DAY
LIMITS = {
    "kaisho_runtime.replies.REMEMBERED_REPLIES": 4,
    "kaisho_risk.accounts.packed_orders.PAGE_SIZE": 2,
    "kaisho_marketdata.trades.REMEMBERED_TRADES": 4,
    "kaisho_funding.contracts.MAX_DELISTED": 2,
    "kaisho_surveillance.order_tracker.MAX_EXECUTIONS": 4,
    "kaisho_surveillance.cases.MAX_CASES": 2,
    "kaisho_surveillance.market_makers.MAX_STATE_CHANGES": 4,
    "kaisho_surveillance.detectors.insider.MAX_PRICES": 4,
    "kaisho_surveillance.detectors.insider.MAX_BUCKETS": 4,
}


def sizes(venue):
    """How many values each field has in each service's snapshot. A long value counts as several."""
    counts = Counter()
    for log, machine in venue.machines.items():
        machine.flush()
        pending = [(log, columns.decode_mixed(ColumnView(machine.snapshot().state)))]
        for field, value in pending:
            counts[field] += 1
            if isinstance(value, stored.Stored):
                name, fields = stored_name(type(value)), stored_fields(type(value))
                inner = field.count(" ") > 0
                pending += [(field if inner else f"{log} {name}.{key}", getattr(value, each.name)) for key, each in fields.items()]
            elif isinstance(value, dict | list | tuple | deque):
                pending += [(field, each) for each in (value.values() if isinstance(value, dict) else value)]
            elif isinstance(value, Fraction | int):
                counts[field] += value.numerator.bit_length() // 512
            elif isinstance(value, Message | bytes | str):
                counts[field] += (value.ByteSize() if isinstance(value, Message) else len(value)) // 512
    return counts


def growth(market, play):
    found = []
    for numbers in (range(ROUNDS), range(ROUNDS, 3 * ROUNDS)):
        for number in numbers:
            play(number)
            market.advance(WEEK)
        found.append(sizes(market.venue))
    return {field: (found[0][field], found[1][field]) for field in found[1] - found[0]}


@pytest.fixture(params=MARKETS)
def market(request, monkeypatch):
    for name, value in LIMITS.items():
        monkeypatch.setattr(name, value)
    market = Market(request.param, limits={"finished_orders": 4, "cancellable_trades": 4})
    for account in "ab":
        market.open(account)
    return market


def test_the_same_week_again_and_again_leaves_no_snapshot_larger(market):
    currency = market.rulebook.currency

    def play(_):
        market.feed(market.price + market.step)
        market.feed(market.price)
        market.cancel(market.amend(market.place("a", "buy", -1).order, -2).order)
        market.place("a", "buy", quantity="0")
        market.place("b", "sell", 9, expiry_time_ns=market.venue.now_ns + times.HOUR)
        market.trade("a", "b", 1)
        market.trade("b", "a")
        mistake = market.trade("a", "b", 2)
        market.call(operator_pb2.CancelTradesRequest(account="a", client_order_id=mistake.client_order_id))
        market.call(accounts_pb2.DepositRequest(account="a", asset=currency, amount="1000"))
        market.call(accounts_pb2.WithdrawRequest(account="a", asset=currency, amount="1000"))

    assert growth(market, play) == {}


def test_a_delisted_instrument_leaves_only_what_can_still_be_asked_for(market):
    listed = market.venue.machines["risk"].core._state["risk.Instruments"].by_symbol[market.symbol]
    if market.rulebook.shares:
        pytest.skip("x")

    def play(number):
        symbol = f"NEW{number:02}"
        expiry_ns = market.venue.now_ns + times.DAY if listed.kind != "spot" else 0
        market.call(
            operator_pb2.AddInstrumentRequest(
                symbol=symbol, product=listed.product, base="BTC", tick="1", lot="0.01", expiry_time_ns=expiry_ns
            )
        )
        market.feed(market.price)
        market.trade("a", "b", symbol=symbol)
        market.trade("a", "b", 1, symbol=symbol)
        market.place("a", "buy", -1, symbol=symbol)
        if not expiry_ns:
            market.call(operator_pb2.RemoveInstrumentRequest(symbol=symbol))

    assert growth(market, play) == {}
