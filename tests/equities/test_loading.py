"""Loading issues and days over the API, and the rulebook's checks on the share tables."""

import pytest

from equities.share_venue import ShareVenue
from kaisho.v1 import equities_pb2 as api
from kaisho.v1 import operator_pb2
from kaisho_bench import listing
from kaisho_domain.refusals import Malformed
from kaisho_rulebook.loading import load


def everything(venue):
    return list(venue.call(api.ListIssuesRequest()).issues)


def test_the_presets_own_issues_trade_at_once():
    venue = ShareVenue()
    outcomes = {each.symbol: venue.probe("buy", each.base_price, symbol=each.symbol) for each in everything(venue)}
    assert outcomes == dict.fromkeys(["ACME", "FUKURO", "KAMOME", "SUZUME", "TSURU"], "open")


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"symbol": "NEW"}, "given twice"),
        ({"symbol": ""}, "1 to 64 characters"),
        ({"symbol": "JPY"}, "the venue's currency"),
        ({"symbol": "X", "base_price": "0"}, "more than 0"),
        ({"symbol": "X", "unit": "0.5"}, "whole number of shares"),
        ({"symbol": "X", "listed_shares": "-1"}, "cannot be negative"),
        ({"symbol": "X", "tick_group": "nikkei"}, "not one of topix100, mid400, other"),
    ],
)
def test_one_bad_issue_is_named_and_nothing_is_loaded(bad, cause):
    venue = ShareVenue()
    before = everything(venue)
    response = venue.call(api.LoadIssuesRequest(issues=[{"symbol": "NEW"}, {"symbol": "ACME", "unit": "1"}, bad]))
    assert (response.refused_item, everything(venue)) == (3, before)
    assert cause in response.refusal.reason


def test_defaults_are_for_new_issues_and_a_listed_one_keeps_what_is_left_out():
    venue = ShareVenue()
    before = venue.issue()
    request = api.LoadIssuesRequest(issues=[{"symbol": "ACME"}, {"symbol": "NEW"}], default_unit="1000")
    response = venue.do(request)
    assert (response.added, response.changed, response.without_base_price) == (1, 0, 1)
    assert (venue.issue(), venue.issue("NEW").trading_unit) == (before, "1000")


@pytest.mark.parametrize("wrong", [{"date": "2026-03-03"}, {"date": "Monday"}, {"issues": [{"symbol": "NONE"}]}])
def test_a_day_for_another_date_or_an_unknown_issue_changes_nothing(wrong):
    venue = ShareVenue()
    request = api.LoadDayRequest(issues=[{"symbol": "ACME", "base_price": "400"}])
    request.MergeFrom(api.LoadDayRequest(**wrong))
    assert (venue.call(request).HasField("refusal"), venue.issue().base_price) == (True, "300")


def test_a_removed_issue_is_gone_and_its_symbol_is_not_used_again():
    venue = ShareVenue()
    venue.do(operator_pb2.RemoveInstrumentRequest(symbol="ACME"))
    assert "ACME" not in [each.symbol for each in everything(venue)]
    assert venue.call(api.LoadIssuesRequest(issues=[{"symbol": "ACME"}])).refused_item == 1


def test_an_instrument_added_by_hand_cannot_slip_past_the_share_rules():
    venue = ShareVenue()
    venue.do(operator_pb2.AddInstrumentRequest(symbol="NEW", base="NEW", tick="1", lot="1"))
    assert venue.probe("buy", 300, symbol="NEW") == "OD-3"
    venue.list("NEW", base_price=300)
    assert venue.probe("buy", "300.1", symbol="NEW") == "open"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"shares": False}, r"needs \[shares\]"),
        ({"margin_kinds": {"calendar": "lunar"}}, "unknown calendar 'lunar'"),
        ({"tick_table": {"above": [[0, 1, 1]]}}, "a price and 3 ticks"),
        ({"daily_limits": {"widths": [[0, 30], [200, 50], [100, 80]]}}, "begin at 0 and rise"),
        ({"margin_hours": {"periods": [["09:00", "13:00"], ["12:30", "15:30"]]}}, "start after the one before"),
    ],
)
def test_share_tables_that_contradict_each_other_are_refused(changes, cause):
    with pytest.raises(Malformed, match=cause):
        load("odx-pts", changes=changes)


def test_the_listing_benchmarks_orders_are_all_accepted():
    assert listing.measure(issues=3, orders=100, rounds=1)["batched_listed_ratio"] > 0
