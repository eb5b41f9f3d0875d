from fractions import Fraction

from kaisho.v1 import types_pb2
from kaisho.v1.market_data_pb2 import (
    GetMarketRequest,
    ListAnnouncementsRequest,
    ListFeedSequencesRequest,
    ListPriceHistoryRequest,
)
from kaisho_domain import times
from kaisho_domain.events.funding import FinalPrice, FundingEstimated, FundingFixed, IndexChanged, MarkChanged
from kaisho_domain.events.matching import BandChanged, Indicative, StateChanged
from kaisho_domain.events.risk import Announcement, Delisted
from marketdata.harness import SYMBOL, Harness, listed, units


def test_an_auction_shows_its_indicative_price_and_bands_until_they_end():
    """C-13, BF-6, BF-7."""
    harness = Harness()
    harness.matching(
        BandChanged(SYMBOL, "BF-7", units(95), units(105)),
        BandChanged(SYMBOL, "BF-6", units(85), units(115)),
        StateChanged(SYMBOL, "auction", "BF-6", "Outside the band.", harness.now_ns + times.MINUTE),
        Indicative(SYMBOL, units(110), units(1)),
        Indicative(SYMBOL, units(116), units(3)),
    )
    status = harness.sent("status")[-1]
    assert (status.state, status.rule) == (types_pb2.MARKET_STATE_AUCTION, "BF-6")
    assert (status.indicative_price, status.indicative_quantity) == ("116", "3")
    assert [(band.rule, band.low, band.high) for band in status.bands] == [("BF-6", "85", "115"), ("BF-7", "95", "105")]
    assert harness.call(GetMarketRequest(symbol=SYMBOL)).status == status
    harness.matching(StateChanged(SYMBOL, "continuous"), BandChanged(SYMBOL, "BF-7", 0, 0))
    status = harness.sent("status")[-1]
    assert (status.indicative_price, status.until_time_ns, [band.rule for band in status.bands]) == ("", 0, ["BF-6"])


def test_a_halt_that_ends_within_its_step_is_still_published():
    """C-14."""
    harness = Harness()
    harness.matching(StateChanged(SYMBOL, "halted", "C-14"), StateChanged(SYMBOL, "continuous"))
    states = [each.state for each in harness.sent("status")[1:]]
    assert states == [types_pb2.MARKET_STATE_HALTED, types_pb2.MARKET_STATE_CONTINUOUS]


def test_an_index_reaches_the_instruments_priced_by_it_and_no_others():
    """FX-8."""
    harness = Harness()
    harness.risk(listed("ABC/JPY", quote="JPY"), listed("XYZ/USD", base="XYZ"), listed("GONE"), Delisted("GONE"))
    harness.funding(IndexChanged("ABC", units(100)))
    harness.funding(IndexChanged("USD/JPY", units(150)))
    harness.risk(listed("LATE"))
    found = {name: [each.index for each in harness.sent("prices", name)] for name in (SYMBOL, "ABC/JPY", "LATE")}
    assert found == {SYMBOL: ["100"], "ABC/JPY": ["15000"], "LATE": ["100"]}
    assert harness.sent("prices", "XYZ/USD") == harness.sent("prices", "GONE") == []


def test_the_next_funding_rate_becomes_the_current_one_when_it_is_fixed():
    """BF-15."""
    harness = Harness()
    fixing_ns = harness.now_ns + times.HOUR
    harness.funding(MarkChanged(SYMBOL, units(101)), FundingEstimated(SYMBOL, Fraction(1, 10_000), fixing_ns))
    harness.advance("1h")
    harness.funding(FundingFixed(SYMBOL, "BF-15", Fraction(-1, 800), units(100), fixing_ns + 8 * times.HOUR))
    before, after = harness.sent("prices")
    assert (before.funding_rate, before.next_funding_rate, before.next_fixing_time_ns) == ("", "0.0001", fixing_ns)
    assert (after.mark, after.funding_rate, after.next_funding_rate) == ("101", "-0.00125", "")
    assert after.funding_time_ns == fixing_ns + 8 * times.HOUR


def test_an_option_that_expires_worthless_settles_at_zero():
    """MT-12."""
    harness = Harness()
    harness.funding(FinalPrice(SYMBOL, "MT-12", 0))
    assert harness.sent("prices")[-1].final_price == "0"


def test_price_history_keeps_the_last_of_each_interval():
    harness = Harness()
    for price in (100, 101, 102):
        harness.funding(MarkChanged(SYMBOL, units(price)))
        harness.advance("30s")
    assert [each.mark for each in harness.call(ListPriceHistoryRequest(symbol=SYMBOL)).prices] == ["101", "102"]


def test_listings_and_announcements_are_published_and_numbered():
    """MT-5, MT-8."""
    harness = Harness()
    harness.risk(listed(SYMBOL), Delisted(SYMBOL), Announcement("downtime", "MT-8", "An upgrade.", "", 5, 9))
    assert [(each.sequence, each.instrument.delisted) for each in harness.sent("listing")] == [(1, False), (2, True)]
    [announcement] = harness.sent("announcements")
    assert (announcement.text, announcement.start_time_ns, announcement.end_time_ns) == ("An upgrade.", 5, 9)
    assert harness.call(ListAnnouncementsRequest()).announcements == [announcement]
    latest = harness.call(ListFeedSequencesRequest(prefix="kaisho.md.li")).sequences
    assert [(each.subject, each.sequence) for each in latest] == [("kaisho.md.listing.ABC/USD", 2)]
