"""MT-3, with the figures of the preset that has it."""

import json

import pytest

from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.operator_pb2 import HaltRequest, ResumeRequest
from kaisho_domain.times import DAY, HOUR
from kaisho_rulebook.loading import load
from kaisho_runtime.machine import Machine
from kaisho_surveillance.service import SERVICE
from surveillance.floor import SYMBOL, Floor


@pytest.fixture
def floor():
    return Floor(market_making=json.loads(load("cf-mtf"))["market_making"])


def scores(floor, member="m"):
    return list(floor.venue.call(pb.ListMarketMakerScoresRequest(), member=member).scores)


@pytest.mark.parametrize(
    ("ask_size", "ask", "shortfall"),
    [
        (50, 10200, ""),
        (200, 10200, ""),
        (49, 10200, "It bids for 100 and offers 49, which differ by more than 50% of the larger."),
        (100, 10201, "Its best ask is 2.01% over its best bid; the most is 2%."),
    ],
)
def test_quotes_count_up_to_the_limits_of_size_and_spread(floor, ask_size, ask, shortfall):
    floor.place("m", 60, 10000)
    floor.place("m", 40, 9000)
    floor.place("m", -ask_size, ask)
    floor.wait("1h")
    (score,) = scores(floor)
    assert (score.rule, score.shortfall, score.presence) == ("MT-3", shortfall, "0" if shortfall else "1")


def test_a_fill_that_unbalances_the_quotes_stops_the_clock_and_a_halt_is_not_uptime(floor):
    floor.place("m", 100, 10000)
    floor.place("m", -100, 10100)
    floor.wait("1h")
    floor.call(HaltRequest())
    floor.wait("5h")
    floor.call(ResumeRequest())
    floor.wait("1h")
    floor.place("taker", 60, 10100)
    floor.wait("2h")
    (score,) = scores(floor)
    assert (score.quoted_ns, score.trading_ns, score.qualifies) == (2 * HOUR, 4 * HOUR, True)
    floor.wait("1s")
    assert not scores(floor)[0].qualifies


def test_only_the_last_thirty_days_count(floor):
    floor.place("m", 100, 10000)
    ask = floor.place("m", -100, 10100)
    floor.wait("40d")
    floor.cancel(ask)
    floor.wait("20d")
    (score,) = scores(floor)
    assert (score.quoted_ns, score.trading_ns, score.qualifies) == (10 * DAY, 30 * DAY, False)


def test_clients_orders_do_not_count_and_a_member_sees_only_its_own_score(floor):
    for account, terms in (("m", {}), ("broker", {"client": "a"})):
        floor.place(account, 100, 10000, **terms)
        floor.place(account, -100, 10100, **terms)
    assert [score.member for score in scores(floor, member="")] == ["m"]
    assert scores(floor, member="broker") == []


def test_a_declaration_qualifies_a_member_for_thirty_days(floor):
    floor.open("m")
    floor.call(pb.DeclareMarketMakingRequest(member="m", symbol=SYMBOL))
    floor.wait("29d")
    assert scores(floor)[0].qualifies
    floor.wait("1d")
    assert not scores(floor)[0].qualifies
    assert "no member 'x'" in floor.venue.call(pb.DeclareMarketMakingRequest(member="x", symbol=SYMBOL)).refusal.reason


def test_a_score_and_the_quotes_behind_it_survive_a_restart(floor):
    floor.place("m", 100, 10000)
    ask = floor.place("m", -100, 10100)
    floor.wait("3h")
    before, restored = floor.venue.machines["surveillance"], Machine(SERVICE)
    before.flush()
    restored.restore(before.snapshot())
    floor.venue.machines["surveillance"] = restored
    floor.wait("1h")
    floor.amend(ask, price=10300)
    floor.wait("1h")
    (score,) = scores(floor)
    assert (score.presence, score.shortfall) == ("0.8", "Its best ask is 3% over its best bid; the most is 2%.")
