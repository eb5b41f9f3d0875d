"""OD-3 to OD-7. The two tables are written out here apart from the preset's, in the manual's own terms."""

from decimal import Decimal

import pytest

from equities.share_venue import ShareVenue
from kaisho.v1.accounts_pb2 import OpenAccountRequest

# Each band's highest price, and its ticks for topix100, mid400 and other.
TICKS = """
3000 0.1 0.1 0.1 | 5000 0.1 0.1 0.5 | 10000 0.1 0.1 1 | 30000 0.1 0.5 1 | 50000 0.1 1 5 | 100000 1 1 10 | 300000 1 5 10
| 500000 1 10 50 | 1000000 1 10 100 | 90000000 1 100 100
"""
# The base price that each band stops short of, and its width.
WIDTHS = """
100 30 | 200 50 | 500 80 | 700 100 | 1000 150 | 1500 300 | 2000 400 | 3000 500 | 5000 700 | 7000 1000 | 10000 1500
| 15000 3000 | 20000 4000 | 30000 5000 | 50000 7000 | 70000 10000 | 100000 15000 | 150000 30000 | 200000 40000
| 300000 50000 | 500000 70000 | 700000 100000 | 1000000 150000 | 1500000 300000 | 2000000 400000 | 3000000 500000
| 5000000 700000 | 7000000 1000000 | 10000000 1500000 | 15000000 3000000 | 20000000 4000000 | 30000000 5000000
| 50000000 7000000 | 200000000 10000000
"""
FINEST = Decimal("0.1")


def bands(table):
    rows = [list(map(Decimal, row.split())) for row in table.split("|")]
    return [(low, *row) for low, row in zip([0] + [row[0] for row in rows], rows, strict=False)]


@pytest.fixture(scope="module")
def venue():
    """For tests that list ACME afresh and leave no order behind."""
    return ShareVenue()


@pytest.mark.parametrize(("column", "group"), [(0, "topix100"), (1, "mid400"), (2, "other")])
@pytest.mark.parametrize("band", bands(TICKS), ids=lambda band: str(band[1]))
def test_each_tick_holds_from_just_above_its_bands_bottom_up_to_and_including_its_top(venue, band, column, group):
    """OD-4."""
    low, high, tick = band[0], band[1], band[2 + column]
    for edge, inwards in ((low, 1), (high, -1)):
        venue.list(base_price=edge or 1, designated_unit=1, tick_group=group)
        assert venue.probe("buy", edge + inwards * tick, 1) == "open"
        assert venue.probe("buy", edge + inwards * tick / 2, 1) == "OD-4"
        assert f"multiple of {tick}," in venue.reason
    assert venue.probe("buy", high, 1) == "open"


@pytest.mark.parametrize("band", bands(WIDTHS), ids=lambda band: str(band[0]))
def test_each_width_holds_from_its_bands_bottom_to_just_under_its_top_and_the_limits_are_allowed(venue, band):
    """OD-6."""
    low, high, width = band
    for base in (low or 32, high - 1):
        venue.list(base_price=base, designated_unit=1, tick_group="topix100")
        prices = (base - width - 1, base - width, base + width, base + width + 1)
        outcomes = [venue.probe("buy", price, 1, large=True) for price in prices]
        assert outcomes == ["OD-6", "open", "open", "OD-6"]
    venue.list(base_price=high - FINEST)
    assert Decimal(venue.issue().upper_limit) == high - FINEST + width


def test_a_width_greater_than_the_base_price_leaves_the_finest_tick_as_the_lower_limit():
    venue = ShareVenue(base_price=20)
    assert (venue.issue().lower_limit, venue.probe("buy", "0.1")) == ("0.1", "open"), "OD-6"


def test_a_widened_limit_lapses_at_the_close_and_the_base_price_stands():
    venue = ShareVenue()
    venue.load_day(base_price=400, upper_limit=720)
    assert [venue.probe("buy", price) for price in ("319.9", 320, 720, "720.1")] == ["OD-6", "open", "open", "OD-6"]
    venue.advance("2026-03-03T09:00")
    assert [venue.probe("buy", price) for price in (320, 480, "480.1")] == ["open", "open", "OD-6"]


@pytest.mark.parametrize("limit", [{"lower_limit": "220.1"}, {"upper_limit": "379.9"}])
def test_a_limit_cannot_be_narrowed(limit):
    assert ShareVenue().load_day(**limit).refusal.rule == "OD-6"


def test_an_issue_with_no_base_price_takes_no_orders_until_it_has_one():
    venue = ShareVenue()
    venue.list("NEW")
    assert venue.probe("buy", 300, symbol="NEW") == "OD-6"
    venue.load_day("NEW", base_price=300)
    assert venue.probe("buy", 300, symbol="NEW") == "open"


@pytest.mark.parametrize(
    ("issue", "day", "unit"),
    [
        ({"base_price": 6000}, {}, 1),
        ({"base_price": "5999.9"}, {}, 10),
        ({"base_price": 5999, "unit": 9}, {}, 10),
        ({"base_price": 5999, "unit": 11}, {}, 11),
        ({"base_price": 7000}, {"lower_limit": 5000}, 1),
        ({"base_price": 7000}, {"lower_limit": 4999}, 10),
        ({"base_price": 6000}, {"upper_limit": 10000}, 1),
        ({"base_price": 300, "designated_unit": 5}, {}, 5),
    ],
)
def test_the_trading_unit_follows_the_base_price_and_a_widened_lower_limit(issue, day, unit):
    venue = ShareVenue()
    venue.list("FUND", **issue)
    venue.load_day("FUND", **day)
    price = round(Decimal(issue["base_price"]))
    assert venue.issue("FUND").trading_unit == str(unit)
    assert [venue.probe("buy", price, size, symbol="FUND") for size in (unit, unit * 1.5)] == ["open", "OD-5"]


@pytest.mark.parametrize("quantity", [0, -100, "100.5", 150])
def test_a_quantity_that_is_not_whole_units_is_refused(quantity):
    assert ShareVenue().order("buy", 300, quantity) == "OD-5"


def test_an_order_may_be_for_five_percent_of_the_listed_shares_and_no_more():
    venue = ShareVenue(listed_shares=20_000, designated_unit=1)
    assert [venue.probe("buy", 300, size, large=True) for size in (1000, 1001)] == ["open", "OD-7"]


def test_the_cap_on_value_is_higher_for_an_order_or_an_account_that_is_marked_large():
    venue = ShareVenue(base_price=2500, designated_unit=1)
    venue.do(OpenAccountRequest(account="binary", large_orders=True))
    assert [venue.probe("buy", 2500, size) for size in (40_000, 40_001)] == ["open", "OD-7"]
    for marked in ({"large": True}, {"account": "binary"}):
        assert [venue.probe("buy", 2500, size, **marked) for size in (1_000_000, 1_000_001)] == ["open", "OD-7"]


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"price": "300.05"}, "OD-4"),
        ({"quantity": 150}, "OD-5"),
        ({"price": 381}, "OD-6"),
        ({"quantity": 400_000}, "OD-7"),
    ],
)
def test_an_amendment_passes_the_same_checks_and_a_refused_one_leaves_the_order(change, rule):
    venue = ShareVenue()
    venue.order("buy", 300, id="first")
    assert venue.amend("first", **change) == rule
    assert venue.order("sell", 300, account="b") == "filled"


@pytest.mark.parametrize(
    ("side", "price", "options"),
    [
        ("buy", "", {}),
        ("buy", 300, {"stop": "310"}),
        ("buy", 300, {"short_sale": True}),
        ("sell", 300, {"repay": True}),
    ],
)
def test_an_order_of_another_kind_or_with_contradictory_attributes_is_refused(side, price, options):
    assert ShareVenue().order(side, price, **options) == "OD-3"


def test_ioc_fok_and_post_only_are_taken_and_a_firms_own_orders_match():
    """OD-3."""
    venue = ShareVenue()
    venue.order("sell", 300)
    assert venue.order("buy", 300, post_only=True) == "cancelled"
    assert venue.order("buy", 300, 200, time_in_force="fok") == "cancelled"
    assert venue.order("buy", 300, time_in_force="ioc") == "filled"
