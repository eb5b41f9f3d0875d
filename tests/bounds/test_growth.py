"""A venue's state follows what is live in it, and not its age."""

from collections import Counter, deque
from fractions import Fraction

import pytest
from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, operator_pb2, trading_pb2
from kaisho_domain import stored, times
from kaisho_risk.accounts.accounts import Account
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.stored_types import stored_fields, stored_name
from support.markets import MARKETS, Market

pytestmark = pytest.mark.skipif(stored.COMPILED, reason="Compiled limits cannot be lowered")

ROUNDS = 6
WEEK = 7 * times.DAY
# An instrument's terms, and why it was delisted.
KEPT_FOR_EVER = ("risk risk.Instruments.by_symbol", "risk risk.Instruments.ended")
# Hourly funding would take most of the test's time.
CHANGES = {
    "ftx-japan": {"funding": {"every": "24h"}},
    "cf-mtf": {"funding": {"every": "24h", "sample": "1h"}},
    "odx-pts": {"invoicing": {"kept_months": 1}},
}
LIMITS = {
    "kaisho_runtime.replies.REMEMBERED_REPLIES": 4,
    "kaisho_risk.accounts.packed_orders.PAGE_SIZE": 2,
    "kaisho_risk.instruments.retirement.REMEMBERED_DELISTED": 1,
    "kaisho_surveillance.detectors.front_running.MAX_EXECUTIONS": 4,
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
                if isinstance(value, Account):
                    # It keeps a balance, even of nothing, in each asset that it has ever held.
                    value.balances = {asset: amount for asset, amount in value.balances.items() if amount}
                name, fields = stored_name(type(value)), stored_fields(type(value))
                inner = field.count(" ") > 0
                pending += [
                    (field if inner else f"{log} {name}.{key}", getattr(value, each.name))
                    for key, each in fields.items()
                ]
            elif isinstance(value, dict | list | tuple | deque):
                pending += [(field, each) for each in (value.values() if isinstance(value, dict) else value)]
            elif isinstance(value, Fraction | int):
                counts[field] += value.numerator.bit_length() // 512
            elif isinstance(value, Message | bytes | str):
                counts[field] += (value.ByteSize() if isinstance(value, Message) else len(value)) // 512
    return counts


def play_a_week(market, number):
    currency, start_ns = market.rulebook.currency, market.venue.now_ns
    market.feed(market.price + market.step)
    market.feed(market.price)
    market.deepen()
    market.cancel(market.amend(market.place("a", "buy", -1).order, -2).order)
    market.place("a", "buy", quantity="0")
    market.place("b", "sell", 9, expiry_time_ns=start_ns + times.HOUR)
    trade_a_new_instrument(market, f"NEW{number:02}")
    market.trade("a", "b", 1)
    market.trade("b", "a")
    mistake = market.trade("a", "b", 2)
    market.call(operator_pb2.CancelTradesRequest(account="a", client_order_id=mistake.client_order_id))
    market.call(accounts_pb2.DepositRequest(account="a", asset=currency, amount="1000"))
    market.call(accounts_pb2.WithdrawRequest(account="a", asset=currency, amount="1000"))
    market.call(trading_pb2.CancelAllOrdersRequest(account="maker"))
    market.advance(start_ns + WEEK - market.venue.now_ns)


def trade_a_new_instrument(market, symbol):
    """A derivative expires within the day, and anything else is removed."""
    listed = market.call(operator_pb2.ListInstrumentsRequest(search=market.symbol)).instruments
    product = next(each.product for each in listed if each.symbol == market.symbol)
    expiry_ns = market.venue.now_ns + times.HOUR if market.rulebook.products[product].kind != "spot" else 0
    if market.rulebook.shares:
        market.list_issue(symbol)
    else:
        terms = {"product": product, "base": "BTC", "tick": "1", "lot": "0.01", "expiry_time_ns": expiry_ns}
        market.call(operator_pb2.AddInstrumentRequest(symbol=symbol, **terms))
    market.deepen(symbol=symbol)
    market.trade("a", "b", symbol=symbol)
    if not expiry_ns:
        market.trade("b", "a", symbol=symbol)
    market.place("a", "buy", -1, symbol=symbol)
    if not expiry_ns:
        market.call(operator_pb2.RemoveInstrumentRequest(symbol=symbol))


@pytest.mark.parametrize("preset", MARKETS)
def test_the_same_week_again_and_again_leaves_no_snapshot_larger(preset, monkeypatch):
    for name, value in LIMITS.items():
        monkeypatch.setattr(name, value)
    market, found = (
        Market(preset, limits={"finished_orders": 4, "cancellable_trades": 4}, **CHANGES.get(preset, {})),
        [],
    )
    market.open("a")
    market.open("b")
    for weeks in (range(ROUNDS), range(ROUNDS, 3 * ROUNDS)):
        for number in weeks:
            play_a_week(market, number)
        found.append(sizes(market.venue))
    grown = {field: (found[0][field], found[1][field]) for field in found[1] - found[0] if field not in KEPT_FOR_EVER}
    assert not grown, str(grown)
    market.story.audit()
