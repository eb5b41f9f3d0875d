"""`kaisho verify`, `backup` and `restore` on a venue that has traded."""

import json
import shutil
import zipfile
from contextlib import closing

import pytest

from kaisho import Client
from kaisho_cli.main import main
from kaisho_local import LocalVenue, store
from kaisho_local.chaos.client import ChaosClient
from kaisho_local.folder import DataFolder
from kaisho_rulebook.loading import load
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.live.snapshots.store import SnapshotStore

pytestmark = pytest.mark.live


@pytest.fixture(scope="module")
def traded(tmp_path_factory):
    """A stopped venue's folder. Beside it is a backup that was taken in the middle of trading."""
    data = tmp_path_factory.mktemp("traded") / "data"
    with (
        LocalVenue(load("basic"), data, shards=2) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
        closing(ChaosClient(client, seed=1)) as chaos_client,
    ):
        chaos_client.begin()
        venue.children.wait_until(lambda: chaos_client.has_done(5), "trading")
        assert main(["backup", str(data.parent / "hot.zip"), "--data", str(data)]) == 0
        chaos_client.pause()
        client.advance()
        return data, holdings(client)


def holdings(client):
    return [(client.portfolio(account), client.open_orders(account)) for account in ("ann", "bob")]


def verify(capsys, data):
    capsys.readouterr()
    status = main(["verify", "--data", str(data), "--json"])
    findings = json.loads(capsys.readouterr().out)
    assert status == (0 if findings["ok"] else 1)
    return findings


def test_intact_data_verifies_with_every_record_replayed(traded, capsys):
    findings = verify(capsys, traded[0])
    assert (findings["problems"], findings["balanced"], len(findings["logs"])) == ([], True, 7)
    assert all(log["replayed"] == log["records"] > 0 and log["snapshots"] for log in findings["logs"])


def test_a_flipped_bit_is_found_and_the_evidence_is_left_as_it_was(traded, tmp_path, capsys):
    data = shutil.copytree(traded[0], tmp_path / "data")
    block = min(data.glob("nats/**/kaisho-log-risk/msgs/*.blk"))
    damaged = block.read_bytes().replace(b"OpenAccountRequest", b"OpenAccountRequesu", 1)
    block.write_bytes(damaged)
    assert "of the risk log is missing or damaged" in verify(capsys, data)["problems"][0]
    assert block.read_bytes() == damaged
    assert main(["backup", str(tmp_path / "bad.zip"), "--data", str(data)]) == 2
    assert list(tmp_path.iterdir()) == [data]


def test_a_snapshot_with_a_good_checksum_and_a_false_balance_is_found(traded, tmp_path, capsys):
    async def falsify(client):
        snapshots = SnapshotStore(client, "settlement")
        snapshot = await snapshots.load((await snapshots.positions())[0])
        state = columns.decode_mixed(ColumnView(snapshot.state))
        next(each for each in state[3].values() if hasattr(each, "balances")).balances["ann", "USD"] += 1
        snapshot.state = columns.encode_mixed(state)
        await snapshots.save(snapshot)

    data = shutil.copytree(traded[0], tmp_path / "data")
    assert verify(capsys, data)["ok"]
    with DataFolder(data) as folder, store.nats_only(folder) as url:
        store.run(url, falsify)
    assert "is not what replaying the log gives" in verify(capsys, data)["problems"][0]
    assert main(["verify", "--data", str(data), "--recent"]) == 1
    assert "in the ledger and" in capsys.readouterr().out


def test_a_backup_of_a_running_venue_restores_to_books_that_balance(traded, tmp_path, capsys):
    assert main(["restore", str(traded[0].parent / "hot.zip"), "--data", str(tmp_path / "data")]) == 0
    assert verify(capsys, tmp_path / "data")["balanced"]


def test_a_trimmed_venue_can_be_backed_up_restored_and_started_with_all_its_state(traded, tmp_path, capsys):
    data = shutil.copytree(traded[0], tmp_path / "data")
    assert main(["backup", str(tmp_path / "old.zip"), "--data", str(data), "--trim"]) == 0
    assert main(["backup", str(tmp_path / "new.zip"), "--data", str(data)]) == 0
    assert main(["restore", str(tmp_path / "new.zip"), "--data", str(tmp_path / "again")]) == 0
    with (
        LocalVenue(None, tmp_path / "again", manual_clock=None, shards=None) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        assert holdings(client) == traded[1]
        assert client.place("ann", "sell", 1, "AAA", price=1000).status == "open"
        findings = verify(capsys, tmp_path / "again")
    assert findings["ok"]
    assert all(log["archived"] for log in findings["logs"] if log["log"] in ("risk", "matching-0"))


def test_neither_command_replaces_anything(traded, capsys):
    data, backup = traded[0], traded[0].parent / "hot.zip"
    assert (
        main(["backup", str(backup), "--data", str(data)]) == main(["restore", str(backup), "--data", str(data)]) == 2
    )
    said = capsys.readouterr().err
    assert "already exists" in said
    assert "already holds a venue" in said


@pytest.mark.parametrize("damage", ["empty", "cut short", "flipped", "another zip", "absent"])
def test_a_bad_backup_is_refused_before_anything_is_made(traded, tmp_path, capsys, damage):
    sound, path = (traded[0].parent / "hot.zip").read_bytes(), tmp_path / "bad.zip"
    at = sound.index(b"logs/risk") + 500
    contents = {"empty": b"", "cut short": sound[:at], "flipped": sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :]}
    if damage in contents:
        path.write_bytes(contents[damage])
    elif damage == "another zip":
        zipfile.ZipFile(path, "w").close()
    assert main(["restore", str(path), "--data", str(tmp_path / "data")]) == 2
    assert "bad.zip" in capsys.readouterr().err
    assert not (tmp_path / "data").exists()
