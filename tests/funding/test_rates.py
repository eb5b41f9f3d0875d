import random
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from funding.scripted import Scripted, at, units
from kaisho.v1 import prices_pb2
from kaisho_domain import times
from kaisho_domain.events.funding import FundingDue, FundingEstimated, FundingFixed
from kaisho_funding.means import WindowMean
from kaisho_funding.schedule import next_period_end
from kaisho_rulebook.loading import load


def funded(preset, product, start, index=10_000):
    venue = Scripted(preset, start)
    venue.list("P", product)
    venue.price(index)
    return venue


def cfd():
    return funded("bitflyer-cfd", "cfd", "2026-03-02T06:00:00+09:00")


@pytest.mark.parametrize(
    ("bid", "ask", "rate"),
    [
        (0, 0, "0.0001"),
        (9000, 11_000, "0.0001"),
        (10_006, 10_100, "0.0001"),
        (10_007, 0, "0.0002"),
        (0, 10_100, "0.0001"),
        (9000, 9996, "0.0001"),
        (0, 9995, "0"),
        (9000, 9980, "-0.0015"),
        (10_100, 10_200, "0.00375"),
        (9000, 9100, "-0.00375"),
    ],
)
def test_the_nearer_impact_price_sets_a_damped_and_capped_rate(bid, ask, rate):
    """BF-15."""
    venue = cfd()
    venue.quote("P", bid, ask)
    assert venue.prices("P").next_funding_rate == rate
    venue.advance("8h")
    assert venue.prices("P").funding_rate == rate


def test_a_rate_is_exchanged_a_period_later_at_the_spot_of_its_fixing():
    """BF-15."""
    venue = cfd()
    venue.quote("P", 10_030, 10_040)
    venue.advance("8h")
    rate = Fraction(25, 10_000)
    fixed = FundingFixed("P", "BF-15", rate, units(10_000), at("2026-03-02T22:00:00+09:00"))
    assert venue.events(FundingFixed, FundingDue) == [fixed]
    venue.price(10_035)
    venue.advance("8h")
    assert venue.events(FundingDue) == [FundingDue("P", "BF-15", rate, units(10_000), in_cash=False)]
    listed = venue.call(prices_pb2.ListFundingRatesRequest(symbol="P")).rates
    assert [(each.rate, each.price) for each in listed] == [("0.0001", "10035"), ("0.0025", "10000")]


def test_minutes_without_continuous_trading_are_left_out_and_a_period_of_them_has_no_funding():
    """BF-15."""
    venue = cfd()
    venue.quote("P", 10_020, 10_040)
    venue.advance("1h")
    venue.state("P", "auction")
    venue.quote("P", 12_000, 12_001)
    venue.advance("23h")
    assert [each.rate for each in venue.events(FundingFixed)] == [Fraction(15, 10_000), 0, 0]
    assert len(venue.events(FundingDue)) == 1


def test_the_hourly_rate_is_weighted_by_time_and_paid_at_once():
    """FX-10: 0.48% for a quarter of the hour."""
    venue = funded("ftx-japan", "perpetual", "2026-03-02T09:59:55Z")
    venue.advance("2026-03-02T10:20:07Z")
    venue.quote("P", 10_040, 10_050, 10_048)
    venue.advance("15m")
    venue.quote("P", 0, 0, 10_048)
    venue.advance("2026-03-02T11:00:00Z")
    assert venue.events(FundingDue) == [FundingDue("P", "FX-10", Fraction(5, 100_000), units(10_000), in_cash=True)]


@pytest.mark.parametrize(
    ("minutes", "mid", "rate"),
    [(15, 10_080, "0"), (18, 10_080, "0.0001"), (45, 10_080, "0.001"), (30, 9920, "-0.0005"), (60, 12_000, "0.005")],
)
def test_the_middle_thirty_premiums_set_a_rate_that_accrues_over_the_next_hour(minutes, mid, rate):
    """MT-10. The minutes before there was an index count as 0."""
    venue = Scripted("cf-mtf", "2026-03-02T10:00:00Z")
    venue.list("P", "inverse-perpetual")
    venue.advance(f"{60 - minutes}m")
    venue.price(10_000)
    venue.quote("P", mid - 1, mid + 1)
    venue.advance(f"{minutes}m")
    fixed = FundingFixed("P", "MT-10", Fraction(rate), units(10_000), at("2026-03-02T12:00:00Z"), accrues=True)
    assert venue.events(FundingFixed, FundingDue) == [fixed]


def test_estimates_come_at_most_once_a_minute_and_the_last_is_the_rate_then_fixed():
    venue = cfd()
    for second in range(150):
        venue.quote("P", 10_010 + second % 25, 10_050)
        venue.advance("1s")
    venue.advance("7h")
    estimates = venue.events(FundingEstimated)
    venue.advance("1h")
    assert len(estimates) == 4
    assert estimates[-1].rate == venue.events(FundingFixed)[0].rate


def test_nothing_is_ever_due_for_a_perpetual_without_an_index():
    venue = Scripted("ftx-japan", "2026-03-02T10:00:00Z")
    venue.list("P", "perpetual")
    venue.quote("P", 1, 2, 1)
    assert venue.next_due() == 0


@pytest.mark.parametrize("seed", range(20))
def test_a_lazy_mean_equals_one_that_visits_every_sample(seed):
    choose = random.Random(seed)
    sample_ns, trim, zeros = choose.choice([1, 10]), choose.choice([Fraction(0), Fraction(1, 4)]), seed % 2 == 0
    mean = WindowMean(100, 700, sample_ns, trim, zeros)
    value, samples = None, []
    for now_ns in range(50, 750):
        if 100 < now_ns <= 700 and now_ns % sample_ns == 0 and (value is not None or zeros):
            samples.append(value or Fraction(0))
        if choose.random() < 0.05:
            value = choose.choice([None, *(Fraction(number, 7) for number in range(-5, 5))])
            mean.change(now_ns, value)
    dropped = int(len(samples) * trim)
    kept = sorted(samples)[dropped : len(samples) - dropped]
    assert mean.at_end() == sum(kept) / len(kept)


@pytest.mark.parametrize(
    ("after", "hours", "expected"),
    [
        ("2026-03-28T22:00:00Z", 8, "2026-03-29T06:00:00+01:00"),
        ("2026-10-24T22:00:00+01:00", 8, "2026-10-25T06:00:00Z"),
        ("2026-10-25T00:00:00Z", 1, "2026-10-25T01:00:00Z"),
        ("2026-03-29T00:00:00Z", 1, "2026-03-29T01:00:00Z"),
    ],
)
def test_periods_keep_to_local_clocks_when_they_change(after, hours, expected):
    assert next_period_end(at(after), hours * times.HOUR, 6 * times.HOUR, ZoneInfo("Europe/London")) == at(expected)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"funding": {"every": "7h"}}, "divide a day"),
        ({"funding": {"trim": "50%"}}, "less than 50%"),
        ({"funding": {"products": ["swap"]}}, "unknown product 'swap'"),
        ({"funding": {"products": ["option"]}}, "neither linear nor inverse"),
        ({"mark": {"smoothing": {"cap": "100%"}}}, "less than 100%"),
        ({"final_prices": {"mean": {"products": []}}}, "More than one"),
    ],
)
def test_a_rulebook_that_could_not_work_is_refused(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        load("cf-mtf", changes=changes)
