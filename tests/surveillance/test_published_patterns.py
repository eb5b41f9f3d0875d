"""Generated patterns from published cases, and honest look-alikes (MT-25). The figures are the benchmark's job."""

import pytest

from kaisho.internal.log_pb2 import Snapshot
from kaisho_runtime.machine import Machine
from kaisho_sim.abuse.published.scoring import LOOKALIKES, PATTERNS, alerts_of, counted
from kaisho_sim.abuse.published.small_market import SmallMarket
from kaisho_surveillance.service import SERVICE

SEED = 3


def name(conduct):
    return conduct.__name__


@pytest.mark.parametrize("pattern", PATTERNS, ids=name)
def test_a_pattern_raises_one_alert_that_names_only_abusers_though_the_service_keeps_restarting(pattern):
    market = SmallMarket(pattern.__name__, SEED, fixings=False)
    market.start(restarts(market))
    alerts = market.run(pattern(market))
    count = counted(pattern, alerts)
    assert (count["alerts"], count["true_alerts"]) == (1, 1)
    assert alerts == alerts_of(pattern, SEED)


def restarts(market):
    while True:
        yield 7 * market.pace_s
        old, new = market.venue.machines["surveillance"], Machine(SERVICE)
        old.flush()
        new.restore(Snapshot.FromString(old.snapshot().SerializeToString()))
        market.venue.machines["surveillance"] = new


@pytest.mark.parametrize("conduct", LOOKALIKES, ids=name)
def test_an_honest_lookalike_raises_no_alert(conduct):
    assert alerts_of(conduct, SEED + 1) == []
