"""MT-22: what risk does to a member that is short at the custodian."""

from contextlib import closing

import pytest

from kaisho.internal.courier_pb2 import GetErrandsRequest, GetErrandsResponse, RecordAnswersRequest
from kaisho_custodian.books import Books
from settlement.teller import Teller

OPENING = "order: {id: %s, account: a, side: buy, qty: 10, price: 7900}"


@pytest.fixture
def custodian():
    with closing(Books(":memory:")) as books:
        yield books


def owing(**rules):
    """a, whose assets are outside, has closed half of a position at a loss, and has an order open to add to it."""
    teller = Teller("cf-mtf", "PI_XBTUSD", custody=rules)
    teller.play("""
    - price: {asset: BTC, value: 8000}
    - account: {id: m, deposit: {BTC: 100}, margin_currency: BTC}
    - account: {id: a, deposit: {BTC: 1}, margin_currency: BTC}
    """)
    teller.ok("SetCustody", member="a", custodian_account="A")
    teller.play(f"""
    - order: {{id: m1, account: m, side: sell, qty: 1000, price: 8000}}
    - order: {{id: a1, account: a, side: buy, qty: 1000, price: 8000}}
    - order: {{id: m2, account: m, side: buy, qty: 1000, price: 7950}}
    - order: {{id: a2, account: a, side: sell, qty: 500, price: 7950}}
    - {OPENING % "a3"}
    - advance: 1m
    """)
    return teller


def carry(teller, custodian):
    venue, settlement = teller.venue, teller.venue.machines["settlement"]
    errands = GetErrandsResponse.FromString(settlement.ask(venue.envelope(GetErrandsRequest())).payload)
    outcomes = custodian.instruct(errands.venue, errands.instructions)
    settlement.submit(venue.envelope(RecordAnswersRequest(outcomes=outcomes)))
    venue.settle()


def test_late_member_may_only_close_until_it_has_paid(custodian):
    teller = owing()
    carry(teller, custodian)
    teller.restart()
    teller.play(f"""
    - get_order: a3
      expect: {{status: cancelled, rule: MT-22}}
    - {OPENING % "a4"}
      expect: {{status: rejected, rule: MT-22}}
    - withdraw: {{account: a, asset: BTC, amount: 0.1}}
      expect: {{status: rejected, rule: MT-22}}
    - order: {{id: a5, account: a, side: sell, qty: 10, price: 8100}}
    - advance: 1m
    """)
    custodian.fund("A", "BTC", "1")
    carry(teller, custodian)
    teller.play(f"- {OPENING % 'a6'}")
    assert [kind for kind, _ in teller.notices()] == ["settlement_late", "orders_cancelled", "settlement_cleared"]
    (amount,) = teller.do("ListSettlementAmounts", account="a").amounts
    assert (amount.kind, amount.amount, amount.form_b) == ("close", "-0.00039309", "-0.00039309")
    teller.audit()


def test_failure_closes_the_account_out_where_the_rulebook_says_so(custodian):
    teller = owing(restrict_when="failed", close_out_on_failure=True, deadline="5m")
    carry(teller, custodian)
    teller.play(f"[{{{OPENING % 'a4'}}}, {{advance: 5m}}]")
    carry(teller, custodian)
    teller.play(f"""
    - portfolio: a
      expect: {{positions: {{PI_XBTUSD: 0}}}}
    - {OPENING % "a5"}
      expect: {{status: rejected, rule: MT-22}}
    """)
    assert ("settlement_failed", "MT-22") in teller.notices()
    teller.audit()


def test_custodian_account_is_one_members_alone():
    teller = owing()
    assert [teller.refused("SetCustody", member="m", custodian_account=name) for name in ("A", "venue")] == [
        "MT-22"
    ] * 2
    assert teller.refused("SetCustody", member="nobody", custodian_account="N") == "C-3"
