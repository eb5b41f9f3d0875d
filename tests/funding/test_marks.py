import math
import random
from fractions import Fraction
from statistics import NormalDist

import pytest

from funding.scripted import Scripted, units
from kaisho.v1 import prices_pb2
from kaisho_domain.events.funding import MarkChanged
from kaisho_funding.black76 import option_value

START = "2026-03-02T08:00:00Z"


def smoothed(expiry=None):
    venue = Scripted("cf-mtf", START)
    venue.list("F", "linear-future", expiry)
    venue.price(50_000)
    return venue


def mark(venue, symbol="F"):
    return float(venue.prices(symbol).mark)


@pytest.mark.parametrize(
    ("bid", "ask", "last", "expected"),
    [(99, 103, 101, 101), (99, 103, 90, 99), (99, 103, 110, 103), (0, 103, 101, 100), (99, 103, 0, 100)],
)
def test_the_mark_is_the_median_or_else_the_index(bid, ask, last, expected):
    """FX-9."""
    venue = Scripted("ftx-japan", START)
    venue.list("F", "perpetual")
    venue.price(100)
    venue.advance("5s")
    venue.quote("F", bid, ask, last)
    assert mark(venue) == expected
    assert venue.events(MarkChanged)[-1] == MarkChanged("F", units(expected))


def test_without_a_mark_table_none_is_published_and_the_last_trade_is_shown():
    """BF-10."""
    venue = Scripted("bitflyer-cfd", START)
    venue.list("F", "cfd")
    venue.price(100)
    venue.quote("F", 90, 110, 104)
    assert (mark(venue), venue.events(MarkChanged)) == (104, [])


def test_the_smoothed_mark_keeps_within_its_resolution_of_an_average_stepped_every_second():
    """MT-9."""
    venue, choose = smoothed(), random.Random(1)
    average, premium = 0.0, 0
    for second in range(600):
        if second % 150 == 0:
            premium = choose.randint(-400, 400)
            venue.quote("F", 49_990 + premium, 50_010 + premium)
        venue.advance("1s")
        average += (premium - average) * 2 / 31
        assert mark(venue) == pytest.approx(50_000 + average, abs=0.51)


def test_the_average_arrives_exactly_within_a_hundred_ticks_and_stops():
    """MT-9."""
    venue = smoothed()
    venue.quote("F", 50_480, 50_500)
    venue.advance("10m")
    assert (venue.prices("F").mark, venue.next_due()) == ("50490", 0)
    assert len(venue.records) < 100


def test_a_new_index_carries_the_premium_with_it_and_a_thin_book_drops_it():
    """MT-9."""
    venue = smoothed()
    venue.quote("F", 50_030, 50_050)
    venue.advance("10m")
    venue.price(49_000)
    assert mark(venue) == 49_040
    venue.quote("F", 50_030, 0)
    assert (mark(venue), venue.next_due()) == (49_000, 0)


@pytest.mark.parametrize(
    ("expiry", "cap"),
    [(None, 0.01), ("2026-03-02T20:00:00Z", 0.01), ("2026-06-15T22:00:00Z", 0.105), ("2027-03-02T08:00:00Z", 0.2)],
)
@pytest.mark.parametrize("side", [1, -1])
def test_the_cap_widens_with_the_time_to_expiry(expiry, cap, side):
    """MT-9. The third expiry is 105.5 days after the reading, half way from 1 to 210."""
    venue = smoothed(expiry)
    venue.quote("F", 50_000 + side * 20_000, 50_002 + side * 20_000)
    venue.advance("2h")
    assert mark(venue) == pytest.approx(50_000 * (1 + side * cap), abs=1e-6)


def reference_value(right, forward, strike, volatility, years):
    """The payoff, integrated over the lognormal distribution by Simpson's rule: it shares no step with the formula."""
    deviation, sign = volatility * math.sqrt(years), 1 if right == "call" else -1
    at_strike = math.log(strike / forward) / deviation + deviation / 2
    low, high = (max(at_strike, -12), 16) if right == "call" else (-12, min(at_strike, 16))
    if low >= high:
        return 0
    width, total = (high - low) / 4000, 0
    for number in range(4001):
        point = low + number * width
        payoff = sign * (forward * math.exp(deviation * point - deviation**2 / 2) - strike)
        total += (1 if number in (0, 4000) else 4 if number % 2 else 2) * payoff * NormalDist().pdf(point)
    return total * width / 3


def test_option_values_agree_with_the_integrated_payoff():
    """MT-12."""
    choose = random.Random(76)
    for _ in range(100):
        right, forward, strike = choose.choice(["call", "put"]), *choose.sample(range(20_000, 90_000), 2)
        volatility, years = Fraction(choose.randint(1, 300), 100), Fraction(choose.randint(1, 10_000), 8760)
        found = option_value(right, units(forward), units(strike), volatility, years) / 1e8
        assert found == pytest.approx(reference_value(right, forward, strike, volatility, years), abs=1e-5)


def with_option():
    expiry = "2026-05-14T08:00:00Z"
    venue = smoothed(expiry)
    venue.list("C", "option", expiry, underlying="F", strike=units(48_000), right="call")
    return venue


def test_an_option_follows_its_futures_mark_its_volatility_and_the_clock():
    """MT-12. It starts with 73 days left."""
    venue = with_option()
    assert mark(venue, "C") == 2000
    venue.price("0.6", "volatility")
    assert mark(venue, "C") == pytest.approx(reference_value("call", 50_000, 48_000, 0.6, 0.2), abs=1e-5)
    venue.quote("F", 50_390, 50_410)
    venue.call(prices_pb2.SubmitVolatilityRequest(name="C", value="0.8"))
    venue.advance("3d")
    assert mark(venue, "C") == pytest.approx(reference_value("call", 50_400, 48_000, 0.8, 70 / 365), abs=1e-5)
    assert (venue.prices("C").volatility, venue.prices("C").index) == ("0.8", "50000")


@pytest.mark.parametrize(
    ("name", "value", "rule"), [("BTC", "60", "MT-12"), ("F", "0", "MT-12"), ("F", "high", "C-3"), ("X", "0.6", "C-3")]
)
def test_a_senseless_volatility_is_refused(name, value, rule):
    venue = with_option()
    assert venue.call(prices_pb2.SubmitVolatilityRequest(name=name, value=value)).refusal.rule == rule
    assert mark(venue, "C") == 2000
