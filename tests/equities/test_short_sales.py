"""OD-8. The base price is 300, so the trigger is 270."""

import pytest

from equities.share_venue import ShareVenue
from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho_matching import short_sales
from kaisho_rulebook.loading import load


def short(venue, *prices, **options):
    return [venue.probe("sell", price, **{"short_sale": True} | options) for price in prices]


def test_a_trade_at_the_trigger_restricts_the_issue_and_one_above_it_does_not():
    venue = ShareVenue(shards=2)
    venue.trade("270.1")
    assert (short(venue, 260), venue.issue().short_restricted) == (["open"], False)
    venue.trade(270)
    assert (short(venue, 260), venue.issue().short_restricted) == (["OD-8"], True)
    assert [each.kind for each in venue.announcements] == ["short_sales_restricted"]


@pytest.mark.parametrize(
    ("trades", "lowest_allowed", "refused"),
    [
        ([], "300.1", 300),
        ([290, 295], 295, "294.9"),
        ([310, 305], "305.1", 305),
        # With no trade before the last, or one at the same price, the base price stands in for it.
        ([305], 305, "304.9"),
        ([300], "300.1", 300),
        ([295], "295.1", 295),
        ([290, 295, 295], "295.1", 295),
        ([310, 305, 305], 305, "304.9"),
    ],
)
def test_a_restricted_short_sale_may_be_at_the_last_price_only_after_a_rise(trades, lowest_allowed, refused):
    venue = ShareVenue(short_restricted=True)
    for price in trades:
        venue.trade(price)
    assert short(venue, lowest_allowed, refused) == ["open", "OD-8"]


def test_a_restriction_outlasts_a_recovery_and_a_restart_but_not_the_day():
    venue = ShareVenue()
    for price in (270, 320):
        venue.trade(price)
    venue.restart()
    assert short(venue, 319) == ["OD-8"]
    venue.advance("2026-03-03T09:00")
    assert (short(venue, 250), venue.issue().short_restricted) == (["open"], False)


def test_a_restriction_loaded_after_fridays_close_holds_for_monday_alone_and_ignores_fridays_trades():
    venue = ShareVenue("2026-03-06T15:00")
    venue.trade(250)
    venue.advance("2026-03-06T16:00")
    assert venue.load_day(short_restricted=True).date == "2026-03-09"
    venue.advance("2026-03-09T15:59")
    assert short(venue, 300, "300.1") == ["OD-8", "open"]
    venue.advance("2026-03-10T08:20")
    assert short(venue, 300) == ["open"]


@pytest.mark.parametrize(
    ("options", "outcome"),
    [
        ({}, "open"),
        ({"short_sale": True, "short_exempt": True}, "open"),
        ({"margin": "standardized", "quantity": 4900}, "open"),
        ({"margin": "standardized", "quantity": 5000}, "OD-8"),
        ({"margin": "negotiable", "institution": True}, "OD-8"),
        ({"margin": "negotiable", "capacity": "principal"}, "OD-8"),
        ({"margin": "negotiable", "repay": True, "quantity": 5000}, "open"),
        ({"short_sale": True, "time_in_force": "ioc"}, "OD-8"),
    ],
)
def test_an_opening_margin_sale_is_short_and_only_a_small_one_for_a_retail_customer_is_exempt(options, outcome):
    """OD-8, OD-9."""
    assert ShareVenue(short_restricted=True).order("sell", 290, **options) == outcome


def test_the_exemption_counts_this_venues_units_rather_than_the_issuers():
    venue = ShareVenue(short_restricted=True, unit=1)
    assert [venue.probe("sell", 290, size, margin="negotiable") for size in (490, 500)] == ["open", "OD-8"]


def test_a_resting_short_sale_is_not_checked_again_unless_it_is_amended():
    venue = ShareVenue()
    venue.order("sell", 280, id="short", short_sale=True)
    venue.order("sell", 290, 4900, id="small", margin="negotiable")
    venue.load_day(short_restricted=True)
    assert [venue.amend("short", price=281), venue.amend("small", quantity=5000)] == ["OD-8", "OD-8"]
    assert venue.order("buy", 280, account="b") == "filled"


def test_a_cancelled_trade_neither_triggers_the_rule_nor_counts_as_the_last():
    """OD-8, OD-16."""
    venue = ShareVenue()
    for price in (265, 269, 280):
        venue.trade(price)
    venue.bust(3)
    assert short(venue, 269, "268.9") == ["open", "OD-8"]
    venue.bust(1)
    assert short(venue, 269) == ["OD-8"]
    venue.bust(2)
    assert (short(venue, 250), venue.issue().short_restricted) == (["open"], False)


def test_a_trigger_is_remembered_after_its_trade_is_forgotten(monkeypatch):
    monkeypatch.setattr(short_sales, "MAX_TRADES", 4)
    venue = ShareVenue()
    for price in (265, 280, 281, 282, 260):
        venue.trade(price)
    venue.bust(5)
    assert short(venue, 282, 281) == ["open", "OD-8"]


def test_the_rule_can_be_switched_on_over_issues_that_are_already_listed():
    venue = ShareVenue(changes={"short_sales": False}, short_restricted=True)
    assert short(venue, 300) == ["open"]
    venue.simulated.configure(ConfigureRequest(rulebook=load("odx-pts"), manual_clock=True, shards=1))
    assert short(venue, 300) == ["OD-8"]
