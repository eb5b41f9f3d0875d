"""Matching as two real processes, under accounts that are margined across both."""

import random
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal

import pytest

from kaisho import Client, Refused
from kaisho.v1.ledger_pb2 import AuditRequest
from kaisho_domain.instruments import shard_of
from kaisho_domain.times import parse_instant
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live

# One on each shard.
SYMBOLS = ("BCH-PERP", "SOL-PERP")
TRADERS = ("ann", "bob", "cat", "dan")


@contextmanager
def opened(shards):
    rulebook = load("ftx-japan", changes={"waive_fees": True, "depth_limits": False})
    with (
        LocalVenue(
            rulebook, manual_clock=True, start_ns=parse_instant("2026-03-03T10:00:00+09:00"), shards=shards
        ) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        set_prices(client, 100)
        for account in TRADERS:
            client.open_account(account)
            client.deposit(account, "USD", 10**7)
        yield venue, client


def set_prices(client, value):
    for symbol in SYMBOLS:
        client.submit_price(symbol.removesuffix("-PERP"), value)
    client.advance(timedelta(seconds=5))


def trade_at_random(client):
    """The orders go without waiting for answers, so the shards race each other."""
    choose, answers = random.Random(1), []
    for number in range(400):
        account, symbol = choose.choice(TRADERS), choose.choice(SYMBOLS)
        side, price = choose.choice(["buy", "sell"]), Decimal(choose.randint(9990, 10010)) / 100
        name = str(number)
        answers.append(
            client.nowait.place(account, side, choose.randint(1, 9), symbol, price=price, client_order_id=name)
        )
        if number % 3 == 0:
            answers.append(client.nowait.cancel(account, name))
    outcomes = [(outcome.status, outcome.filled) for outcome in (answer.result() for answer in answers)]
    client.advance()
    fills = {
        symbol: [
            (account, report.client_order_id, report.fill.trade_id, report.fill.price, report.fill.quantity)
            for account in TRADERS
            for report in client.fills(account)
            if report.symbol == symbol
        ]
        for symbol in SYMBOLS
    }
    books = [(book.bids, book.asks) for book in map(client.book, SYMBOLS)]
    return outcomes, fills, books, [client.portfolio(account) for account in TRADERS]


@pytest.fixture(scope="module")
def sharded():
    assert {shard_of(symbol, 2) for symbol in SYMBOLS} == {0, 1}
    with opened(2) as (venue, client):
        results = trade_at_random(client)
        yield venue, client, results


@pytest.fixture
def client(sharded):
    for account in TRADERS:
        sharded[1].cancel_all(account)
    return sharded[1]


def test_two_shards_give_the_same_trades_books_and_portfolios_as_one(sharded):
    with opened(1) as (_, client):
        expected = trade_at_random(client)
    assert all(len(fills) > 50 for fills in expected[1].values())
    assert sharded[2] == expected


def test_one_margin_covers_positions_on_both_shards(client):
    """FX-13: at a leverage of 2, 1,000 carries 2,000 of positions, wherever they are matched."""
    client.open_account("small")
    client.deposit("small", "USD", 1000)
    for symbol in SYMBOLS:
        client.place("ann", "sell", 50, symbol, price=100)
    assert client.place("small", "buy", 12, SYMBOLS[0], price=100).status == "filled"
    with pytest.raises(Refused, match="FX-13"):
        client.place("small", "buy", 12, SYMBOLS[1], price=100)
    assert client.place("small", "buy", 7, SYMBOLS[1], price=100).status == "filled"
    assert {each.symbol: each.quantity for each in client.portfolio("small").positions} == dict(
        zip(SYMBOLS, (12, 7), strict=True)
    )
    assert client.call(AuditRequest()).balanced


def test_when_a_shard_dies_the_other_trades_on_and_its_own_orders_wait_for_it(sharded, client):
    venue = sharded[0]
    dead, living = sorted(SYMBOLS, key=lambda symbol: shard_of(symbol, 2))
    venue.kill("matching-0")
    with Client(venue.address, venue.keys["operator"]) as other:
        waiting = other.nowait.place("cat", "buy", 1, dead, price=99, client_order_id="waiting")
        venue.children.wait_until(lambda: client.open_orders("cat"), "risk to hold the order")
        client.place("ann", "sell", 1, living, price=100)
        assert client.place("bob", "buy", 1, living, price=100).status == "filled"
        assert not waiting.done()
        venue.start("matching-0")
        assert waiting.result().status == "open"
    assert client.call(AuditRequest()).balanced
