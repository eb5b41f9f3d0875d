"""MT-22: settlement's core against the stand-in's store, with the test as the custodian client."""

import pytest

from kaisho.custodian.v1 import custodian_pb2
from kaisho.internal.courier_pb2 import GetErrandsRequest, GetErrandsResponse, RecordAnswersRequest
from kaisho.v1 import custody_pb2
from kaisho_custodian.store import CustodyStore
from kaisho_domain import money
from kaisho_domain.events.risk import Entry, Listed
from kaisho_domain.events.settlement import PaymentCleared, PaymentOverdue, ReconciliationBreak
from kaisho_domain.events.transfers import CustodyChanged
from kaisho_domain.instruments import Instrument
from kaisho_settlement.custody.records import Amount, Instruction
from settlement.scripted import Scripted, units


class ScriptedCustody(Scripted):
    """a, b and c keep their assets at the custodian, as A, B and C. d is in the venue's custody."""

    def __init__(self, custodian, **rules):
        super().__init__("cf-mtf", changes={"custody": rules})
        self.custodian = custodian
        self.risk(*(Listed(Instrument(symbol, "any", "inverse", "BTC", "USD", 1, 1)) for symbol in ("X", "Y")))
        self.risk(*(CustodyChanged(member, member.upper()) for member in "abc"))

    def owe(self, account, amount, symbol="X", asset="BTC"):
        legs = [(account, asset, units(amount)), (f"@funding/{symbol}", asset, -units(amount))]
        self.risk(Entry("funding", legs, "MT-10", symbol))

    def pending_work(self):
        return self.ask(GetErrandsRequest(), GetErrandsResponse)

    def instruct(self, refuse=False):
        pending_work = self.pending_work()
        outcomes = self.custodian.instruct(pending_work.venue, pending_work.instructions, refuse)
        self.command(RecordAnswersRequest(outcomes=outcomes))
        return outcomes

    def reconcile(self, edit=lambda transfers: transfers):
        pending_work = self.pending_work()
        transfers = edit(self.custodian.transfers(pending_work.venue, pending_work.reconciled_reference, 500))
        statement = custodian_pb2.ListTransfersResponse(transfers=transfers)
        self.command(
            RecordAnswersRequest(
                acknowledged=pending_work.to_acknowledge, statement=statement, expected=pending_work.to_reconcile
            )
        )

    def latest(self, kind):
        return list({each.number: each for each in self.written(kind)}.values())

    def statuses(self):
        return [each.status for each in self.latest(Instruction)]

    def transfers(self):
        return [(each.form, each.payer, each.payee, money.text(each.amount)) for each in self.latest(Instruction)]


@pytest.fixture
def custodian():
    books = CustodyStore(":memory:")
    yield books
    books.close()


@pytest.fixture
def venue(custodian):
    return ScriptedCustody(custodian)


def held(custodian):
    return {holding.account: holding.balance for holding in custodian.holdings()}


def test_fiat_or_a_member_in_the_venues_custody_is_form_a_and_final_at_once(venue):
    venue.owe("a", -5, asset="USD")
    venue.owe("d", 1)
    assert [(each.status, each.form_a) for each in venue.latest(Amount)] == [("final", -units(5)), ("final", units(1))]
    venue.advance("5m")
    assert venue.transfers() == []


def test_one_windows_amounts_pair_oldest_first_in_each_instrument_and_the_rest_is_form_b(venue):
    for account, amount, symbol in (("c", 1, "Y"), ("b", 2, "X"), ("a", -3, "X"), ("c", 4, "X"), ("a", -7, "Y")):
        venue.owe(account, amount, symbol)
    venue.advance("59s")
    assert venue.transfers() == []
    venue.advance("1s")
    venue.owe("b", -3)
    venue.advance("1m")
    assert venue.transfers() == [
        ("C", "A", "C", "1"),
        ("C", "A", "B", "2"),
        ("C", "A", "C", "1"),
        ("B", "A", "venue", "6"),
        ("B", "venue", "C", "3"),
        ("B", "B", "venue", "3"),
    ]


def test_member_that_owes_itself_needs_no_instruction(venue):
    venue.owe("a", -1)
    venue.owe("a", 1)
    venue.advance("1m")
    assert (venue.transfers(), [each.status for each in venue.latest(Amount)]) == ([], ["final", "final"])


def test_form_c_is_final_on_confirmation_and_form_b_once_the_custodian_is_told(venue, custodian):
    custodian.fund("A", "BTC", "3")
    venue.owe("a", -3)
    venue.owe("b", 2)
    venue.advance("1m")
    venue.instruct()
    assert venue.statuses() == ["final", "confirmed"]
    assert [each.status for each in venue.latest(Amount)] == ["confirmed", "final"]
    venue.reconcile()
    assert [(each.status, each.reconciled) for each in venue.latest(Instruction)] == [("final", True)] * 2
    assert held(custodian) == {"A": "0", "B": "2", "venue": "1"}
    assert venue.ask(custody_pb2.GetCustodyStatusRequest(), custody_pb2.GetCustodyStatusResponse).confirmed == 0


def test_outage_of_any_length_makes_nothing_late(venue):
    venue.owe("a", -1)
    venue.advance("30d")
    assert (venue.statuses(), venue.written(PaymentOverdue)) == (["queued"], [])


def test_repeated_answers_change_nothing_and_a_lost_one_is_found_in_the_statement(venue, custodian):
    custodian.fund("A", "BTC", "9")
    venue.owe("a", -1)
    venue.advance("1m")
    pending_work = venue.pending_work()
    lost = [custodian.instruct(pending_work.venue, pending_work.instructions) for _ in range(2)]
    venue.reconcile()
    venue.reconcile()
    before = len(venue.events)
    venue.command(RecordAnswersRequest(outcomes=lost[0]))
    assert (venue.statuses(), len(venue.events), held(custodian)["A"]) == (["final"], before, "8")


def test_short_payer_is_late_until_it_pays(venue, custodian):
    venue.owe("a", -1)
    venue.advance("1m")
    first = venue.instruct()
    assert (venue.statuses(), list(venue.pending_work().instructions)) == (["late"], [])
    custodian.fund("A", "BTC", "1")
    venue.advance("1m")
    venue.command(RecordAnswersRequest(outcomes=first))
    venue.instruct()
    assert [(each.account, each.failed) for each in venue.written(PaymentOverdue)] == [("a", False)]
    assert (venue.statuses(), venue.written(PaymentCleared)) == (["confirmed"], [PaymentCleared(1, "a")])


@pytest.mark.parametrize("remedy", ["retry", "resolve"])
def test_payer_still_short_at_the_deadline_fails_and_no_stray_copy_can_apply_it(venue, custodian, remedy):
    venue.owe("a", -1)
    venue.advance("1m")
    venue.instruct()
    early = venue.command(custody_pb2.ResolveCustodyInstructionRequest(number=1, reason="By wire"))
    assert custody_pb2.ResolveCustodyInstructionResponse.FromString(early).refusal.rule == "MT-22"
    venue.advance("1h")
    stray = venue.pending_work()
    venue.instruct()
    assert (venue.statuses(), [each.failed for each in venue.written(PaymentOverdue)]) == (["failed"], [False, True])
    custodian.fund("A", "BTC", "1")
    assert not custodian.instruct(stray.venue, stray.instructions).confirmations
    if remedy == "retry":
        venue.command(custody_pb2.RetryCustodyInstructionRequest(number=1))
        venue.instruct()
    else:
        venue.command(custody_pb2.ResolveCustodyInstructionRequest(number=1, reason="By wire"))
    assert (venue.statuses(), held(custodian)["A"]) == (
        (["confirmed"], "0") if remedy == "retry" else (["resolved"], "1")
    )
    assert venue.written(PaymentCleared) == [PaymentCleared(1, "a")]


def test_refusal_that_is_not_the_members_fault_is_not_held_against_it(venue):
    venue.owe("a", -1)
    venue.owe("b", 1, "Y")
    venue.advance("1m")
    venue.instruct(refuse=True)
    assert (venue.statuses(), venue.written(PaymentOverdue)) == (["late", "late"], [])


def _changed(transfer, reference=1, **fields):
    other = custodian_pb2.Transfer(reference=reference, instruction=transfer.instruction)
    other.instruction.MergeFrom(custodian_pb2.Instruction(**fields))
    return other


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda transfers: [], "does not list its transfer"),
        (lambda transfers: [_changed(transfers[0], amount="1.1")], "is not instruction 1"),
        (lambda transfers: [_changed(transfers[0], payee="B")], "is not instruction 1"),
        (lambda transfers: [*transfers, _changed(transfers[0], 2)], "was already finished"),
        (lambda transfers: [*transfers, _changed(transfers[0], 2, number=9)], "was never given"),
    ],
)
def test_custodians_books_that_differ_from_ours_break_the_audit(venue, custodian, edit, words):
    custodian.fund("A", "BTC", "1")
    venue.owe("a", -1)
    venue.advance("1m")
    venue.instruct()
    venue.reconcile(edit)
    (found,) = venue.written(ReconciliationBreak)
    assert (found.rule, words in found.reason, found.reason in venue.audit().breaks) == ("MT-22", True, True)


def test_full_queue_sums_new_amounts_and_loses_none(custodian):
    venue = ScriptedCustody(custodian, max_queued=1)
    custodian.fund("A", "BTC", "10")
    for _ in range(5):
        venue.owe("a", -2)
        venue.advance("1m")
    assert (len(venue.transfers()), len(venue.latest(Amount))) == (1, 2)
    venue.instruct()
    venue.reconcile()
    venue.advance("1m")
    venue.instruct()
    assert held(custodian) == {"A": "0", "venue": "10"}
