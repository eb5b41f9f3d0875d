"""The short form of `kaisho chaos`, and a replay of real order flow while each service is killed."""

import json
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from kaisho import Client
from kaisho.v1.ledger_pb2 import AuditRequest
from kaisho_cli.main import main
from kaisho_cli.replay import replay
from kaisho_files.lobster import read_flow
from kaisho_local import LocalVenue
from kaisho_local.witness import Witness
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live

AAPL = Path(__file__).parents[3] / "shared/data/AAPL_2012-06-21_message_50.csv"


@pytest.mark.parametrize(("layout", "kills", "expected"), [("single", 9, "redis"), ("replicated", 3, "nats")])
def test_nothing_acknowledged_is_lost_or_repeated_when_processes_are_killed(capsys, layout, kills, expected):
    status = main(["chaos", "--layout", layout, "--kills", str(kills), "--json"])
    (run,) = json.loads(capsys.readouterr().out)["runs"]
    assert (run["problems"], status) == ([], 0)
    killed = {blow["target"] for blow in run["blows"] if blow["kind"] == "kill"}
    assert len(killed) == kills
    assert any(name.startswith(expected) for name in killed)
    assert run["acknowledged"] > run["fills"] > 0


def test_the_witness_objects_to_a_lost_order_an_unknown_one_and_a_deposit_made_twice():
    with (
        LocalVenue(load("basic")) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
        closing(Witness(client, seed=1)) as witness,
    ):
        witness.begin()
        venue.children.wait_until(lambda: witness.has_done(2), "trading")
        witness.pause()
        assert witness.objections() == []
        outcome = client.place("ann", "sell", 1, "AAA", price=1000, client_order_id="unnoted")
        witness.notes.placed["ann", "forgotten"] = replace(outcome, order_id=0)
        client.deposit("bob", "USD", 1)
        lost, unknown, twice = witness.objections()
    assert "'forgotten') was acknowledged, and is lost" in lost
    assert "'unnoted') is in the venue 1 times, and was acknowledged 0" in unknown
    assert twice.startswith("bob has")


@pytest.mark.skipif(not AAPL.exists(), reason="the LOBSTER sample is not in ../shared/data")
def test_killing_each_service_during_a_replay_changes_no_total():
    flow = read_flow(AAPL)
    with LocalVenue(load("basic")) as venue, Client(venue.address, venue.keys["operator"]) as client:
        victims = [*venue.logs, "gateway"]
        step = len(flow) // (len(victims) + 1)
        due = dict(zip(range(step, len(flow), step), victims, strict=False))

        def disturb(done):
            for name in [due.pop(mark) for mark in list(due) if mark <= done]:
                venue.kill(name)
                venue.start(name, wait=False)

        totals = asdict(replay(client, flow, disturb))
        assert not due
        assert client.call(AuditRequest()).balanced
    assert totals == {
        "trades": 4104,
        "volume": 349714,
        "executions": 4055,
        "executions_agreed": 3989,
        "open_orders": 380,
    }
