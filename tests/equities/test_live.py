"""An operator's day on a venue of real processes, through the command line. The tests share it, and run in order."""

import csv
from collections import Counter
from datetime import datetime
from pathlib import Path

import pytest

from equities.share_venue import MONDAY, instant
from kaisho import Client
from kaisho.v1 import equities_pb2, orders_pb2, trading_pb2
from kaisho_cli.main import main
from kaisho_files.tables import Column, read_table
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load
from support import shared_file

pytestmark = pytest.mark.live

RESTING = 100_000


@pytest.fixture(scope="module")
def venue():
    with LocalVenue(load("odx-pts"), manual_clock=True, start_ns=instant(MONDAY)) as running:
        yield running


@pytest.fixture(scope="module")
def client(venue):
    with Client(venue.address, venue.keys["operator"], timeout_s=150) as connected:
        for account in "ab":
            connected.open_account(account)
        yield connected


@pytest.fixture
def kaisho(venue, client, capsys, monkeypatch, tmp_path):
    """Runs a command, and gives its exit status and all that it printed."""
    monkeypatch.setenv("KAISHO_ADDRESS", venue.address)
    monkeypatch.setenv("KAISHO_KEY", venue.keys["operator"])
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main(list(map(str, words)))
        return status, "".join(capsys.readouterr())

    return run


def issues(client):
    return {each.symbol: each for each in client.items(equities_pb2.ListIssuesRequest(page_size=1000))}


def save(name, text):
    Path(name).write_bytes(text.replace("\n", "\r\n").encode("cp932"))


def sheet(kaisho, *words):
    assert kaisho(*words, "--csv", "out.csv")[0] == 0
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_jpxs_list_loads_as_it_is(kaisho, client):
    before = issues(client)
    status, printed = kaisho("load-issues", shared_file("data_j.xls"))
    added = {symbol: each for symbol, each in issues(client).items() if symbol not in before}
    assert (status, "With no base price: 4,403" in printed) == (0, True)
    assert Counter(each.tick_group for each in added.values()) == {"topix100": 101, "mid400": 395, "other": 3907}
    assert (added["7203"].name, added["130A"].trading_unit) == ("トヨタ自動車", "100")


def test_jpxs_list_fits_in_one_request_with_every_other_column_filled(kaisho, client):
    listed = shared_file("data_j.xls")
    codes = [row.code("code") for row in read_table(listed, [Column("code", "コード")])]
    header = "symbol,base_price,unit,designated_unit,listed_shares,standardized,loanable,delisting,short_restricted\n"
    save("rest.csv", header + "".join(f"{code},12345.5,100,100,15000000000,1,1,0,0\n" for code in codes))
    assert kaisho("load-issues", listed, "rest.csv")[0] == 0
    assert client.place("a", "buy", 100, "130A", price=12345, time_in_force="ioc").status == "cancelled"


def test_a_file_too_large_for_one_request_says_so(kaisho):
    save("large.csv", "symbol,name\n" + "".join(f"X{number},{'n' * 900}\n" for number in range(600)))
    status, printed = kaisho("load-issues", "large.csv")
    assert (status, "Load them in parts" in printed) == (2, True)


def test_a_morning_in_shift_jis_loads_and_a_bad_row_changes_nothing(kaisho, client):
    save("names.csv", "銘柄一覧\nコード,銘柄名,規模区分\n０Ａ０１,=すずめ㈱,TOPIX Mid400\n0A02,つる投資法人,-\n")
    save("units.csv", 'コード,売買単位,上場株式数,貸借\n0a01,１００,"１８,０００,０００",○\n0A02,-,"900,000",\n')
    assert kaisho("load-issues", "names.csv", "units.csv")[0] == 0
    save("day.csv", '日付,コード,基準値段\n2026/3/2,0A01,"1,000"\n2026/3/2,0A02,▲5\n')
    status, printed = kaisho("load-day", "day.csv")
    assert (status, "day.csv, line 3: Issue '0A02'" in printed, issues(client)["0A01"].base_price) == (2, True, "")
    save("day.csv", '日付,コード,基準値段,空売り規制\n2026/3/2,0A01,"1,000",\n2026/3/2,0A02,５９００,有\n')
    assert kaisho("load-day", "day.csv")[0] == 0
    first, second = (issues(client)[symbol] for symbol in ("0A01", "0A02"))
    assert (first.tick_group, first.upper_limit, first.listed_shares, first.loanable) == (
        "mid400",
        "1300",
        "18000000",
        True,
    )
    assert (second.trading_unit, second.short_restricted, first.short_restricted) == ("10", True, False)


def test_the_close_expires_a_hundred_thousand_orders_and_reports_every_one(client):
    """OD-2. Their events are many times the size of one message."""

    def order(number):
        terms = {"client_order_id": str(number), "symbol": "TSURU", "side": "SIDE_BUY", "quantity": "100"}
        return {"place": {"account": "a", "order": terms | {"price": str(2400 + number % 400)}}}

    with client.pipeline() as pipeline:
        batches = [range(first, first + 500) for first in range(0, RESTING, 500)]
        answers = [pipeline.send(trading_pb2.TradeRequest(instructions=map(order, each))) for each in batches]
    resting = {each.order_id for answer in answers for each in answer.result().results if not each.refusal.rule}
    assert len(resting) == RESTING
    client.advance()
    expired = []
    with client.stream(trading_pb2.StreamExecutionReportsRequest(account="a")) as stream:
        next(stream)
        client.advance(datetime.fromisoformat("2026-03-02T16:00+09:00"))
        while len(expired) < RESTING:
            expired += next(stream).reports
    assert {(each.status, each.rule) for each in expired} == {(orders_pb2.ORDER_STATUS_EXPIRED, "OD-2")}
    assert sorted(each.order_id for each in expired) == sorted(resting)
    assert (client.open_orders("a"), list(client.book("TSURU").bids)) == ([], [])


def test_obligations_invoices_open_interest_and_the_daily_report_come_as_csv(kaisho, client):
    """OD-12, OD-13, OD-14, OD-17."""
    client.advance(datetime.fromisoformat("2026-03-06T10:00+09:00"))
    client.place("a", "sell", 1000, "SUZUME", price=640)
    client.place("b", "buy", 1000, "SUZUME", price=640)
    save("interest.csv", 'コード,制度信用買残\nSUZUME,"1,000"\n')
    assert kaisho("load-open-interest", "b", "interest.csv")[0] == 0
    client.advance(datetime.fromisoformat("2026-03-06T17:00+09:00"))
    due = [(each["date"], each["cash"], each["symbol"], each["shares"]) for each in sheet(kaisho, "obligations", "b")]
    assert due == [("2026-03-10", "-640000", "", ""), ("2026-03-10", "", "SUZUME", "1000")]
    (invoice,) = sheet(kaisho, "invoice", "list", "--member", "b")
    (interest,) = sheet(kaisho, "open-interest", "list", "--symbol", "SUZUME")
    (report,) = [each for each in sheet(kaisho, "daily-report", "2026-03-06") if each["symbol"] == "SUZUME"]
    assert (invoice["total"], interest["standardized_long"], report["value"]) == ("13", "1000", "640000")
