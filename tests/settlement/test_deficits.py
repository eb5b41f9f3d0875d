"""BF-10's spot account, and meeting a deficit under BF-10 and FX-15."""

import pytest

from settlement.driver import Driver


@pytest.fixture
def cfd():
    driver = Driver("bitflyer-cfd", "BTC-CFD/JPY", "2026-03-02T10:00:00+09:00")
    driver.play("""
    - price: {asset: BTC, value: 10000000}
    - account: {id: m, deposit: {JPY: 5000000000}}
    - account: {id: a}
    """)
    return driver


def move(name, driver, amount, asset="JPY"):
    return driver.refused(name, account="a", asset=asset, amount=amount)


def run_up_deficit(driver):
    """a makes 400,000 yen and withdraws 300,000 of it. That trade is cancelled, and a is sold out at cost."""
    driver.play("""
    - deposit: {account: a, asset: JPY, amount: 5000000}
    - order: {id: m1, account: m, side: sell, qty: 1, price: 10000000}
    - order: {id: a1, account: a, side: buy, qty: 1, price: 10000000}
    - order: {id: m2, account: m, side: buy, qty: 1, price: 10400000}
    - order: {id: a2, account: a, side: sell, qty: 1, price: 10400000}
    - withdraw: {account: a, asset: JPY, amount: 5300000}
    - bust: {order: a2}
    - order: {id: m3, account: m, side: buy, qty: 1, price: 10000000}
    - advance: 2s
    - portfolio: a
      expect: {balances: {JPY: -300000}, positions: {BTC-CFD/JPY: 0}}
    """)


def test_margin_comes_from_the_spot_account_and_only_what_is_free_goes_back(cfd):
    assert [move("DepositToSpot", cfd, "6000000"), move("DepositToSpot", cfd, "1", "ETH")] == ["", ""]
    assert [move("MoveMarginIn", cfd, "6000001"), move("MoveMarginIn", cfd, "1", "ETH")] == ["BF-10", "BF-10"]
    cfd.play("""
    - order: {id: m1, account: m, side: sell, qty: 1, price: 10000000}
    - order: {id: a1, account: a, side: buy, qty: 1, price: 10000000}
      expect: {status: rejected, rule: BF-9}
    """)
    assert move("MoveMarginIn", cfd, "6000000") == ""
    cfd.play("[{order: {id: a2, account: a, side: buy, qty: 1, price: 10000000}, expect: {status: filled}}]")
    assert [move(name, cfd, amount) for name, amount in (("RequestWithdrawal", "1"), ("MoveMarginOut", "1000001"))] == [
        "BF-10"
    ] * 2
    assert move("MoveMarginOut", cfd, "1000000") == ""
    held = cfd.request("JPY", "400000")
    yen = cfd.do("ListSpotBalances", account="a").balances[1]
    assert (yen.total, yen.held, yen.withdrawable) == ("1000000", "400000", "600000")
    cfd.pay(held)
    assert cfd.do("ListLedgerLines", account="a", spot=True, newest_first=True).lines[0].balance == "600000"
    cfd.audit()


def test_nothing_moves_during_maintenance(cfd):
    """BF-3."""
    move("DepositToSpot", cfd, "10")
    cfd.play("- advance: 2026-03-03T04:00:00+09:00")
    assert {move(name, cfd, "1") for name in ("MoveMarginIn", "MoveMarginOut", "RequestWithdrawal")} == {"BF-3"}


def test_deficit_is_swept_from_the_spot_account_and_returns_only_the_withdrawals_it_needs(cfd):
    move("DepositToSpot", cfd, "1000000")
    move("DepositToSpot", cfd, "0.01", "BTC")
    cfd.request("JPY", "500000")
    cfd.request("JPY", "400000")
    assert cfd.refused("CoverDeficit", account="a") == "BF-10"
    run_up_deficit(cfd)
    cfd.ok("ApproveWithdrawal", withdrawal_id=1)
    assert cfd.refused("PayWithdrawal", withdrawal_id=1) == move("RequestWithdrawal", cfd, "1") == "BF-10"
    first = cfd.ok("CoverDeficit", account="a")
    assert (first.swept, first.conversions[0].proceeds, first.deficit) == ("100000", "95000", "105000")
    cfd.restart()
    second = cfd.ok("CoverDeficit", account="a", return_withdrawals=True)
    assert (second.swept, second.deficit, second.returned_withdrawal_ids) == ("105000", "0", [2])
    cfd.ok("PayWithdrawal", withdrawal_id=1)
    assert (cfd.ledger("a"), cfd.ledger("@spot/a")) == ({}, {"JPY": "295000"})
    assert ("deficit_covered", "BF-10") in cfd.notices()
    cfd.audit()


def test_operator_sells_just_enough_crypto_to_meet_a_deficit():
    ftx = Driver("ftx-japan", "BTC/USD")
    ftx.play("""
    - price: {asset: BTC, value: 10000}
    - advance: 5s
    - account: {id: m, deposit: {USD: 10000000}}
    - account: {id: a, deposit: {BTC: 1}}
    - order: {id: m1, account: m, side: buy, qty: 10, price: 10000}
    - order: {id: a1, account: a, side: sell, qty: 0.1, price: 10000}
    - withdraw: {account: a, asset: USD, amount: 1000}
    - bust: {order: a1}
    - withdraw: {account: a, asset: BTC, amount: 0.1}
      expect: {status: rejected, rule: FX-15}
    """)
    assert ftx.refused("CoverDeficit", account="a", assets=["ETH"]) == "FX-15"
    assert ftx.ok("CoverDeficit", account="a").deficit == "0"
    assert ftx.ledger("a") == {"BTC": "0.9"}
    ftx.play("- withdraw: {account: a, asset: BTC, amount: 0.1}")
    ftx.audit()


def test_nothing_is_sold_at_a_discount_of_everything():
    driver = Driver("bitflyer-cfd", "BTC-CFD/JPY", "2026-03-02T10:00:00+09:00", deficit_cover={"discount": "100%"})
    driver.play("""
    - price: {asset: BTC, value: 10000000}
    - account: {id: m, deposit: {JPY: 5000000000}}
    - account: {id: a}
    """)
    run_up_deficit(driver)
    assert move("DepositToSpot", driver, "1", "BTC") == ""
    assert driver.refused("CoverDeficit", account="a") == "BF-10"
