"""Planted faults in real processes: the venue trades on, the operator sees and lifts, and `verify` agrees."""

import json
import sys
from pathlib import Path

import pytest

from kaisho import Client, Refused
from kaisho.v1 import ledger_pb2
from kaisho_cli.main import main
from kaisho_local import LocalVenue
from kaisho_local import venue as local_venue
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live
BITCOIN, ETHER = "PF_XBTUSD", "PF_ETHUSD"


@pytest.fixture(autouse=True)
def planted_processes(monkeypatch):
    add = LocalVenue.add

    def planting(self, name, words, options):
        with monkeypatch.context() as patch:
            if name.startswith(("risk", "matching")):
                patch.setattr(
                    local_venue, "KAISHO", (sys.executable, "-P", str(Path(__file__).with_name("planted.py")))
                )
            add(self, name, words, options)

    monkeypatch.setattr(LocalVenue, "add", planting)


def open_accounts(client):
    client.submit_price("BTC", 50000)
    client.submit_price("ETH", 2000)
    for name, amount in (("m", 10**7), ("n", 10**7), ("cursed", 1000)):
        client.open_account(name)
        client.deposit(name, "USD", amount)
    client.advance()


def trade(client, buyer, quantity, symbol, price):
    client.place("m", "sell", quantity, symbol, price=price)
    return client.place(buyer, "buy", quantity, symbol, price=price).status


def rule_refusing(call, *arguments, **terms):
    with pytest.raises(Refused) as refused:
        call(*arguments, **terms)
    return refused.value.rule


@pytest.mark.parametrize("standbys", [0, 1])
def test_the_venue_trades_on_through_failures(tmp_path, capsys, standbys):
    data = tmp_path / "data"

    def quarantines():
        client.advance()
        capsys.readouterr()
        assert main(["quarantine", "list", "--data", str(data), "--json"]) == 0
        return [each["subject"] for each in json.loads(capsys.readouterr().out).get("quarantines", [])]

    # On the wall's clock, where a restart would be followed by a minute without trading (MT-8).
    # So would a lease that ran out on a busy machine. A leader whose core fails gives its lease up at once.
    with (
        LocalVenue(load("cf-mtf"), data, standbys=standbys, options={"lease_ms": "120000"}) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        open_accounts(client)
        assert rule_refusing(client.deposit, "m", "USD", 666) == "C-14"
        assert rule_refusing(client.place, "m", "buy", 1, BITCOIN, price=1, client_order_id="boom") == "C-14"
        assert trade(client, "cursed", 1, BITCOIN, 50000) == "filled"

        assert rule_refusing(client.place, "n", "buy", "0.13", ETHER, price=1) == "C-14"
        client.submit_price("BTC", 49000)
        assert quarantines() == ["cursed", ETHER]
        assert client.book(ETHER).state == "halted"
        assert trade(client, "n", 1, BITCOIN, 49000) == "filled"

        client.submit_price("BTC", 48990)
        client.advance()
        assert main(["quarantine", "lift", "account", "cursed", "--data", str(data)]) == 0
        assert main(["quarantine", "lift", "instrument", ETHER, "--data", str(data)]) == 0
        assert quarantines() == []
        assert not client.portfolio("cursed").positions
        assert client.place("n", "buy", 1, ETHER, price=1).status == "open"
        assert client.call(ledger_pb2.AuditRequest()).balanced
        assert venue.children.dead() == {}
        assert "ZeroDivisionError: planted" in venue.children.output("risk") + venue.children.output(
            venue.leader("risk")
        )
    # This process has no faults planted, as a mended version would not.
    assert main(["verify", "--data", str(data)]) == 0


def test_a_trade_that_cannot_be_booked_stops_risk_and_a_mended_version_books_it(tmp_path):
    with (
        LocalVenue(load("cf-mtf"), tmp_path / "data") as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        open_accounts(client)
        client.place("m", "sell", "0.77", BITCOIN, price=50000)
        answer = client.nowait.place("n", "buy", "0.77", BITCOIN, price=50000)
        assert venue.children.all["risk"].process.wait(60) == 1
        assert "can neither be applied nor passed over" in venue.children.output("risk")
        command = venue.children.all["risk"].command
        venue.children.all["risk"].command = [*local_venue.KAISHO, *command[command.index("serve") :]]
        venue.start("risk")
        assert answer.result().status == "filled"
        assert client.call(ledger_pb2.AuditRequest()).balanced
