"""MT-22: what risk does to a member that is short at the custodian."""

from contextlib import closing

import pytest

from kaisho.internal.courier_pb2 import GetErrandsRequest, GetErrandsResponse, RecordAnswersRequest
from kaisho_custodian.store import CustodyStore
from settlement.driver import Driver

OPENING = "order: {id: %s, account: a, side: buy, qty: 10, price: 7900}"


@pytest.fixture
def custodian():
    with closing(CustodyStore(":memory:")) as books:
        yield books


def owing(**rules):
    """a, whose assets are outside, has closed half of a position at a loss, and has an order open to add to it."""
    driver = Driver("cf-mtf", "PI_XBTUSD", custody=rules)
    driver.play("""
    - price: {asset: BTC, value: 8000}
    - account: {id: m, deposit: {BTC: 100}, margin_currency: BTC}
    - account: {id: a, deposit: {BTC: 1}, margin_currency: BTC}
    """)
    driver.ok("SetCustody", member="a", custodian_account="A")
    driver.play(f"""
    - order: {{id: m1, account: m, side: sell, qty: 1000, price: 8000}}
    - order: {{id: a1, account: a, side: buy, qty: 1000, price: 8000}}
    - order: {{id: m2, account: m, side: buy, qty: 1000, price: 7950}}
    - order: {{id: a2, account: a, side: sell, qty: 500, price: 7950}}
    - {OPENING % "a3"}
    - advance: 1m
    """)
    return driver


def carry(driver, custodian):
    venue, settlement = driver.venue, driver.venue.machines["settlement"]
    pending_work = GetErrandsResponse.FromString(settlement.ask(venue.envelope(GetErrandsRequest())).payload)
    outcomes = custodian.instruct(pending_work.venue, pending_work.instructions)
    settlement.submit(venue.envelope(RecordAnswersRequest(outcomes=outcomes)))
    venue.settle()


def test_late_member_may_only_close_until_it_has_paid(custodian):
    driver = owing()
    carry(driver, custodian)
    driver.restart()
    driver.play(f"""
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
    carry(driver, custodian)
    driver.play(f"- {OPENING % 'a6'}")
    assert [kind for kind, _ in driver.notices()] == ["settlement_late", "orders_cancelled", "settlement_cleared"]
    (amount,) = driver.do("ListSettlementAmounts", account="a").amounts
    assert (amount.kind, amount.amount, amount.form_b) == ("close", "-0.00039309", "-0.00039309")
    driver.audit()


def test_failure_closes_the_account_out_where_the_rulebook_says_so(custodian):
    driver = owing(restrict_when="failed", close_out_on_failure=True, deadline="5m")
    carry(driver, custodian)
    driver.play(f"[{{{OPENING % 'a4'}}}, {{advance: 5m}}]")
    carry(driver, custodian)
    driver.play(f"""
    - portfolio: a
      expect: {{positions: {{PI_XBTUSD: 0}}}}
    - {OPENING % "a5"}
      expect: {{status: rejected, rule: MT-22}}
    """)
    assert ("settlement_failed", "MT-22") in driver.notices()
    driver.audit()


def test_custodian_account_is_one_members_alone():
    driver = owing()
    assert [driver.refused("SetCustody", member="m", custodian_account=name) for name in ("A", "venue")] == [
        "MT-22"
    ] * 2
    assert driver.refused("SetCustody", member="nobody", custodian_account="N") == "C-3"
