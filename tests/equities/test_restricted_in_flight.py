"""OD-8 and OD-10: orders that a restriction overtakes."""

import pytest

from equities.share_venue import ShareVenue


def bids(*prices):
    venue = ShareVenue(base_price=1000)
    for price in prices:
        venue.order("buy", price, account="b", id=f"bid{price}")
    return venue


@pytest.mark.parametrize(
    ("prices", "options", "outcome", "left"),
    [
        ((950, 900, 800), {}, ("cancelled", "OD-8"), [800]),
        ((900,), {}, ("cancelled", "OD-8"), []),
        ((950, 901), {}, ("open", ""), []),
        ((950, 900, 800), {"time_in_force": "fok"}, ("cancelled", "OD-8"), [950, 900, 800]),
        ((950, 901, 800), {"time_in_force": "fok"}, ("filled", ""), []),
        ((950, 900, 800), {"short_exempt": True}, ("filled", ""), []),
    ],
)
def test_a_short_sale_stops_at_its_own_trade_that_restricts_the_issue(prices, options, outcome, left):
    venue = bids(*prices)
    venue.order("sell", 800, 300, id="short", short_sale=True, **options)
    assert venue.state("short") == outcome
    assert [price for price in prices if venue.state(f"bid{price}", "b")[0] == "open"] == left


def test_an_amendment_is_bound_in_the_same_way():
    venue = bids(900, 800)
    venue.order("sell", 1000, 200, id="short", short_sale=True)
    venue.amend("short", price=800)
    assert (venue.state("short"), venue.state("bid800", "b")) == (("cancelled", "OD-8"), ("open", ""))


@pytest.mark.parametrize(
    ("change", "cancelled"),
    [
        ({"standardized": False}, ["buy", "sell"]),
        ({"loanable": False}, ["sell"]),
        ({"delisting": True}, ["negotiable"]),
    ],
)
def test_lost_eligibility_cancels_only_the_opening_orders_of_that_kind(change, cancelled):
    venue = ShareVenue()
    venue.order("buy", 290, id="buy", margin="standardized")
    venue.order("sell", 310, id="sell", margin="standardized")
    venue.order("sell", 310, id="repay", margin="standardized", repay=True)
    venue.order("buy", 290, id="negotiable", margin="negotiable")
    venue.order("buy", 290, id="cash")
    venue.list(**change)
    states = {name: venue.state(name) for name in ("buy", "sell", "repay", "negotiable", "cash")}
    assert states == {name: ("cancelled", "OD-10") if name in cancelled else ("open", "") for name in states}
