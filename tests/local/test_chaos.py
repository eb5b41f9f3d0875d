"""The short form of `kaisho chaos`, and a replay of real order flow while each service is killed."""

import json
import os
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
from kaisho_local.chaos import plan, sandbox
from kaisho_local.chaos.client import ChaosClient
from kaisho_local.errors import LocalError
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live

AAPL = Path(__file__).parents[3] / "shared/data/AAPL_2012-06-21_message_50.csv"


def chaos(capfd, *words):
    status = main(["chaos", *words, "--json"])
    (run,) = json.loads(capfd.readouterr().out)["runs"]
    assert (run["problems"], status) == ([], 0)
    assert run["acknowledged"] > run["fills"] > 0
    assert run["archive_files"]
    return run["blows"]


@pytest.mark.parametrize(("layout", "kills", "expected"), [("single", 10, "archive"), ("replicated", 3, "nats")])
def test_nothing_acknowledged_is_lost_or_repeated_when_processes_are_killed(capfd, layout, kills, expected):
    faults = chaos(capfd, "--layout", layout, "--kills", str(kills))
    killed = {fault["target"] for fault in faults if fault["kind"] == "kill"}
    assert len(killed) == kills
    assert any(name.startswith(expected) for name in killed)


@pytest.mark.timeout(400)
def test_a_replicated_venue_trades_through_a_fault_of_each_kind(capfd):
    assert sandbox.is_possible() or not os.environ.get("CI") or os.getuid(), f"This needs {sandbox.NEEDS}."
    kinds = {kind for kind in plan.KINDS if kind not in plan.SANDBOXED or sandbox.is_possible()}
    assert {fault["kind"] for fault in chaos(capfd, "--faults", str(len(kinds)))} == kinds


def test_the_machines_own_network_is_never_cut():
    with pytest.raises(LocalError, match="own namespaces"):
        sandbox.Sandbox()


def test_the_chaos_client_reports_a_lost_order_an_unknown_one_and_a_deposit_made_twice():
    with (
        LocalVenue(load("basic")) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
        closing(ChaosClient(client, seed=1)) as chaos_client,
    ):
        chaos_client.begin()
        venue.children.wait_until(lambda: chaos_client.has_done(2), "trading")
        chaos_client.pause()
        assert chaos_client.discrepancies() == []
        outcome = client.place("ann", "sell", 1, "AAA", price=1000, client_order_id="unnoted")
        chaos_client.observed.placed["ann", "forgotten"] = replace(outcome, order_id=0)
        client.deposit("bob", "USD", 1)
        lost, unknown, twice = chaos_client.discrepancies()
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
