"""The console, the traders and the feed commands, on one venue of real processes."""

import json
import subprocess
import urllib.error
import urllib.request
from decimal import Decimal
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from kaisho.feed import BlockingBook
from kaisho.v1.operator_pb2 import CancelTradesRequest, HaltRequest, OpenAuctionRequest
from kaisho_local.venue import KAISHO

pytestmark = pytest.mark.live
expect.set_options(timeout=20_000)

CFD = "BTC-CFD/JPY"
MARKUP = "<img src=x onerror=alert(1)>. *"


def words(running, *given):
    return [*KAISHO, *given, "--data", str(running.venue.folder.path)]


def kaisho(running, *given):
    return subprocess.run(words(running, *given), capture_output=True, text=True, check=True, timeout=60).stdout


@pytest.fixture(scope="module")
def traded(running):
    """What a subscriber saw, and the traders said, while they ran."""
    listening = words(running, "feed", "trades", CFD, "--limit", "1")
    with (
        subprocess.Popen(listening, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as feed,
        BlockingBook(running.venue.nats_url, running.client, CFD, by_order=True) as book,
    ):
        try:
            assert feed.stderr.readline() == f"Listening to kaisho.md.trades.{CFD}\n"
            said = kaisho(running, "traders", "--steps", "40", "--every", "10ms", "--seed", "1")
            running.client.advance()
            book.caught_up()
            return said, json.loads(feed.communicate(timeout=20)[0]), book.sides()
        finally:
            feed.kill()


def fetch(running, path, **headers):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        response = opener.open(urllib.request.Request(running.url + path, headers=headers), timeout=20)
    except urllib.error.HTTPError as error:
        response = error
    with response:
        return response.status, response.headers, response.read().decode()


def visit(page, running, symbol):
    page.goto(f"{running.url}#{urlencode({'symbol': symbol})}")


def add_key(page, key):
    page.fill("#key", key)
    page.click("text=Add key")


def spot_market(running, symbol):
    """With two accounts of one owner."""
    client = running.client
    client.add_instrument(symbol, product="spot", base="ABC", quote="JPY", tick=1, lot=1, name=MARKUP)
    for account in (f"{symbol} a", f"{symbol} b"):
        client.open_account(account, owner=MARKUP)
        client.deposit(account, "JPY", 10**6)
        client.deposit(account, "ABC", 1000)
    return f"{symbol} a", f"{symbol} b"


def test_the_traders_market_reaches_subscribers_and_the_daily_report(running, traded):
    """OD-17."""
    said, first, (bids, asks) = traded
    assert said == f"Trading {CFD} on bitFlyer Crypto CFD.\n"
    assert (first["sequence"], first["trades"][0]["trade_id"]) == ("1", "1")
    book = running.client.book(CFD)
    assert len(bids) >= 10
    assert [bids, asks] == [[(level.price, level.quantity) for level in side] for side in (book.bids, book.asks)]
    header, *rows = kaisho(running, "daily-report", "2026-03-02", "--csv").lstrip("\ufeff").splitlines()
    assert header == "date,symbol,name,open,high,low,close,volume,value,trades"
    [row] = [row.split(",") for row in rows if CFD in row]
    assert (row[3], Decimal(row[6])) == (first["trades"][0]["price"], book.last)


def test_the_page_opens_on_the_busiest_market_and_shows_all_of_it(running, traded, page):
    """BF-6, BF-7."""
    page.goto(running.url)
    book = running.client.book(CFD)
    expect(page.locator("#symbol")).to_have_text(CFD)
    expect(page.locator("#state")).to_have_text("Continuous")
    expect(page.locator("#bids .buy").first).to_have_text(f"{book.bids[0].price:,}")
    expect(page.locator("#asks .sell").first).to_have_text(f"{book.asks[0].price:,}")
    expect(page.locator("#tape .columns span").first).to_have_text(f"{book.last:,}")
    expect(page.locator("#figures dt")).to_contain_text(["Last", "Index", "Band BF-6", "Band BF-7"])
    expect(page.locator("#chart .candle")).to_have_count(2)
    expect(page.locator("#chart .series.index")).to_have_count(1)
    expect(page.locator("#services")).to_contain_text("marketdata")
    expect(page.locator("#trouble")).to_be_empty()


def test_the_page_follows_trades_corrections_and_an_auction_as_they_happen(running, page):
    """C-13, C-15."""
    client, (one, other) = running.client, spot_market(running, "LIVE")
    visit(page, running, "LIVE")
    expect(page.locator("#tape")).to_have_text("No trades yet.")
    client.place(one, "sell", 5, "LIVE", price=1200)
    client.place(other, "buy", 2, "LIVE", price=1200)
    expect(page.locator("#asks .columns span")).to_have_text(["1,200", "3", "3"])
    expect(page.locator("#chart .candle")).to_have_count(2)
    client.call(CancelTradesRequest(symbol="LIVE", trade_id=1))
    expect(page.locator("#tape .cancelled")).to_have_count(1)
    expect(page.locator("#chart .candle")).to_have_count(0)
    client.call(OpenAuctionRequest(symbol="LIVE"))
    client.place(other, "buy", 1, "LIVE", price=1200)
    expect(page.locator("#state")).to_have_text("Auction")
    expect(page.locator("#figures")).to_contain_text("1 at 1,200")


def test_keys_unlock_accounts_and_alerts_and_users_words_stay_text(running, traded, page):
    """C-18."""
    client, (one, other) = running.client, spot_market(running, MARKUP)
    client.place(one, "sell", 1, MARKUP, price=7)
    client.place(other, "buy", 1, MARKUP, price=7)
    client.call(HaltRequest(symbol=MARKUP, reason=MARKUP))
    visit(page, running, MARKUP)
    expect(page.locator("#reason")).to_contain_text(MARKUP)
    expect(page.locator("#risk")).to_contain_text("Add an operator's")
    add_key(page, "鍵")
    expect(page.locator("#risk")).to_have_text("The venue does not know that key.")
    add_key(page, running.venue.keys["compliance"])
    expect(page.locator("#risk")).to_contain_text("sim-maker")
    alert = page.locator("#alerts details", has_text="Wash trade").first
    alert.locator("summary").click()
    expect(alert.get_by_role("cell", name=one).first).to_be_visible()
    expect(page.locator("main img")).to_have_count(0)
    assert page.evaluate("localStorage.length + sessionStorage.length + document.cookie.length") == 0
    page.click("#forget")
    expect(page.locator("#alerts")).to_contain_text("Add a compliance key")
    expect(page.locator("#risk")).not_to_contain_text("sim-maker")


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("api/risk", {}, 401),
        ("api/alerts", {"Authorization": "Bearer"}, 401),
        ("api/history?symbol=A&interval=7m", {}, 400),
        ("api/live", {}, 400),
        ("api/venue", {"Host": "console.example"}, 421),
        ("server.py", {}, 404),
        ("healthz", {}, 200),
    ],
)
def test_each_answer_has_its_status_and_the_content_policy(running, path, headers, status):
    found, sent, _ = fetch(running, path, **headers)
    assert found == status
    assert sent["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")


def test_a_dead_service_shows_and_the_page_recovers_with_it(running, page):
    one, _ = spot_market(running, "DOWN")
    visit(page, running, "DOWN")
    expect(page.locator("#state")).to_have_text("Continuous")
    running.venue.kill("marketdata")
    running.client.place(one, "buy", 4, "DOWN", price=9)
    expect(page.locator("#services .light.down")).to_have_text("marketdata")
    running.venue.start("marketdata")
    expect(page.locator("#bids .columns span")).to_have_text(["9", "4", "4"])
    expect(page.locator("#services .light.down")).to_have_count(0)
