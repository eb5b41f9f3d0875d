from funding.scripted import Scripted, units
from kaisho.v1 import prices_pb2
from kaisho_domain.events.funding import FinalPrice, FundingFixed
from kaisho_domain.events.risk import Delisted

EXPIRY = "2026-03-27T08:00:00Z"


def expiring(product, preset="cf-mtf"):
    venue = Scripted(preset, "2026-03-27T06:00:00Z")
    venue.list("F", product, EXPIRY)
    return venue


def test_the_final_price_is_the_last_hours_mean_index_second_by_second():
    """FX-11: the new index holds for the last 15 minutes."""
    venue = expiring("quarterly", "ftx-japan")
    venue.price(100)
    venue.advance("2026-03-27T07:44:56Z")
    venue.price(200)
    venue.advance("2026-03-27T07:59:59Z")
    venue.price(900)
    venue.advance("1d")
    assert venue.events(FinalPrice) == [FinalPrice("F", "FX-11", units(125))]
    venue.write("risk", Delisted("F"))
    assert venue.prices("F").final_price == "125"


def test_options_settle_with_their_future_at_what_they_are_in_the_money_by():
    """MT-11, MT-12."""
    venue = expiring("linear-future")
    for symbol, right in (("A", "call"), ("Z", "put")):
        venue.list(symbol, "option", EXPIRY, underlying="F", strike=units(105), right=right)
    venue.price(100)
    venue.advance("110m")
    venue.price(130)
    venue.advance("10m")
    expected = [FinalPrice("F", "MT-11", units(110)), FinalPrice("A", "MT-12", units(5)), FinalPrice("Z", "MT-12", 0)]
    assert venue.events(FinalPrice) == expected


def test_a_reference_rate_replaces_the_mean_until_the_contract_has_settled():
    """MT-11."""
    venue = expiring("inverse-future")
    venue.list("G", "inverse-future", EXPIRY)
    venue.list("H", "linear-future", "2026-04-24T08:00:00Z")
    venue.price(100)
    venue.price(99, "reference_rate", asset="F")
    assert not venue.call(prices_pb2.SetReferenceRateRequest(symbol="F", value="101")).HasField("refusal")
    venue.advance(EXPIRY)
    assert venue.events(FinalPrice) == [FinalPrice("F", "MT-11", units(101)), FinalPrice("G", "MT-11", units(100))]
    for symbol, complaint in (("F", "was settled"), ("H", "does not settle on")):
        assert complaint in venue.call(prices_pb2.SetReferenceRateRequest(symbol=symbol, value="1")).refusal.reason


def test_a_contract_that_never_had_an_index_still_expires():
    venue = expiring("linear-future")
    venue.advance("30d")
    assert venue.events() == [FinalPrice("F", "MT-11", None)]


def test_a_perpetual_given_an_end_date_is_funded_to_the_end_and_settled_once():
    """FX-13."""
    venue = Scripted("ftx-japan", "2026-03-27T06:00:00Z")
    venue.list("P", "perpetual")
    venue.price(100)
    venue.advance("10m")
    venue.list("P", "perpetual", "2026-03-27T07:00:00Z")
    venue.list("P", "perpetual", EXPIRY)
    venue.advance("1d")
    assert [type(each) for each in venue.events(FundingFixed, FinalPrice)] == [FundingFixed, FundingFixed, FinalPrice]
    assert venue.next_due() == 0


def test_a_contract_removed_before_its_expiry_is_forgotten():
    venue = expiring("linear-future")
    venue.write("risk", Delisted("F"))
    assert venue.next_due() == 0
