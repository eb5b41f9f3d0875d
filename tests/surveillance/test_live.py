"""Surveillance as compliance reaches it: real processes, gRPC and the command line."""

import csv

import pytest

from kaisho import Client
from kaisho.errors import CallFailed
from kaisho.v1.operator_pb2 import CancelTradesRequest
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE
from kaisho.v1.surveillance_pb2 import ListAlertsRequest
from kaisho_cli.main import main
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load
from surveillance.exchange import START_NS, SYMBOL, Exchange

pytestmark = pytest.mark.live


@pytest.fixture(scope="module")
def venue():
    with LocalVenue(load("basic"), manual_clock=True, start_ns=START_NS) as running:
        yield running


@pytest.fixture(scope="module")
def exchange(venue):
    def key_for(route):
        return venue.keys["compliance" if list(route.call.scopes) == [SCOPE_COMPLIANCE] else "operator"]

    with Client(venue.address, key_for) as client:
        yield Exchange(client)


@pytest.fixture
def kaisho(venue, capsys):
    def run(*words, key="compliance"):
        status = main([*words, "--address", venue.address, "--key", venue.keys[key]])
        captured = capsys.readouterr()
        return status, captured.out + captured.err

    return run


def test_trading_goes_on_while_surveillance_is_down_and_each_alert_is_then_raised_once(venue, exchange):
    exchange.take("a", 1, 100, maker="a")
    exchange.wait("1s")
    venue.kill("surveillance")
    assert exchange.take("b", 2, 100, maker="b").filled == "2"
    venue.start("surveillance")
    exchange.wait("1s")
    venue.kill("surveillance")
    venue.start("surveillance")
    exchange.wait("1s")
    assert [(alert.alert_id, alert.parties) for alert in exchange.alerts()] == [(1, ["a"]), (2, ["b"])], "C-18"


def test_the_operators_key_reads_no_alerts_and_no_records(venue, exchange, kaisho):
    with Client(venue.address, venue.keys["operator"]) as client, pytest.raises(CallFailed, match=r"(?i)compliance"):
        client.call(ListAlertsRequest())
    status, said = kaisho("export", "orders", key="operator")
    assert status != 0 and "submitting_entity" not in said


def test_a_case_is_worked_from_the_command_line(exchange, kaisho):
    exchange.take("c", 1, 100, maker="c")
    case_id = str(exchange.alerts(party="c")[0].case_id)
    assert "c was on both sides" in kaisho("alert", "list", "--party", "c")[1]
    assert "SCORE" in kaisho("alert", "list", "--min-score", "60")[1]
    assert "SCORE" in kaisho("case", "list", "--highest-score-first")[1]
    assert kaisho("case", "note", case_id, "Asked the member.")[0] == 0
    assert "Asked the member." in kaisho("case", "history", case_id)[1]


def test_records_reach_a_spreadsheet_with_a_users_formula_left_as_text(exchange, kaisho, tmp_path):
    order = exchange.take("=cmd()", 7, 100, client_order_id="+1")
    resting = exchange.place("bidder", 4, 93)
    exchange.wait("1h")
    exchange.cancel(resting)
    exchange.call(CancelTradesRequest(symbol=SYMBOL, trade_id=order.fills[0].trade_id, reason="In error."))
    sheets = {}
    for records in ("orders", "transactions"):
        path = tmp_path / f"{records}.csv"
        status, said = kaisho("export", records, "--account", "=cmd()", "--since", "2026-03-02", "--output", str(path))
        assert status == 0, said
        sheets[records] = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["21_event"], row["account"], row["client_order_id"]) for row in sheets["orders"]] == [
        (event, "'=cmd()", "'+1") for event in ("NEWO", "FILL", "BUST")
    ]
    assert [(row["01_report_status"], row["30_quantity"]) for row in sheets["transactions"]] == [
        ("NEWT", "7"),
        ("CANC", "7"),
    ]
    for words, text, shown in (
        (("order", "life", str(order.order_id)), "trade_cancelled", True),
        (("past-book", SYMBOL, "2026-03-02T10:30:00Z"), "bidder", True),
        (("past-book", SYMBOL, "2026-03-02T12:00:00Z"), "bidder", False),
    ):
        status, said = kaisho(*words)
        assert (status, text in said) == (0, shown), said
