"""The client and the examples against a venue of real processes."""

import asyncio
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from decimal import Decimal
from itertools import count
from pathlib import Path

import pytest

from kaisho import AsyncClient, CallFailed, Client, Refused, new_order
from kaisho_cli.main import main
from kaisho_pytest.venue import throwaway_venue

pytestmark = pytest.mark.live

EXAMPLES = Path(__file__).parents[2] / "examples"
NUMBERS = count()


@pytest.fixture(scope="module")
def venue():
    with throwaway_venue(gateways=2) as venue:
        yield venue


class Market:
    """An instrument and two funded members of a test's own."""

    def __init__(self, venue):
        number = next(NUMBERS)
        self.symbol, self.buyer, self.seller = f"S{number}/USD", f"buyer{number}", f"seller{number}"
        venue.operator.add_instrument(self.symbol, base="S", tick=Decimal("0.01"), lot=1)
        self.buying = venue.broker(self.buyer, USD=10**6, S=1000)
        self.selling = venue.broker(self.seller, S=10**4)
        venue.advance()


@pytest.fixture
def market(venue):
    return Market(venue)


@contextmanager
def running(venue, member, *command, **options):
    settings = {"ADDRESS": venue.address, "KEY": venue.member_key(member), "NATS_URL": venue.nats_url}
    environment = os.environ | {f"KAISHO_{name}": value for name, value in settings.items()} | {"no_proxy": "127.0.0.1"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True, **options) as child:
        try:
            yield child.stdout
            assert child.wait(30) == 0
        finally:
            child.kill()


def test_an_orders_life_in_decimals(venue, market):
    """C-2, C-6"""
    client, buyer, symbol = market.buying, market.buyer, market.symbol
    with client.reports() as reports:
        name = client.place(buyer, "buy", 10, symbol, price=Decimal("0.10")).client_order_id
        sold = market.selling.place(market.seller, "sell", 3, symbol)
        assert (sold.status, sold.filled) == ("filled", 3)
        assert client.amend(buyer, name, quantity=5).status == "open"
        venue.advance()
        assert [(each.price, each.quantity) for each in client.book(symbol).bids] == [(Decimal("0.1"), 2)]
        assert [each.client_order_id for each in client.open_orders(buyer)] == [name]
        assert client.cancel(buyer, name).status == "cancelled"
        assert [reports.next(10).kind for _ in range(4)] == ["accepted", "fill", "amended", "ended"]
    assert client.portfolio(buyer).balance("USD").total == Decimal("999999.7")
    assert [each.fill for each in client.fills(buyer)] == list(client.order(buyer, name).fills)


def test_a_refusal_names_its_rule_and_anothers_account_is_out_of_reach(market):
    """C-4"""
    with pytest.raises(Refused) as refusal:
        market.selling.place(market.seller, "buy", 1, market.symbol, price=1)
    assert refusal.value.rule == "C-4"
    with pytest.raises(CallFailed, match="PERMISSION_DENIED"):
        market.selling.cancel_all(market.buyer)
    legs = new_order("sell", 1, market.symbol, price=9), new_order("sell", 1, market.symbol, stop=1)
    assert market.selling.place_linked(market.seller, "oco", *legs).status == "open"
    assert market.selling.cancel_all(market.seller).cancelled == 2


def test_a_gateway_killed_mid_flow_loses_and_repeats_nothing(venue, market):
    """C-11"""
    addresses = [venue.processes.addresses[name] for name in ("gateway.1", "gateway")]
    names = [str(number) for number in range(3000)]
    market.selling.place(market.seller, "sell", 5000, market.symbol, price=1)
    with Client(addresses, venue.member_key(market.buyer)) as client, client.reports() as reports:
        order = (market.buyer, "buy", 1, market.symbol)
        placed = [client.nowait.place(*order, price=1, client_order_id=name) for name in names]
        placed[0].result()
        venue.processes.kill("gateway.1")
        placed += [client.nowait.place(*order, price=1, client_order_id="last")]
        names += ["last"]
        assert {each.result().status for each in placed} == {"filled"}
        seen = [reports.next(30) for _ in range(2 * len(names))]
        assert [each.client_order_id for each in seen if each.kind == "fill"] == names
        assert client.portfolio(market.buyer).balance("S").total == 1000 + len(names)


def test_the_asyncio_client_has_the_same_calls(venue, market):
    async def trade():
        async with AsyncClient(venue.address, venue.member_key(market.buyer)) as client:
            reports = await client.reports()
            await asyncio.gather(*(client.place(market.buyer, "buy", 1, market.symbol, price=n) for n in (1, 2, 3)))
            return [(await anext(reports)).price for _ in range(3)], await client.portfolio(market.buyer)

    prices, portfolio = asyncio.run(trade())
    assert (prices, portfolio.balance("USD").held) == ([1, 2, 3], 6)


def test_the_market_maker_example_leans_against_its_position(venue, market):
    command = (sys.executable, EXAMPLES / "market_maker.py", market.buyer, market.symbol, "100", "1")
    with running(venue, market.buyer, *command) as lines:
        assert lines.readline() == "position 0, quoting 99.95 / 100.05\n"
        market.selling.place(market.seller, "sell", 4, market.symbol)
        assert lines.readline() == "position 4, quoting 99.91 / 100.01\n"
    assert market.buying.open_orders(market.buyer) == []


def test_the_subscriber_example_follows_the_best_quotes(venue, market):
    with running(venue, market.buyer, sys.executable, EXAMPLES / "subscriber.py", market.symbol, "2") as lines:
        assert lines.readline() == "none / none\n"
        market.selling.place(market.seller, "sell", 4, market.symbol, price="100.5")
        assert lines.readline() == "none / 4 at 100.5\n"


@pytest.mark.skipif(not shutil.which("npm") and not os.environ.get("CI"), reason="Node is not installed.")
def test_the_node_example_trades_from_the_protos_alone(venue, market, tmp_path):
    folder = shutil.copytree(EXAMPLES / "node", tmp_path / "node", ignore=shutil.ignore_patterns("node_modules"))
    assert main(["protos", str(folder / "protos")]) == 0
    install = ["npm", "install", "--prefer-offline", "--ignore-scripts", "--no-audit", "--fetch-retries=0"]
    installed = subprocess.run(install, cwd=folder, capture_output=True, text=True, timeout=120)
    if installed.returncode and not os.environ.get("CI"):
        pytest.skip(f"npm cannot fetch the example's packages: {installed.stderr[:200]}")
    assert installed.returncode == 0, installed.stderr
    market.selling.place(market.seller, "sell", 4, market.symbol, price="0.07")
    command = ("node", "trade.js", market.buyer, "buy", "4", market.symbol, "0.1")
    with running(venue, market.buyer, *command, cwd=folder) as lines:
        assert lines.read() == "filled 4 at 0.07\nORDER_STATUS_FILLED\n"


def test_the_fixture_serves_another_projects_tests(tmp_path):
    """C-16"""
    shutil.copy(EXAMPLES / "test_broker.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "-q", "--strict-markers", "-p", "kaisho_pytest.plugin"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "1 passed" in ran.stdout, ran.stdout
