import pytest

from funding.scripted import Scripted, units
from kaisho.v1 import prices_pb2
from kaisho_domain.events.funding import IndexChanged, MarkChanged, SourcePrice
from kaisho_funding.index import MAX_SOURCES
from kaisho_sim.venue import CallFailed

START = "2026-03-02T10:00:00+09:00"


def composite(**prices):
    venue = Scripted("ftx-japan", START)
    for source, value in prices.items():
        venue.price(value, source)
    venue.advance("5s")
    return venue


def states(venue):
    sources = venue.call(prices_pb2.ListPriceSourcesRequest()).sources
    name = prices_pb2.PriceSourceState.Name
    return {each.source: name(each.state).removeprefix("PRICE_SOURCE_STATE_") for each in sources}


def test_by_default_the_latest_price_from_any_source_is_the_index_at_once():
    venue = Scripted("basic", START)
    venue.price(100, "x")
    venue.price(100, "x")
    venue.price(101, "y")
    assert venue.events() == [IndexChanged("BTC", units(100)), IndexChanged("BTC", units(101))]
    assert states(venue) == {"x": "SUPERSEDED", "y": "USED"}
    assert venue.next_due() == 0


def test_a_source_kept_apart_is_passed_on_and_leaves_the_index_alone():
    """BF-7."""
    venue = Scripted("bitflyer-cfd", START)
    venue.price(100)
    venue.price(90, "dealer_mid")
    assert venue.events() == [IndexChanged("BTC", units(100)), SourcePrice("BTC", "dealer_mid", units(90))]
    assert states(venue) == {"": "USED", "dealer_mid": "APART"}


def test_an_outlier_counts_only_as_far_as_the_clamp():
    """FX-8."""
    venue = composite(x=200, y=200.2, z=100)
    assert venue.prices("BTC").index == "199.86666667"
    assert states(venue) == {"x": "USED", "y": "USED", "z": "CLAMPED"}


def test_a_price_waits_for_the_next_five_seconds():
    """FX-8."""
    venue = composite(x=100)
    venue.advance("1s")
    venue.price(105, "x")
    venue.advance("3999ms")
    assert venue.prices("BTC").index == "100"
    venue.advance("1ms")
    assert venue.prices("BTC").index == "105"


def test_a_source_drops_out_after_more_than_a_minute_and_with_none_the_index_stands():
    """FX-8."""
    venue = composite(x=1000, y=1002)
    venue.advance("25s")
    venue.price(1002, "y")
    venue.advance("30s")
    assert venue.prices("BTC").index == "1001"
    venue.advance("5s")
    assert (venue.prices("BTC").index, states(venue)) == ("1002", {"x": "SILENT", "y": "USED"})
    venue.advance("1h")
    assert (venue.prices("BTC").index, venue.next_due()) == ("1002", 0)


@pytest.mark.parametrize("value", ["0", "-5", "NaN", "1e9", "", "1.123456789"])
def test_a_bad_price_is_refused_and_counted_while_the_rest_of_its_call_is_taken(value):
    venue = composite(x=100, y=100)
    prices = [prices_pb2.OutsidePrice(asset="BTC", source=name, value="110") for name in "xy"]
    bad = prices_pb2.OutsidePrice(asset="BTC", source="z", value=value)
    response = venue.call(prices_pb2.SubmitPricesRequest(prices=[bad, *prices]))
    venue.advance("5s")
    assert (response.accepted, response.refusal.rule, venue.prices("BTC").index) == (2, "C-3", "110")
    source = venue.call(prices_pb2.ListPriceSourcesRequest(asset="BTC")).sources[2]
    assert (source.refused, source.refusal_reason) == (1, response.refusal.reason)
    assert states(venue)["z"] == "SILENT"


@pytest.mark.parametrize("sound", [["x"], ["x", "y"], ["x", "y", "w"]])
@pytest.mark.parametrize("wild", ["0.00000001", "5000", "20000", "999999999999999999"])
def test_an_outlying_source_moves_the_index_by_less_than_the_clamp(sound, wild):
    """FX-8."""
    venue = composite(**dict.fromkeys(sound, 10_000))
    venue.price(wild, "z")
    venue.advance("5s")
    assert 9985 <= float(venue.prices("BTC").index) <= 10_015


def test_a_crash_that_every_source_reports_is_followed():
    venue = composite(x=10_000, y=10_000)
    venue.price(5000, "x")
    venue.advance("5s")
    venue.price(5002, "y")
    venue.advance("5s")
    assert venue.prices("BTC").index == "5001"


def test_a_yen_pair_has_an_index_once_both_its_assets_do():
    venue = composite(x=10_000)
    venue.list("BTC/JPY", "spot", quote="JPY")
    assert venue.prices("BTC/JPY").index == ""
    venue.price(150, asset="USD/JPY")
    venue.advance("5s")
    assert venue.prices("BTC/JPY").index == "1500000"


def test_a_derivative_is_marked_in_the_record_that_gives_it_an_index():
    venue = Scripted("ftx-japan", START)
    venue.list("BTC-PERP", "perpetual")
    venue.price(100)
    venue.advance("5s")
    together = [logged.events((IndexChanged, MarkChanged)) for logged in venue.records]
    assert [IndexChanged("BTC", units(100)), MarkChanged("BTC-PERP", units(100))] in together


def test_one_source_too_many_is_refused_until_another_falls_silent():
    venue = composite(**{f"s{number:02}": 100 for number in range(MAX_SOURCES)})
    assert "limit" in venue.price(100, "late").refusal.reason
    venue.advance("2m")
    assert venue.price(100, "late").accepted == 1
    first = venue.call(prices_pb2.ListPriceSourcesRequest(page_size=20))
    rest = venue.call(prices_pb2.ListPriceSourcesRequest(page_token=first.next_page_token))
    assert len({each.source for each in [*first.sources, *rest.sources]}) == MAX_SOURCES


def test_an_unknown_symbol_is_named():
    with pytest.raises(CallFailed, match="'DOGE' is neither"):
        composite(x=1).prices("DOGE")
