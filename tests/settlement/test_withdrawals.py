"""FX-16: the workflow, fees, the fiat gate, the imbalance charge and dust."""

import random
from decimal import Decimal

import pytest

from kaisho.v1 import transfers_pb2
from settlement.driver import Driver


@pytest.fixture
def basic():
    driver = Driver("basic", "ABC/USD")
    driver.play("""
    - list: {base: ABC, quote: USD, tick: 1, lot: 1}
    - account: {id: a, deposit: {USD: 100}}
    - account: {id: b, deposit: {USD: 100}}
    """)
    return driver


@pytest.fixture
def ftx():
    driver = Driver("ftx-japan", "BTC-PERP", "2026-05-01T10:00:00+09:00")
    driver.play("""
    - price: {asset: BTC, value: 10000}
    - advance: 5s
    - account: {id: a, deposit: {USD: 5000, BTC: 1, ETH: 1}}
    - account: {id: m, deposit: {USD: 100000000, BTC: 1000}}
    """)
    return driver


def test_requested_withdrawal_is_held_until_it_is_approved_and_paid(basic):
    held = basic.request("USD", "60", destination="=a bank")
    basic.play("""
    - order: {id: o, account: a, side: buy, qty: 1, price: 41}
      expect: {status: rejected, rule: C-4}
    - portfolio: a
      expect: {balances: {USD: 100}}
    """)
    assert basic.refused("PayWithdrawal", withdrawal_id=1) == "C-4"
    basic.restart()
    assert basic.pay(held).paid_amount == "60"
    assert (
        basic.refused("PayWithdrawal", withdrawal_id=1)
        == basic.refused("ReturnWithdrawal", withdrawal_id=1, reason="x")
        == "C-4"
    )
    (recorded,) = basic.do("ListWithdrawals", account="a").withdrawals
    assert (recorded.status, recorded.destination) == (transfers_pb2.WITHDRAWAL_STATUS_PAID, "=a bank")
    lines = basic.do("ListLedgerLines", account="a").lines
    assert [(line.kind, line.amount, line.balance) for line in lines] == [
        ("deposit", "100", "100"),
        ("withdrawal", "-60", "40"),
    ]
    assert [kind for kind, _ in basic.notices()] == ["withdrawal_held", "withdrawal_approved", "withdrawal_paid"]
    basic.audit()


def test_member_cancels_only_its_own_withdrawal_and_only_before_approval(basic):
    basic.request("USD", "50")
    basic.request("USD", "50")
    basic.ok("ApproveWithdrawal", withdrawal_id=2)
    assert basic.refused("CancelWithdrawal", account="b", withdrawal_id=1) == "C-3"
    assert basic.refused("CancelWithdrawal", account="a", withdrawal_id=2) == "C-4"
    assert [len(basic.do("ListPendingWithdrawals", member).withdrawals) for member in ("", "a", "b")] == [2, 2, 0]
    basic.ok("CancelWithdrawal", account="a", withdrawal_id=1)
    basic.ok("ReturnWithdrawal", withdrawal_id=2, reason="Not the customer's account")
    assert basic.request("USD", "100").withdrawal_id == 3


def test_request_repeated_under_its_id_pays_once(basic):
    basic.pay(basic.request("USD", "10", client_withdrawal_id="w"))
    basic.restart()
    assert basic.request("USD", "10.0", client_withdrawal_id="w").withdrawal_id == 1
    assert basic.refused("RequestWithdrawal", account="a", asset="USD", amount="11", client_withdrawal_id="w") == "C-4"
    assert basic.ledger("a") == {"USD": "90"}


@pytest.mark.parametrize("amount", ["", "0", "-1", "1e2", "0.000000001"])
def test_malformed_amount_is_refused_and_holds_nothing(basic, amount):
    assert basic.refused("RequestWithdrawal", account="a", asset="USD", amount=amount) == "C-3"
    assert basic.request("USD", "100").withdrawal_id == 1


def test_bitcoin_is_free_from_a_hundredth_and_once_a_trading_day_below_it(ftx):
    ftx.ok("SetNetworkFee", asset="BTC", fee="0.0005")
    small = "0.00999999"
    assert [ftx.request("BTC", amount).fee for amount in ("0.01", small, small, "0.01")] == ["0", "0", "0.0005", "0"]
    ftx.ok("CancelWithdrawal", account="a", withdrawal_id=2)
    assert ftx.request("BTC", small).fee == "0"
    ftx.play("- advance: 2026-05-02T08:59:59+09:00")
    assert ftx.ok("QuoteWithdrawal", account="a", asset="BTC", amount=small).withdrawal.fee == "0.0005"
    ftx.play("- advance: 1s")
    assert ftx.request("BTC", small).fee == "0"


def test_fee_is_fixed_at_the_request_and_comes_out_of_an_amount_no_less_than_it(ftx):
    ftx.ok("SetNetworkFee", asset="ETH", fee="0.002")
    assert ftx.refused("SetNetworkFee", asset="XRP", fee="1") == "FX-16"
    ftx.play("[{withdraw: {account: a, asset: ETH, amount: 0.0019}, expect: {status: rejected, rule: FX-16}}]")
    held = ftx.request("ETH", "0.5")
    ftx.ok("SetNetworkFee", asset="ETH", fee="0.1")
    paid = ftx.pay(held)
    assert (paid.paid_amount, paid.due_date) == ("0.498", "2026-05-07")
    assert (ftx.ledger("a")["ETH"], ftx.ledger("@fees")) == ("0.5", {"ETH": "0.002"})
    ftx.audit()


def test_dollars_leave_as_whole_yen_at_the_operators_rate_or_else_the_index(ftx):
    assert ftx.refused("RequestWithdrawal", account="a", asset="USD", amount="10") == "FX-16"
    ftx.play("""
    - withdraw: {account: a, asset: USD, amount: 1}
    - price: {asset: USD/JPY, value: 150.25}
    - advance: 5s
    - withdraw: {account: a, asset: USD, amount: 10}
    """)
    assert (ftx.ledger("@desk"), ftx.ledger("@rounding")) == ({"USD": "10", "JPY": "-1502.5"}, {"JPY": "0.5"})
    ftx.ok("SetConversionRate", asset="USD", rate="149")
    assert ftx.refused("RequestWithdrawal", account="a", asset="USD", amount="0.006") == "FX-16"
    paid = ftx.pay(ftx.request("USD", "100"))
    assert (paid.paid_asset, paid.paid_amount, paid.rate, paid.due_date) == ("JPY", "14900", "149", "2026-05-08")
    assert ftx.ledger("a") == {"USD": "4889", "BTC": "1", "ETH": "1"}
    ftx.audit()


def test_imbalance_charge_starts_after_notice_and_ends_once_the_account_has_traded_as_much(ftx):
    def charge():
        return ftx.ok("QuoteWithdrawal", account="a", asset="BTC", amount="0.1").withdrawal.charge

    assert ftx.refused("SetImbalanceCharge", account="a", rate="0.0011") == "FX-16"
    ftx.ok("SetImbalanceCharge", account="a", rate="0.001")
    ftx.play("- advance: 23h59m59s")
    assert (charge(), ftx.notices()) == ("0", [("imbalance_charge", "FX-16")])
    ftx.play("- advance: 1s")
    assert charge() == "0.0001"
    ftx.play("""
    - order: {id: s, account: m, side: sell, qty: 100, price: 10000}
    - order: {id: b, account: a, side: buy, qty: 0.5, price: 10000}
    """)
    assert charge() == "0"
    ftx.ok("SetImbalanceCharge", account="a", rate="0")
    assert ftx.refused("SetImbalanceCharge", account="a", rate="0.001") == "FX-16"


def test_held_money_is_no_margin_and_is_not_paid_once_the_account_needs_it(ftx):
    """FX-13."""
    held = ftx.request("BTC", "1")
    ftx.play("""
    - order: {id: s, account: m, side: sell, qty: 100, price: 10000}
    - order: {id: b1, account: a, side: buy, qty: 1.0001, price: 10000}
      expect: {status: rejected, rule: FX-13}
    - order: {id: b2, account: a, side: buy, qty: 1, price: 10000}
    - cancel: s
    - price: {asset: BTC, value: 9900}
    - advance: 5s
    """)
    ftx.ok("ApproveWithdrawal", withdrawal_id=held.withdrawal_id)
    assert ftx.refused("PayWithdrawal", withdrawal_id=held.withdrawal_id) == "FX-13"
    ftx.play("- deposit: {account: a, asset: USD, amount: 100}")
    ftx.ok("PayWithdrawal", withdrawal_id=held.withdrawal_id)
    ftx.audit()


def test_dust_is_what_is_under_the_minimum_order_and_worth_at_most_ten_dollars(ftx):
    ftx.play("""
    - price: {asset: ETH, value: 1000}
    - price: {asset: MKR, value: 20000}
    - price: {asset: LTC, value: 2000}
    - advance: 5s
    - account: {id: d, deposit: {BTC: 0.00009999, ETH: 0.001, MKR: 0.0005, LTC: 0.00500001, XRP: 0.5}}
    """)
    assert ftx.refused("ConvertDust", account="d", assets=["BTC", "ETH"]) == "FX-16"
    sold = ftx.ok("ConvertDust", account="d").conversions
    assert [(each.asset, each.proceeds) for each in sold] == [("BTC", "0.9999"), ("MKR", "10")]
    assert ftx.ledger("d") == {"USD": "10.9999", "ETH": "0.001", "LTC": "0.00500001", "XRP": "0.5"}
    assert ftx.refused("ConvertDust", account="d") == "FX-16"
    ftx.audit()


@pytest.mark.parametrize("seed", range(3))
def test_random_workflow_takes_exactly_what_was_paid_and_leaves_nothing_held(ftx, seed):
    dice = random.Random(seed)
    ftx.ok("SetNetworkFee", asset="BTC", fee="0.001")
    ftx.ok("SetConversionRate", asset="USD", rate="149.37")
    ftx.ok("SetImbalanceCharge", account="a", rate="0.0007")
    opening = {"USD": Decimal(5000), "BTC": Decimal(1)}
    for step in range(1, 150):
        asset, number = dice.choice(list(opening)), dice.randint(1, step // 4 + 1)
        amount = opening[asset] * dice.randint(1, dice.choice((10**4, 10**5))) / 10**6
        name, fields = dice.choice(
            [
                ("RequestWithdrawal", {"account": "a", "asset": asset, "amount": f"{amount:f}"}),
                ("Withdraw", {"account": "a", "asset": asset, "amount": f"{amount:f}"}),
                ("CancelWithdrawal", {"account": "a", "withdrawal_id": number}),
                ("ApproveWithdrawal", {"withdrawal_id": number}),
                ("PayWithdrawal", {"withdrawal_id": number}),
            ]
        )
        ftx.do(name, **fields)
        if step == 75:
            ftx.restart()
            ftx.play("- advance: 1d")
    for pending in ftx.do("ListPendingWithdrawals").withdrawals:
        ftx.ok("ReturnWithdrawal", withdrawal_id=pending.withdrawal_id, reason="Closing")
    for each in ftx.do("ListWithdrawals", account="a", page_size=1000).withdrawals:
        opening[each.asset] -= Decimal(each.amount) * (each.status == transfers_pb2.WITHDRAWAL_STATUS_PAID)
    balances = {each.asset: each for each in ftx.do("ListBalances", account="a").balances}
    assert {asset: Decimal(balances[asset].total) for asset in opening} == opening
    assert opening["BTC"] < 1
    assert {each.held for each in balances.values()} == {"0"}
    ftx.audit()


def test_fiat_gate_with_a_step_of_nothing_pays_every_decimal():
    driver = Driver("ftx-japan", "BTC-PERP", fiat_gate={"step": 0})
    driver.play("[{account: {id: a, deposit: {USD: 5000}}}]")
    driver.ok("SetConversionRate", asset="USD", rate="149.5")
    assert driver.pay(driver.request("USD", "0.01")).paid_amount == "1.495"
