"""C-2 and C-12: every check passes on sound books, and fails on a planted fault."""

import pytest

from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import Booked, Entry, Listed
from kaisho_domain.events.settlement import ReconciliationBreak
from kaisho_domain.events.transfers import Withdrawal
from kaisho_domain.instruments import Instrument
from settlement.scripted import Scripted, units

# 0.5 at 0.00000003 costs a unit and a half: the buyer pays 2, and the seller gets 1.
BACKWARD_LEGS = [("b", "ABC", units(0.5)), ("a", "ABC", -units(0.5)), ("a", "USD", -2), ("b", "USD", 1)]
GOOD_LEGS = [("a", "ABC", units(0.5)), ("b", "ABC", -units(0.5)), ("a", "USD", -2), ("b", "USD", 1)]
RESIDUE = [("@rounding", "USD", 1)]


@pytest.fixture
def books():
    books = Scripted()
    kinds = {"SPOT": "spot", "LINEAR": "linear", "INVERSE": "inverse", "OPTION": "option"}
    books.risk(*(Listed(Instrument(symbol, "any", kind, "ABC", "USD", 1, 1)) for symbol, kind in kinds.items()))
    return books


def trade(symbol, number, quantity, price, buyer="a", seller="b"):
    return Traded(symbol, number, "continuous", price, quantity, 1, 1, 2, buyer, seller)


def book(books, traded, *entries):
    books.matching(traded)
    made = [Entry(kind, legs, "", traded.symbol, traded.trade_id) for kind, legs in entries]
    books.risk(*made, Booked(traded.symbol, traded.trade_id))


def checks(books):
    return [found.check for found in books.written(ReconciliationBreak)]


def test_correct_spot_trade_and_its_cancellation_balance(books):
    traded = trade("SPOT", 1, units(0.5), 3)
    book(books, traded, ("trade", GOOD_LEGS + RESIDUE))
    assert books.audit(GOOD_LEGS + RESIDUE).balanced
    books.matching(TradeCancelled(traded, books.now_ns, 0, "C-15", ""))
    reversed_legs = [(account, asset, -amount) for account, asset, amount in GOOD_LEGS + RESIDUE]
    books.risk(Entry("reversal", reversed_legs, "C-15", "SPOT", 1), Booked("SPOT", 1, reversal=True))
    assert books.audit().balanced


def test_entry_that_makes_money_breaks_itself_and_its_asset(books):
    legs = [("a", "USD", units(5)), ("@outside", "USD", -units(4))]
    books.risk(Entry("deposit", legs))
    assert books.audit(legs).breaks == ["Entry 1 (deposit) sums to 1 USD, not 0.", "The ledger's USD sums to 1, not 0."]
    assert checks(books) == ["entry", "asset"]


def test_balance_that_risk_changed_without_an_entry_breaks_until_they_agree(books):
    assert books.audit([("a", "USD", units(5))]).breaks == ["a has 0 USD in the ledger and 5 in risk."]
    assert books.audit().balanced


@pytest.mark.parametrize(
    "legs",
    [
        pytest.param(BACKWARD_LEGS + RESIDUE, id="asset to the seller"),
        pytest.param([*GOOD_LEGS[:2], ("a", "USD", -1), ("b", "USD", 1)], id="buyer rounded down"),
        pytest.param([*GOOD_LEGS[:2], ("a", "USD", -2), ("b", "USD", 2)], id="seller rounded up"),
        pytest.param([*GOOD_LEGS, ("@fees", "USD", 1)], id="residue elsewhere"),
        pytest.param([], id="nothing moved"),
    ],
)
def test_balanced_entry_that_is_not_the_trade_breaks_every_later_audit(books, legs):
    book(books, trade("SPOT", 1, units(0.5), 3), ("trade", legs))
    assert not books.audit(legs).balanced
    assert not books.audit(legs).balanced
    assert checks(books) == ["trade"]


@pytest.mark.parametrize(("premium", "found"), [(20, []), (21, ["trade"])])
def test_option_premium_must_be_price_times_quantity(books, premium, found):
    legs = [("a", "USD", -units(premium)), ("b", "USD", units(premium))]
    book(books, trade("OPTION", 1, units(2), units(10)), ("trade", legs))
    books.audit(legs, [("a", "OPTION", units(2)), ("b", "OPTION", -units(2))])
    assert checks(books) == found


def test_trade_skipped_booked_twice_or_entered_without_booking_breaks(books):
    books.matching(trade("LINEAR", 1, 1, 1))
    book(books, trade("LINEAR", 2, 1, 1))
    books.risk(Booked("LINEAR", 2))
    books.risk(Entry("trade", GOOD_LEGS + RESIDUE, "", "SPOT", 7))
    assert [found.reason for found in books.written(ReconciliationBreak)] == [
        "Risk skipped trade 1 of LINEAR.",
        "Risk booked trade 2 of LINEAR twice, or matching never made it.",
        "Risk made entries for trade 7 of SPOT without booking it.",
    ]


def test_fee_on_a_bystander_breaks(books):
    book(books, trade("LINEAR", 1, 1, 1), ("fee", [("c", "USD", -1), ("@fees", "USD", 1)]))
    assert checks(books) == ["trade"]


def test_trade_that_risk_has_yet_to_book_is_no_break(books):
    books.matching(trade("LINEAR", 1, units(1), units(100)))
    assert books.audit().balanced


def test_positions_that_differ_from_the_trades_or_do_not_net_break(books):
    book(books, trade("LINEAR", 1, units(1), units(100)))
    assert books.audit([], [("a", "LINEAR", units(1)), ("b", "LINEAR", -units(1))]).balanced
    assert books.audit([], [("a", "LINEAR", units(2)), ("b", "LINEAR", -units(1))]).breaks == [
        "Risk's positions in LINEAR net to 1, not 0.",
        "a holds 1 of LINEAR by the trades and 2 in risk.",
    ]


@pytest.mark.parametrize(
    ("symbol", "asset", "gain", "loss", "found"),
    [
        ("LINEAR", "USD", 2500, 2500, []),
        ("INVERSE", "ABC", 0.2, 0.2, []),
        ("LINEAR", "USD", 2501, 2501, ["gain", "gain"]),
        ("INVERSE", "ABC", 0.25, 0.25, ["gain", "gain"]),
        ("LINEAR", "USD", 2500, "2500.00000001", ["clearing"]),
    ],
)
def test_flat_positions_must_have_realised_what_their_trades_come_to(books, symbol, asset, gain, loss, found):
    clearing = f"@clearing/{symbol}"
    won = [("a", asset, units(gain)), (clearing, asset, -units(gain))]
    lost = [("b", asset, -units(loss)), (clearing, asset, units(loss))]
    book(books, trade(symbol, 1, units(100), units(100)))
    book(books, trade(symbol, 2, units(100), units(125), "b", "a"), ("close", won), ("close", lost))
    books.audit(won + lost)
    assert checks(books) == found


def test_gain_for_an_account_that_never_traded_breaks(books):
    book(books, trade("LINEAR", 1, 1, 1))
    legs = [("c", "USD", 9), ("@clearing/LINEAR", "USD", -9)]
    books.risk(Entry("daily_settlement", legs, "", "LINEAR"))
    books.audit(legs, [("a", "LINEAR", 1), ("b", "LINEAR", -1)])
    assert checks(books) == ["gain"]


def test_flood_of_breaks_is_logged_in_full_and_answered_in_brief(books):
    answer = books.audit([(f"ghost{number}", "USD", 1) for number in range(150)])
    assert (len(checks(books)), len(answer.breaks)) == (150, 101)
    assert "50 more" in answer.breaks[-1]


@pytest.mark.parametrize(("residue", "found"), [(2, []), (1000, ["funding"])])
def test_funding_swept_away_as_rounding_must_be_small(residue, found):
    books = Scripted("ftx-japan")
    books.risk(Listed(Instrument("P", "perpetual", "linear", "ABC", "USD", 1, 1)))
    book(books, trade("P", 1, 1, 1))
    books.risk(Entry("funding", [("a", "USD", -residue), ("@funding/P", "USD", residue)], "", "P"))
    sweep = [("@funding/P", "USD", -residue), ("@rounding", "USD", residue)]
    book(books, trade("P", 2, 1, 1, "b", "a"), ("rounding", sweep))
    assert checks(books) == found


@pytest.mark.parametrize(("paid", "found"), [(5, []), (4, ["withdrawal"])])
def test_money_paid_out_must_be_what_the_withdrawal_says(books, paid, found):
    entry = Entry("withdrawal", [("a", "USD", -5), ("@outside", "USD", 5)])
    books.risk(entry, Withdrawal("a", "USD", paid, "C-4", "USD", paid, status="paid"))
    assert checks(books) == found
