"""Commands against a venue of real processes, found through its data folder."""

import csv
import io
import json
import shlex
import signal
import subprocess
import sys
from concurrent.futures import wait
from pathlib import Path

import pytest

from kaisho_cli.main import main
from kaisho_pytest.venue import throwaway_venue

pytestmark = pytest.mark.live


@pytest.fixture(scope="module")
def venue():
    with throwaway_venue() as venue:
        yield venue


@pytest.fixture
def kaisho(venue, capsys, monkeypatch):
    monkeypatch.setenv("KAISHO_DATA", str(venue.processes.folder.path))
    for name in ("ADDRESS", "KEY"):
        monkeypatch.delenv(f"KAISHO_{name}", raising=False)

    def run(line, status=0):
        returned = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert returned == status, err
        return out + err

    return run


@pytest.fixture(scope="module")
def market(venue):
    venue.operator.add_instrument("M/USD", base="M", tick=1, lot=1)
    broker = venue.broker("many", USD=10**7)
    wait([broker.nowait.place("many", "buy", 1, "M/USD", price=1 + n, client_order_id=f"o{n}") for n in range(1100)])
    venue.advance()


def test_a_first_trade(kaisho):
    """C-1, C-4"""
    kaisho("instrument add ABC/USD --base ABC --tick 0.01 --lot 1")
    for line in ("account open alice", "account open bob", "deposit alice USD 2000", "deposit bob ABC 10"):
        kaisho(line)
    kaisho("order place alice buy 10 ABC/USD --price 100")
    assert "filled" in kaisho("order place bob sell 4 ABC/USD")
    kaisho("order link bob oco 'sell 6 ABC/USD price=110' 'sell 6 ABC/USD stop=90'")
    kaisho("advance 8h")
    assert kaisho("book ABC/USD") == "BID  PRICE  ASK\n       110    6\n  6    100\n\ncontinuous, last 100\n"
    assert ["USD", "1600", "600", "1000"] in [line.split() for line in kaisho("portfolio alice").splitlines()]
    assert "2026-03-02T18:00:00+09:00" in kaisho("venue --time-zone Asia/Tokyo")
    assert kaisho("audit").split() == ["balanced", "true"]
    assert kaisho("order place alice buy 11 ABC/USD --price 100", status=1).startswith("kaisho: refused by C-4: ")


def test_a_refusal_is_in_the_json_too(kaisho):
    """C-3"""
    answer, _, complaint = kaisho("order place nobody buy 1 NONE --json", status=1).partition("kaisho: ")
    assert json.loads(answer)["refusal"]["rule"] == "C-3" and "C-3" in complaint


def test_a_list_is_followed_through_its_pages_in_every_format(kaisho, market):
    names = [f"o{n}" for n in range(1100)]
    assert [each["client_order_id"] for each in json.loads(kaisho("order list many --json"))["orders"]] == names
    assert [each["client_order_id"] for each in csv.DictReader(io.StringIO(kaisho("order list many --csv")))] == names
    assert len(kaisho("order list many --limit 1003").splitlines()) == 1 + 1003


def test_a_stream_is_printed_a_line_at_a_time(kaisho, market):
    lines = kaisho("watch reports --account many --after-sequence 0 --limit 2 --json").splitlines()
    assert [json.loads(line)["client_order_id"] for line in lines] == ["o0", "o1"]


def test_the_key_is_chosen_by_the_calls_scope_unless_one_is_given(kaisho, venue):
    assert kaisho("case list") == "No cases.\n"
    assert "PERMISSION_DENIED" in kaisho(f"case list --key {venue.processes.keys['operator']}", status=3)
    assert "UNAUTHENTICATED" in kaisho(f"venue --address {venue.address} --key wrong", status=3)


def test_watching_shows_the_ladder_until_an_interrupt_ends_it_quietly(venue, market):
    command = [sys.executable, "-m", "kaisho_cli", "watch", "M/USD", "--data", venue.processes.folder.path]
    # A shell that runs the tests in the background has them ignore interrupts, and the child would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, before)
    with child:
        try:
            lines = [child.stdout.readline().split() for _ in range(4)]
        finally:
            child.send_signal(signal.SIGINT)
        assert (child.stderr.read(), child.wait()) == ("", 130)
    assert (lines[0][:2], lines[3]) == (["M/USD", "continuous"], ["1", "1100"])


def test_the_manuals_first_commands_work(kaisho):
    page = (Path(__file__).parents[2] / "docs/cli.md").read_text(encoding="utf-8")
    for line in page.split("```")[1].splitlines()[1:]:
        kaisho(line.removeprefix("kaisho ").replace("ABC", "DOC").replace("alice", "reader"))
    assert json.loads(kaisho("order get reader first --json"))["order"]["price"] == "99.5"
