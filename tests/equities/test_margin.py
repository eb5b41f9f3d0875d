"""Margin trading in shares: OD-3's permission, and OD-9 to OD-12."""

import pytest

from equities.share_venue import ShareVenue
from kaisho.v1 import accounts_pb2
from kaisho.v1 import equities_pb2 as api

STANDARDIZED = {"margin": "standardized"}


def six_kinds(venue):
    """Standardized buy and sale, negotiable buy and sale, then a standardized and a negotiable repayment."""
    opening = [
        venue.probe(side, 300, margin=kind) for kind in ("standardized", "negotiable") for side in ("buy", "sell")
    ]
    return opening + [venue.probe("sell", 300, margin=kind, repay=True) for kind in ("standardized", "negotiable")]


def positions(venue):
    found = venue.call(api.ListStandardizedPositionsRequest(account="a")).positions
    return [(each.trade_date, int(each.quantity)) for each in found]


def measure(kind, authority, request=api.ImposeMarginMeasureRequest, **fields):
    kind, authority = f"MEASURE_KIND_{kind.upper()}", f"MEASURE_AUTHORITY_{authority.upper()}"
    return request(symbol="ACME", kind=kind, authority=authority, **fields)


def test_withdrawing_a_members_permission_cancels_and_refuses_its_margin_orders_alone():
    venue = ShareVenue()
    venue.order("buy", 290, id="margin", **STANDARDIZED)
    venue.order("buy", 290, id="cash")
    venue.do(api.SetMarginPermissionRequest(member="a", revoke=True))
    assert [venue.state("margin"), venue.state("cash")] == [("cancelled", "OD-3"), ("open", "")]
    assert [venue.probe("buy", 290, account=each, **STANDARDIZED) for each in "ab"] == ["OD-3", "open"]
    venue.do(api.SetMarginPermissionRequest(member="a"))
    assert venue.probe("buy", 290, **STANDARDIZED) == "open"


def test_margin_orders_are_taken_in_two_periods_that_include_their_start_and_not_their_end():
    venue = ShareVenue("2026-03-02T08:00")
    outcomes = {"08:19:59": "OD-2", "08:59:59.999": "OD-9", "09:00": "open", "11:29:59.999": "open", "11:30": "OD-9"}
    outcomes |= {"12:29:59.999": "OD-9", "12:30": "open", "15:29:59.999": "open", "15:30": "OD-9", "16:00": "OD-2"}
    for time, outcome in outcomes.items():
        venue.advance(f"2026-03-02T{time}")
        assert six_kinds(venue) == [outcome] * 6, time
    venue.advance("2026-03-07T10:00")
    assert six_kinds(venue) == ["OD-1"] * 6


@pytest.mark.parametrize(("start", "before", "end"), [("09:00", "11:29:59", "11:30"), ("12:30", "15:29:59", "15:30")])
def test_a_margin_order_expires_as_its_period_ends_even_if_it_was_amended(start, before, end):
    venue = ShareVenue(f"2026-03-02T{start}")
    venue.order("buy", 290, id="margin", margin="negotiable", repay=True)
    venue.advance(f"2026-03-02T{before}")
    assert venue.amend("margin", price=291) == "open"
    venue.advance(f"2026-03-02T{end}")
    assert venue.state("margin") == ("expired", "OD-9")


@pytest.mark.parametrize(
    ("issue", "refused"),
    [({}, []), ({"loanable": False}, [1]), ({"standardized": False}, [0, 1, 4]), ({"delisting": True}, [2, 3])],
)
def test_each_kind_of_margin_is_taken_only_in_the_issues_that_allow_it(issue, refused):
    assert six_kinds(ShareVenue(**issue)) == ["OD-10" if kind in refused else "open" for kind in range(6)]


def test_a_position_can_be_repaid_after_its_issues_designation_is_revoked():
    venue = ShareVenue()
    venue.list(standardized=False)
    assert six_kinds(venue) == ["OD-10", "OD-10", "open", "open", "open", "open"]


@pytest.mark.parametrize(
    ("traded", "last_notice", "last"),
    [
        ("2026-03-02", "2026-09-02", "2026-09-04"),
        ("2026-03-31", "2026-09-30", "2026-10-02"),
        ("2026-08-31", "2027-02-26", "2027-03-02"),  # Clamped to 28 February, a Sunday.
        ("2027-08-31", "2028-02-29", "2028-03-02"),
        ("2026-03-23", "2026-09-18", "2026-09-25"),  # Back over three holidays and a weekend, and forward again.
        ("2026-07-02", "2026-12-30", "2027-01-05"),
    ],
)
def test_a_standardized_positions_last_date_is_six_months_on_and_two_business_days_more(traded, last_notice, last):
    """OD-10."""
    venue = ShareVenue(f"{traded}T10:00")
    venue.trade(300, **STANDARDIZED)
    (position,) = venue.call(api.ListStandardizedPositionsRequest(account="a")).positions
    assert (position.last_notice_date, position.last_date) == (last_notice, last)


def test_a_position_rolls_until_its_last_notice_date_and_then_falls_due():
    venue = ShareVenue()
    venue.trade(300, **STANDARDIZED)
    venue.restart()
    venue.advance("2026-09-02T15:59")
    assert positions(venue) == [("2026-03-02", 100)]
    venue.advance("2026-09-02T16:00")
    (notice,) = venue.call(accounts_pb2.ListNoticesRequest(account="a")).notices
    assert (positions(venue), notice.rule, notice.reason[-11:]) == ([], "OD-10", "2026-09-04.")


def test_repayments_take_the_oldest_first_and_a_cancelled_trade_is_undone():
    """OD-10, OD-16."""
    venue = ShareVenue()
    venue.trade(300, 200, **STANDARDIZED)
    venue.trade(300, 700, margin="negotiable")
    venue.advance("2026-03-03T10:00")
    venue.trade(300, 400, **STANDARDIZED)
    venue.trade(300, 300, "sell", repay=True, **STANDARDIZED)
    assert positions(venue) == [("2026-03-03", 300)]
    venue.bust(4)
    assert positions(venue) == [("2026-03-02", 200), ("2026-03-03", 400)]
    venue.bust(3)
    assert positions(venue) == [("2026-03-02", 200)]


def test_notice_repays_a_position_two_business_days_later():
    venue = ShareVenue("2026-05-01T10:00")
    venue.trade(300, 300, **STANDARDIZED)
    request = api.RepayStandardizedPositionRequest(account="a", symbol="ACME", side="SIDE_BUY", quantity="200")
    assert (venue.do(request).repayment_date, positions(venue)) == ("2026-05-08", [("2026-05-01", 100)])
    assert venue.call(request).refusal.rule == "OD-10"


def test_a_days_lending_fee_goes_once_from_standardized_shorts_to_standardized_longs():
    """OD-10."""
    venue = ShareVenue()
    venue.order("sell", 300, 1000, account="b", **STANDARDIZED)
    venue.order("buy", 300, 400, **STANDARDIZED)
    venue.order("buy", 300, 600, margin="negotiable")
    venue.load_day(lending_fee="0.05")
    venue.advance("2026-03-04T10:00")
    balances = [venue.call(accounts_pb2.ListBalancesRequest(account=each)).balances for each in "ab"]
    assert [each.total for held in balances for each in held if each.asset == "JPY"] == ["-299980", "299950"]
    assert venue.balanced()


@pytest.mark.parametrize(
    ("kind", "authority", "fields", "refused"),
    [
        ("daily_publication", "primary_market", {}, []),
        ("raised_margin", "primary_market", {"margin_ratio": "0.5"}, []),
        ("margin_ban", "primary_market", {}, [0, 1, 2, 3, 4, 5]),
        ("margin_ban", "primary_market", {"side": "SIDE_BUY"}, [0, 2]),
        ("margin_ban", "venue", {}, [0, 1, 2, 3]),
        ("standardized_sale_ban", "finance_company", {}, [1]),
    ],
)
def test_a_measure_stops_what_it_bans_until_it_is_lifted(kind, authority, fields, refused):
    venue = ShareVenue()
    venue.do(measure(kind, authority, **fields))
    venue.restart()
    assert six_kinds(venue) == ["OD-11" if each in refused else "open" for each in range(6)]
    assert venue.probe("sell", 300, short_sale=True) == "open"
    venue.do(measure(kind, authority, api.LiftMarginMeasureRequest))
    assert six_kinds(venue) == ["open"] * 6


def test_a_ban_cancels_the_resting_orders_that_it_would_refuse():
    venue = ShareVenue()
    venue.order("buy", 290, id="opening", **STANDARDIZED)
    venue.order("buy", 290, id="repaying", repay=True, **STANDARDIZED)
    venue.do(measure("margin_ban", "venue"))
    assert [venue.state("opening"), venue.state("repaying")] == [("cancelled", "OD-11"), ("open", "")]


def test_a_raised_ratio_is_published_and_cannot_be_under_the_usual_one():
    """OD-11."""
    venue = ShareVenue()
    assert venue.call(measure("raised_margin", "primary_market", margin_ratio="0.29")).HasField("refusal")
    assert venue.call(measure("raised_margin", "finance_company", margin_ratio="0.5")).refusal.rule == "OD-11"
    assert venue.issue().margin_ratio == "0.3"
    venue.do(measure("raised_margin", "primary_market", margin_ratio="0.5", cash_ratio="0.2"))
    assert venue.issue().margin_ratio == "0.5"
    assert "a margin ratio of 50% (20% in cash) in ACME" in venue.announcements[-1].text


def published(venue, **fields):
    totals = venue.call(api.ListOpenInterestRequest(**fields)).totals
    return [(each.date, each.symbol, each.standardized_long, each.negotiable_short) for each in totals]


def test_open_interest_is_published_daily_under_a_measure_and_for_all_on_the_weeks_last_business_day():
    """OD-12. Friday 20 March is a holiday."""
    venue = ShareVenue("2026-03-18T10:00")
    venue.do(measure("daily_publication", "primary_market"))
    first = [{"symbol": "ACME", "standardized_long": "100"}, {"symbol": "TSURU", "negotiable_short": "500"}]
    for member in "ab":
        venue.do(api.ReportOpenInterestRequest(member=member, issues=first))
    venue.advance("2026-03-19T10:00")
    venue.restart()
    second = [{"symbol": "ACME", "standardized_long": "700"}]
    venue.do(api.ReportOpenInterestRequest(member="b", issues=second, complete=True))
    venue.advance("2026-03-23T10:00")
    assert published(venue, date="2026-03-18") == [("2026-03-18", "ACME", "200", "0")]
    assert published(venue, symbol="ACME")[1:] == [("2026-03-19", "ACME", "800", "0")]
    assert published(venue, symbol="TSURU") == [("2026-03-19", "TSURU", "0", "500")]
    assert len(published(venue, date="2026-03-19")) == 5


def test_a_report_with_one_bad_figure_is_refused_whole():
    venue = ShareVenue("2026-03-06T10:00")
    issues = [{"symbol": "ACME", "standardized_long": "100"}, {"symbol": "TSURU", "standardized_long": "-1"}]
    response = venue.call(api.ReportOpenInterestRequest(member="a", issues=issues))
    venue.advance("2026-03-07T10:00")
    assert (response.refusal.rule, response.refused_item) == ("OD-12", 2)
    assert published(venue, symbol="ACME") == [("2026-03-06", "ACME", "0", "0")]
