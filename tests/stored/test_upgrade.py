"""Data that the first release left, however it stopped, replays here, opens, and goes on under the mended rules.

`format-2/*.zip` were stopped cleanly, `killed/` by SIGKILL after a scenario that the release got wrong, and `wedged/`
at the step that crashed or hung it. `simulated/` are runs of its fault simulator. The release wrote them all.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from kaisho import Client
from kaisho.v1 import accounts_pb2, ledger_pb2, venue_pb2
from kaisho_cli.main import main
from kaisho_domain import revisions
from kaisho_domain.stored import COMPILED
from kaisho_local import LocalVenue
from kaisho_local import venue as local_venue
from kaisho_rulebook.loading import load
from support import stored_logs

HERE = Path(__file__).parent
BACKUPS = sorted(HERE.glob("format-*/**/*.zip"))
# For each wedged venue: the step that wedged it has been carried out once this holds.
AFTER_THE_WEDGE = {
    "basic-auction-of-market-orders-crashes-matching": ("a", {}),
    "basic-market-buy-with-small-fee-overflows-stack": ("a", {}),
    "ftx-loss-cut-never-ends": ("a", {}),
    "mtf-assignment-of-very-many-lots": ("d", {"PF_PUPUSD": 100_000_000_000}),
}


def name(path):
    return f"{path.parent.name}-{path.stem}"


def restored(backup, tmp_path):
    assert main(["restore", str(HERE / "format-2" / backup), "--data", str(tmp_path / "data")]) == 0
    return tmp_path / "data"


@pytest.mark.parametrize("backup", BACKUPS, ids=name)
def test_every_record_and_snapshot_is_what_this_version_replays(backup):
    records, snapshots = stored_logs.read(backup)
    assert records["risk"] and records["matching-0"]
    assert stored_logs.replay(records, snapshots) >= sum(map(len, snapshots.values()))


@pytest.mark.skipif(COMPILED, reason="Compiled code cannot be reworded.")
def test_a_version_with_every_sentence_reworded_replays_the_same():
    run = subprocess.run([sys.executable, HERE / "reworded.py", *BACKUPS], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert int(run.stdout) > 500


@pytest.mark.live
@pytest.mark.parametrize("scenario", AFTER_THE_WEDGE)
def test_a_wedged_venue_verifies_opens_and_finishes_what_wedged_it(scenario, tmp_path):
    data = restored(f"wedged/{scenario}.zip", tmp_path)
    assert main(["verify", "--data", str(data)]) == 0
    with (
        LocalVenue(None, data, manual_clock=None, shards=None) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        client.call(venue_pb2.AdvanceClockRequest(by_ns=10**10))
        account, positions = AFTER_THE_WEDGE[scenario]
        assert {each.symbol: each.quantity for each in client.portfolio(account).positions} == positions
        assert client.open_orders(account) == []
        assert client.call(ledger_pb2.AuditRequest()).balanced
    assert main(["verify", "--data", str(data)]) == 0


def drains_the_pool(client, name):
    """Whether an account may withdraw the equity behind an order that is far under the mark (C-19)."""
    client.open_account(name)
    client.deposit(name, "USD", 100_000)
    client.place("friend", "sell", 2, "PF_XBTUSD", price=50000)
    assert client.place(name, "buy", 2, "PF_XBTUSD", price=50000).status == "filled"
    client.place(name, "sell", 2, "PF_XBTUSD", price=500, client_order_id="gift")
    response = client.call(accounts_pb2.WithdrawRequest(account=name, asset="USD", amount="99000"))
    client.cancel(name, "gift")
    return not response.HasField("refusal")


@pytest.mark.live
def test_a_killed_venue_has_the_safety_mends_from_its_upgrade_on(tmp_path):
    data = restored("killed/mtf-withdrawal-after-off-market-closing-order.zip", tmp_path)
    assert main(["verify", "--data", str(data)]) == 0
    with (
        LocalVenue(None, data, manual_clock=None, shards=None) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        assert client.portfolio("liquidity-pool").balance("USD").total == 2000
        assert not drains_the_pool(client, "b")
        rules = json.loads(client.call(venue_pb2.GetVenueRequest()).rulebook)
        assert rules["limits"]["cancellable_trades"] == 100_000
        assert "2026-12-25" in rules["calendars"]["london"]["public_holidays"]
    assert main(["verify", "--data", str(data)]) == 0


@pytest.mark.live
def test_a_rolling_upgrade_raises_the_revision_once_every_leader_knows_it(tmp_path, monkeypatch):
    new = local_venue.KAISHO
    program = (
        f"import sys; from kaisho_domain import revisions; revisions.CURRENT = {revisions.CURRENT - 1}; "
        "from kaisho_cli.main import main; sys.exit(main(sys.argv[1:]))"
    )
    monkeypatch.setattr(local_venue, "KAISHO", (sys.executable, "-P", "-c", program))
    options = {"rolling_upgrade": "true"}
    with (
        LocalVenue(load("cf-mtf"), tmp_path / "data", manual_clock=True, standbys=1, options=options) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):

        def upgrade(log):
            leader = venue.leader(log)
            for process in sorted((log, f"{log}.1"), key=lambda each: each == leader):
                command = venue.children.all[process].command
                venue.stop(process)
                venue.children.all[process].command = [*new, *command[command.index("serve") :]]
                venue.start(process)
                client.deposit("friend", "USD", 10_000)

        client.submit_price("BTC", 50000)
        client.open_account("friend")
        *first, last = venue.logs
        for log in first:
            upgrade(log)
        assert drains_the_pool(client, "a")
        upgrade(last)
        venue.children.wait_until(lambda: "is in force" in venue.children.output(venue.leader("risk")), "the revision")
        assert not drains_the_pool(client, "b")
        assert venue.children.dead() == {}
    assert main(["verify", "--data", str(tmp_path / "data")]) == 0
