"""The rules that other services carry out, seen through the whole venue: OD-1, OD-2 and OD-13 to OD-17."""

from equities.share_venue import ShareVenue, instant
from kaisho.v1 import accounts_pb2, clearing_pb2, market_data_pb2, operator_pb2


def obligations(venue, account):
    found = venue.call(clearing_pb2.ListObligationsRequest(account=account)).obligations
    return [(each.date, each.cash, dict(each.shares)) for each in found]


def test_orders_are_taken_from_the_open_and_expire_at_the_close_on_business_days():
    venue = ShareVenue("2026-12-30T08:19:59.999")
    assert venue.order("buy", 300) == "OD-2"
    venue.advance("2026-12-30T08:20")
    venue.order("buy", 300, id="day")
    venue.advance("2026-12-30T15:59:59.999")
    assert venue.state("day") == ("open", "")
    venue.advance("2026-12-30T16:00")
    assert (venue.state("day"), venue.order("buy", 300)) == (("expired", "OD-2"), "OD-2")
    venue.advance("2026-12-31T10:00")
    assert venue.order("buy", 300) == "OD-1"


def test_trades_net_to_the_clearing_participant_on_the_third_business_day():
    """OD-13."""
    venue = ShareVenue("2026-12-29T10:00")
    venue.do(accounts_pb2.OpenAccountRequest(account="client", clearing_member="a"))
    venue.trade(300, 500)
    venue.trade(310, 200, "sell", account="client")
    assert obligations(venue, "a") == [("2027-01-04", "-88000", {"ACME": "300"})]
    assert venue.balanced()


def test_each_days_fee_is_rounded_to_the_yen_and_the_month_is_invoiced_with_expenses():
    """OD-14: 75,000 yen pays 1.5, so two such days pay 4, not 3."""
    venue = ShareVenue("2026-03-30T10:00")
    venue.trade(250, 300)
    venue.advance("2026-03-31T10:00")
    venue.trade(250, 300)
    venue.do(clearing_pb2.AddExpenseRequest(member="a", amount="500", description="Line rental"))
    venue.advance("2026-04-01T10:00")
    (invoice,) = venue.call(clearing_pb2.ListInvoicesRequest(member="a")).invoices
    assert (invoice.month, invoice.issued, invoice.fees, invoice.total) == ("2026-03", True, "4", "504")


def test_a_halt_cancels_the_issues_orders_and_the_trades_just_before_it_can_be_cancelled_together():
    venue = ShareVenue()
    venue.trade(300)
    venue.advance("2026-03-02T10:05")
    for price in (290, 280):
        venue.trade(price)
    venue.order("buy", 250, id="resting")
    venue.do(operator_pb2.HaltRequest(symbol="ACME"))
    assert (venue.state("resting"), venue.order("buy", 300)) == (("cancelled", "OD-15"), "OD-15")
    assert venue.probe("buy", 2850, symbol="TSURU") == "open"
    venue.do(operator_pb2.CancelTradesRequest(symbol="ACME", since_time_ns=instant("2026-03-02T10:05")))
    assert obligations(venue, "a") == [("2026-03-04", "-30000", {"ACME": "100"})]


def test_the_daily_report_leaves_out_a_cancelled_trade():
    """OD-16, OD-17."""
    venue = ShareVenue()
    for price in (300, 380, 310, 290, 305):
        venue.trade(price)
    venue.bust(2)
    venue.advance("2026-03-02T16:00")
    reports = venue.call(market_data_pb2.ListDailyReportsRequest(date="2026-03-02")).reports
    (day,) = [each for each in reports if each.symbol == "ACME"]
    assert [day.open, day.high, day.low, day.close, day.volume, day.value] == [
        "300",
        "310",
        "290",
        "305",
        "400",
        "120500",
    ]
