"""OD-13 netting and OD-14 invoices."""

import pytest

from kaisho.v1 import clearing_pb2
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import AccountOpened, Booked, Listed
from kaisho_domain.events.settlement import InvoiceIssued
from kaisho_domain.instruments import Instrument
from kaisho_rulebook.loading import load
from settlement.scripted import Scripted, units


class ScriptedClearing(Scripted):
    """a and b are clearing participants, and c clears through a. It starts on the Friday before Golden Week."""

    def __init__(self, start="2026-05-01T10:00:00+09:00", **changes):
        super().__init__("odx-pts", start, changes, accounts="ab")
        self.risk(AccountOpened("c", "c", "c", "JPY", "a"))
        self.risk(*(Listed(Instrument(symbol, "shares", "spot", symbol, "JPY", 1, 1)) for symbol in ("X", "Y")))
        self.made = []

    def trade(self, buyer, seller, quantity, price, symbol="X"):
        number = len(self.made) + 1
        traded = Traded(symbol, number, "continuous", units(price), units(quantity), 1, 1, 2, buyer, seller)
        self.made.append((traded, self.now_ns))
        self.matching(traded)
        self.risk(Booked(symbol, number))

    def cancel(self, number):
        traded, time_ns = self.made[number - 1]
        self.matching(TradeCancelled(traded, time_ns, 0, "OD-16", ""))
        self.risk(Booked(traded.symbol, number, reversal=True))

    def due(self, account, **fields):
        request = clearing_pb2.ListObligationsRequest(account=account, **fields)
        found = self.ask(request, clearing_pb2.ListObligationsResponse).obligations
        return [(each.date, each.cash, dict(each.shares)) for each in found]

    def invoices(self, member):
        found = self.ask(clearing_pb2.ListInvoicesRequest(member=member), clearing_pb2.ListInvoicesResponse).invoices
        return [(each.month, each.issued, each.fees, each.expenses, each.corrections, each.total) for each in found]

    def expense(self, member, amount, description="Stamp duty"):
        request = clearing_pb2.AddExpenseRequest(member=member, amount=amount, description=description)
        return clearing_pb2.AddExpenseResponse.FromString(self.command(request)).refusal.rule


def test_firm_that_is_no_participant_is_netted_into_the_one_it_names_and_zeros_are_left_out():
    venue = ScriptedClearing()
    venue.trade("a", "b", 100, 300)
    venue.trade("b", "c", 100, 310)
    venue.trade("c", "b", 200, 5, "Y")
    venue.trade("a", "c", 700, 1)
    assert venue.due("a") == [("2026-05-08", "0", {"Y": "200"})]
    assert venue.due("b") == [("2026-05-08", "0", {"Y": "-200"})]
    assert venue.due("c") == []


def test_each_trade_date_settles_on_its_own_third_business_day_and_then_leaves_the_list():
    venue = ScriptedClearing()
    venue.trade("a", "b", 100, 300)
    venue.advance("6d")
    venue.trade("a", "b", 100, 301)
    venue.advance("37h59m59s")
    both = [("2026-05-08", "-30000", {"X": "100"}), ("2026-05-11", "-30100", {"X": "100"})]
    assert venue.due("a") == both
    venue.advance("1s")
    assert (venue.due("a"), venue.due("a", include_settled=True)) == (both[1:], both)


def test_cancelled_trade_leaves_its_date_or_once_settled_comes_back_on_the_next():
    venue = ScriptedClearing()
    venue.trade("a", "b", 100, 300)
    venue.trade("a", "b", 200, 300)
    venue.cancel(1)
    assert venue.due("a") == [("2026-05-08", "-60000", {"X": "200"})]
    venue.advance("10d")
    venue.cancel(2)
    assert venue.due("a") == [("2026-05-13", "60000", {"X": "-200"})]


@pytest.mark.parametrize(("value", "fee"), [(24_999, "0"), (25_000, "1"), (125_000, "3")])
def test_days_fee_is_rounded_to_the_yen_half_up(value, fee):
    venue = ScriptedClearing()
    venue.trade("c", "b", 1, value)
    assert venue.invoices("c") == [("2026-05", False, fee, "0", "0", fee)]
    assert venue.invoices("a") == []


def test_fees_round_by_the_day_and_are_invoiced_with_expenses_at_the_months_end():
    venue = ScriptedClearing("2026-06-29T10:00:00+09:00")
    for _ in range(2):
        venue.trade("a", "b", 1, 15_000)
    venue.advance("1d")
    venue.trade("b", "a", 1, 30_000)
    assert [venue.expense("a", "500"), venue.expense("a", "0.5"), venue.expense("z", "1")] == ["", "OD-14", "C-3"]
    venue.advance("14h")
    assert venue.invoices("a") == [("2026-06", True, "2", "500", "0", "502")]
    assert InvoiceIssued("a", "2026-06", "OD-14", units(2), units(500), 0) in venue.written(InvoiceIssued)
    request = clearing_pb2.ListInvoiceLinesRequest(member="a", page_size=2)
    first = venue.ask(request, clearing_pb2.ListInvoiceLinesResponse)
    request.page_token = first.next_page_token
    lines = [*first.lines, *venue.ask(request, clearing_pb2.ListInvoiceLinesResponse).lines]
    assert [(line.date, line.kind, line.amount) for line in lines] == [
        ("2026-06-29", "fee", "1"),
        ("2026-06-30", "expense", "500"),
        ("2026-06-30", "fee", "1"),
    ]


def test_trade_cancelled_after_its_invoice_is_credited_on_the_next():
    venue = ScriptedClearing()
    for _ in range(3):
        venue.trade("a", "b", 100, 10_000)
    venue.cancel(1)
    venue.advance("31d")
    venue.cancel(2)
    assert venue.invoices("a") == [("2026-05", True, "40", "0", "0", "40"), ("2026-06", False, "0", "0", "-20", "-20")]


def test_waived_fees_make_no_invoice():
    venue = ScriptedClearing(waive_fees=True)
    venue.trade("a", "b", 100, 10_000)
    assert venue.invoices("a") == []


def test_netting_on_an_unknown_calendar_is_refused():
    with pytest.raises(ValueError, match=r"netting\.calendar"):
        load("odx-pts", changes={"netting": {"calendar": "lunar"}})


def test_rounding_to_nothing_keeps_every_decimal():
    venue = ScriptedClearing(invoicing={"round_to": 0})
    venue.trade("c", "b", 1, 15_000)
    assert venue.expense("c", "0.00000001") == ""
    assert venue.invoices("c") == [("2026-05", False, "0.3", "0.00000001", "0", "0.30000001")]
