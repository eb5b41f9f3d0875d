"""MT-3, with the figures of the preset that has it."""

import json

import pytest

from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.operator_pb2 import HaltRequest, ResumeRequest
from kaisho_domain.times import DAY, HOUR
from kaisho_rulebook.loading import load
from kaisho_runtime.machine import Machine
from kaisho_surveillance.service import SERVICE
from surveillance.exchange import SYMBOL, Exchange


@pytest.fixture
def exchange():
    return Exchange(market_making=json.loads(load("cf-mtf"))["market_making"])


def scores(exchange, member="m"):
    return list(exchange.venue.call(pb.ListMarketMakerScoresRequest(), member=member).scores)


@pytest.mark.parametrize(
    ("ask_size", "ask", "shortfall"),
    [
        (50, 10200, ""),
        (200, 10200, ""),
        (49, 10200, "It bids for 100 and offers 49, which differ by more than 50% of the larger."),
        (100, 10201, "Its best ask is 2.01% over its best bid; the most is 2%."),
    ],
)
def test_quotes_count_up_to_the_limits_of_size_and_spread(exchange, ask_size, ask, shortfall):
    exchange.place("m", 60, 10000)
    exchange.place("m", 40, 9000)
    exchange.place("m", -ask_size, ask)
    exchange.wait("1h")
    (score,) = scores(exchange)
    assert (score.rule, score.shortfall, score.presence) == ("MT-3", shortfall, "0" if shortfall else "1")


def test_a_fill_that_unbalances_the_quotes_stops_the_clock_and_a_halt_is_not_uptime(exchange):
    exchange.place("m", 100, 10000)
    exchange.place("m", -100, 10100)
    exchange.wait("1h")
    exchange.call(HaltRequest())
    exchange.wait("5h")
    exchange.call(ResumeRequest())
    exchange.wait("1h")
    exchange.place("taker", 60, 10100)
    exchange.wait("2h")
    (score,) = scores(exchange)
    assert (score.quoted_ns, score.trading_ns, score.qualifies) == (2 * HOUR, 4 * HOUR, True)
    exchange.wait("1s")
    assert not scores(exchange)[0].qualifies


def test_only_the_last_thirty_days_count(exchange):
    exchange.place("m", 100, 10000)
    ask = exchange.place("m", -100, 10100)
    exchange.wait("40d")
    exchange.cancel(ask)
    exchange.wait("20d")
    (score,) = scores(exchange)
    assert (score.quoted_ns, score.trading_ns, score.qualifies) == (10 * DAY, 30 * DAY, False)


def test_clients_orders_do_not_count_and_a_member_sees_only_its_own_score(exchange):
    for account, terms in (("m", {}), ("broker", {"client": "a"})):
        exchange.place(account, 100, 10000, **terms)
        exchange.place(account, -100, 10100, **terms)
    assert [score.member for score in scores(exchange, member="")] == ["m"]
    assert scores(exchange, member="broker") == []


def test_a_declaration_qualifies_a_member_for_thirty_days(exchange):
    exchange.open("m")
    exchange.call(pb.DeclareMarketMakingRequest(member="m", symbol=SYMBOL))
    exchange.wait("29d")
    assert scores(exchange)[0].qualifies
    exchange.wait("1d")
    assert not scores(exchange)[0].qualifies
    assert (
        "no member 'x'" in exchange.venue.call(pb.DeclareMarketMakingRequest(member="x", symbol=SYMBOL)).refusal.reason
    )


def test_a_score_and_the_quotes_behind_it_survive_a_restart(exchange):
    exchange.place("m", 100, 10000)
    ask = exchange.place("m", -100, 10100)
    exchange.wait("3h")
    before, restored = exchange.venue.machines["surveillance"], Machine(SERVICE)
    before.flush()
    restored.restore(before.snapshot())
    exchange.venue.machines["surveillance"] = restored
    exchange.wait("1h")
    exchange.amend(ask, price=10300)
    exchange.wait("1h")
    (score,) = scores(exchange)
    assert (score.presence, score.shortfall) == ("0.8", "Its best ask is 3% over its best bid; the most is 2%.")
