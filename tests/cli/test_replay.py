import json
from dataclasses import asdict
from pathlib import Path

import pytest

from kaisho.feed import BlockingBook
from kaisho.v1.ledger_pb2 import AuditRequest
from kaisho_cli.main import main
from kaisho_cli.replay import SYMBOL, prepare, replay
from kaisho_files.lobster import read_flow
from kaisho_files.text import FileError
from kaisho_pytest.venue import throwaway_venue

AAPL = Path(__file__).parents[2].parent / "shared/data/AAPL_2012-06-21_message_50.csv"

# Synthetic. Of four executions, only the first agrees: the second meets an older order, the third takes two, and the
# fourth finds its order gone. Orders 4 and 6 are left.
FLOW = """\
1.0,1,1,100,1000000,-1
1.1,1,2,50,1000000,-1
1.2,4,1,30,1000000,-1
1.3,2,1,20,1000000,-1
1.4,4,2,10,1000000,-1
1.5,4,1,60,1000000,-1
1.6,2,2,30,1000000,-1
1.7,3,1,40,1000000,-1
1.8,4,2,5,1000000,-1
1.9,4,99,5,1000000,-1
2.0,5,0,7,999950,1
2.1,7,0,0,-1,-1
2.2,1,4,10,999999,1
2.3,1,5,10,990000,1
2.4,2,5,10,990000,1
2.5,1,6,10,1010000,-1
2.6,3,98,10,1010000,-1
"""


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "flow.csv").write_bytes(text.encode(encoding))
    return tmp_path / "flow.csv"


def test_each_kind_of_event_becomes_its_instruction(tmp_path):
    """C-6: an amendment gives the new total, whatever has traded."""
    steps = read_flow(saved(tmp_path, FLOW))
    assert [(step.action, step.order, step.quantity) for step in steps[2:8]] == [
        ("execute", 1, 30),
        ("amend", 1, 80),
        ("execute", 2, 10),
        ("execute", 1, 60),
        ("amend", 2, 20),
        ("cancel", 1, 0),
    ]
    assert [step.action for step in steps[8:]] == ["execute", "add", "add", "cancel", "add"]
    assert steps[9].price_units == 99_9999_0000


def test_a_spreadsheets_copy_with_a_header_reads_the_same(tmp_path):
    clean = read_flow(saved(tmp_path, "\n" + FLOW))
    resaved = "TIME;Type;Order ID;Size;Price;Direction\n" + FLOW.replace(",", ";").replace(".", ",")
    assert read_flow(saved(tmp_path, resaved.replace("\n", "\r\n"), "utf-16")) == clean


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("3,1,7,10,100.25,1", "not a whole number"),
        ("3,1,7,0,1000000,1", "The size is 0"),
        ("3,1,7,10,1000000,0", "The direction is 0"),
        ("3,9,7,10,1000000,1", "The type is 9"),
        ("1,1,7,10,1000000,1", "in the order they happened"),
        ("3,1,7", "blank"),
    ],
)
def test_a_bad_row_is_named_before_anything_is_sent(tmp_path, row, said):
    with pytest.raises(FileError, match=f"line 18: .*{said}"):
        read_flow(saved(tmp_path, FLOW + row))


@pytest.mark.live
def test_the_command_reports_what_the_venue_did(tmp_path, capsys):
    """C-1"""
    assert main(["replay", str(saved(tmp_path, FLOW)), "--json"]) == 0
    totals = {"trades": 4, "volume": 100, "executions": 4, "executions_agreed": 1, "open_orders": 2}
    assert json.loads(capsys.readouterr().out) == totals


@pytest.mark.live
@pytest.mark.skipif(not AAPL.exists(), reason="The LOBSTER sample is not in ../shared/data; it cannot be shipped.")
def test_an_hour_of_nasdaq_gives_the_known_totals_and_a_subscriber_the_same_book():
    """C-1, C-2"""
    flow = read_flow(AAPL)
    with throwaway_venue() as venue:
        client = venue.operator
        prepare(client, flow)
        venue.advance()
        with BlockingBook(venue.nats_url, client, SYMBOL) as followed:
            totals = replay(client, flow, prepared=True)
            followed.caught_up()
            book = client.book(SYMBOL)
            assert book.bids and book.asks
            assert followed.bids() == [(level.price, level.quantity) for level in book.bids]
            assert followed.asks() == [(level.price, level.quantity) for level in book.asks]
        assert client.call(AuditRequest()).balanced
    known = {"trades": 4104, "volume": 349714, "executions": 4055, "executions_agreed": 3989, "open_orders": 380}
    assert asdict(totals) == known
