"""Through real processes and the command line."""

import json

import pytest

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
