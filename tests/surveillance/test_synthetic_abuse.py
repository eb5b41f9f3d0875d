"""One tuning session of planted abuse (MT-25). The held-out figures belong to `kaisho bench surveillance`."""

from collections import Counter, defaultdict

import pytest

from kaisho.internal.log_pb2 import Snapshot
from kaisho.v1.surveillance_pb2 import Alert, RecordAnnouncementRequest
from kaisho_runtime.machine import Machine
from kaisho_sim.abuse.sampler import Sampler
from kaisho_sim.abuse.scoring import prepared, tally
from kaisho_sim.abuse.session import Episode
from kaisho_surveillance.alerts import KINDS, AlertRaised, AlertUpdated
from kaisho_surveillance.service import SERVICE


@pytest.fixture(scope="module")
def played():
    session, records = prepared(seed=0, held_out=False), []
    watcher = session.venue.machines["surveillance"]
    watcher.flush()
    start = watcher.snapshot()
    session.venue.observers.append(records.append)
    session.run()
    return session, start, records


def test_every_kind_of_abuse_is_found_among_twaps_and_liquidations(played):
    session = played[0]
    counts = defaultdict(Counter)
    tally(session.alerts(), session.episodes, counts)
    assert {kind for kind, count in counts.items() if count["found"]} == set(KINDS) - {
        "pump_and_dump",
        "prearranged_trading",
    }
    total = sum(counts.values(), Counter())
    assert total["found"] >= 0.9 * total["episodes"] and total["true_alerts"] >= 0.9 * total["alerts"]
    assert (
        session.counts["twap_fills"] and session.counts["liquidation_orders"] and not session.counts["refused_orders"]
    )


def test_a_service_that_reads_it_all_late_and_restarts_often_raises_the_same_alerts(played):
    session, snapshot, records = played
    raised, pieces = [], 25
    for piece in range(pieces):
        machine = Machine(SERVICE)
        machine.restore(Snapshot.FromString(snapshot.SerializeToString()))
        for logged in records[len(records) * piece // pieces : len(records) * (piece + 1) // pieces]:
            if logged.log in machine.inbox.read:
                machine.inbox.offer(logged)
            elif logged.log == "surveillance":
                for request in logged.steps[-1].requests:
                    assert request.type == RecordAnnouncementRequest.DESCRIPTOR.full_name
                    raised += caught_up(machine)
                    machine.wind(logged.time_ns)
                    machine.submit(request)
                    raised += caught_up(machine)
        raised += caught_up(machine)
        machine.flush()
        snapshot = machine.snapshot()
    assert list({alert.alert_id: alert for alert in raised}.values()) == session.alerts()


def caught_up(machine):
    batches = iter(lambda: machine.work(0), None)
    return [event.alert for batch in batches for event in batch.events if isinstance(event, AlertRaised | AlertUpdated)]


def test_held_out_parameters_lie_outside_the_range_that_tuning_sees():
    tuning, held_out = (
        [sampler.parameter(0, 100) for _ in range(500)] for sampler in (Sampler(1, False), Sampler(1, True))
    )
    assert min(tuning) >= 25 and max(tuning) <= 75
    assert not [value for value in held_out if 25 < value < 75]
    assert min(held_out) < 5 and max(held_out) > 95


@pytest.mark.parametrize(
    ("change", "true"), [({}, 1), ({"kind": "layering"}, 0), ({"time_ns": 9}, 0), ({"parties": ["a", "bystander"]}, 0)]
)
def test_an_alert_is_true_only_of_its_own_kind_time_and_parties(change, true):
    counts, alert = defaultdict(Counter), Alert(**{"kind": "spoofing", "time_ns": 10, "parties": ["a"]} | change)
    tally([alert], [Episode("spoofing", ("a",), 10)], counts)
    assert (counts[alert.kind]["true_alerts"], counts["spoofing"]["found"]) == (true, true)
