"""Through real processes and the command line."""

import json
from datetime import timedelta
from decimal import Decimal

import pytest

from kaisho import Client
from kaisho.v1.ledger_pb2 import AuditRequest
from kaisho_cli.main import main
from kaisho_domain import times
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load


@pytest.mark.live
def test_members_reviews_and_controls_work_from_the_command_line_and_outlive_a_crash(capsys):
    """MT-1, MT-4, MT-7, MT-23, BF-18."""
    rulebook = load("cf-mtf", changes={"replacement": {"rule": "BF-18", "auction_for": "1m"}, "waive_fees": True})
    with LocalVenue(rulebook, manual_clock=True, start_ns=times.parse_instant("2026-03-02T10:00:00Z")) as venue:

        def kaisho(line, key=venue.keys["operator"], status=0):
            assert main([*line.split(), "--address", venue.address, "--key", key, "--json"]) == status, line
            return json.loads(capsys.readouterr().out or "{}")

        kaisho("price submit BTC 50000")
        kaisho("member apply a --type corporate --legal-name A --jurisdiction GB")
        kaisho("member admit a")
        for name in ("a", "b", "desk --desk"):
            kaisho(f"account open {name}")
            kaisho(f"deposit {name.split()[0]} USD 1000000")
        kaisho("person authorise a p")
        own = kaisho("key create a-p --scopes trade,read --member a --person p")["secret"]
        kaisho("order place b sell 1 PF_XBTUSD --price 50000")
        kaisho("order place a buy 1 PF_XBTUSD --price 50000", own)
        kaisho("review request a PF_XBTUSD 1 --grounds Mistyped", own)
        kaisho("review propose 1 --price 49900")
        kaisho("review consent a 1 --price 49900", own)
        kaisho("review consent b 1 --price 49900")
        kaisho("review decide 1 reprice --reason Agreed")
        kaisho("order place a buy 1 PF_XBTUSD --price 40000", own)
        kaisho("dead-man set a 10s", own)
        kaisho("instrument add NEW --product linear-perpetual --base BTC --tick 1 --lot 0.0001")
        kaisho("replacement schedule PF_XBTUSD NEW 2026-03-02T10:01:00Z")
        kaisho("replacement consent a PF_XBTUSD", own)
        venue.kill("risk")
        venue.start("risk")
        kaisho("advance 10s")
        assert not kaisho("order list a").get("orders")
        kaisho("advance 2m")
        [position] = kaisho("positions a", own)["positions"]
        assert (position["symbol"], position["quantity"], position["entry_price"]) == ("NEW", "1", "49900")
        kaisho("sanction issue a suspension --reason Layering", venue.keys["compliance"])
        kaisho("order place a buy 1 NEW --price 40000", own, status=1)
        assert kaisho("member history a", own)["changes"][-1]["rule"] == "MT-4"
        assert kaisho("audit")["balanced"]


@pytest.mark.live
def test_a_trade_that_has_been_archived_and_compressed_can_be_cancelled_for_the_period_of_review(tmp_path):
    """MT-23. The archive takes the log between the trades and the restart, which is then from a snapshot."""
    changes = {"limits": {"cancellable_trades": 1}, "reviews": {"request_within": "3m", "consent_after": "3m"}}
    rulebook, symbol = load("cf-mtf", changes=changes), "PF_XBTUSD"
    start_ns = times.parse_instant("2026-03-02T10:00:00Z")
    with (
        LocalVenue(rulebook, tmp_path, manual_clock=True, start_ns=start_ns) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        client.submit_price("BTC", 50000)
        for name in "ab":
            client.open_account(name)
            client.deposit(name, "USD", 1_000_000)
        client.place("a", "sell", 3, symbol, price=50000)
        for answer in [client.nowait.place("b", "buy", "0.01", symbol, price=50000) for _ in range(300)]:
            assert answer.result().status == "filled"
        assert main(["archive", "--data", str(tmp_path)]) == 0
        venue.stop("risk")
        venue.start("risk")
        client.advance(timedelta(minutes=2, seconds=59))
        assert main(["bust", "--symbol", symbol, "--trade-id", "1", "--data", str(tmp_path)]) == 0
        assert [position.quantity for position in client.portfolio("b").positions] == [Decimal("2.99")]
        client.advance(timedelta(minutes=2))
        assert main(["bust", "--symbol", symbol, "--trade-id", "2", "--data", str(tmp_path)]) == 1
        assert client.call(AuditRequest()).balanced
