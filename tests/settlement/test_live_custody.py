"""MT-22 on real processes: no instruction is lost or applied twice, through outages and restarts."""

import time
from decimal import Decimal
from itertools import count

import grpc
import pytest

from kaisho import Client
from kaisho.custodian.v1 import custodian_pb2, custodian_pb2_grpc, stand_in_pb2, stand_in_pb2_grpc
from kaisho.routes import routes
from kaisho.v1 import custody_pb2
from kaisho_domain import times
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live

START_NS = times.parse_instant("2026-03-02T10:00:00Z")


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.02)


class CustodyVenue:
    def __init__(self, client, channel):
        self.client = client
        self.stand_in = stand_in_pb2_grpc.StandInServiceStub(channel)
        self.custodian = custodian_pb2_grpc.CustodianServiceStub(channel)
        self.ids = count()

    def do(self, name, **fields):
        return self.client.call(routes()[f"kaisho.v1.{name}Request"].request(**fields))

    def behave(self, **faults):
        self.stand_in.Behave(stand_in_pb2.BehaveRequest(**faults), wait_for_ready=True, timeout=30)

    def holdings(self):
        found = self.stand_in.ListHoldings(stand_in_pb2.ListHoldingsRequest(), wait_for_ready=True, timeout=30)
        return {each.account: Decimal(each.balance) for each in found.holdings}

    def trade(self, buyer, seller, price):
        for account, side in ((seller, "SIDE_SELL"), (buyer, "SIDE_BUY")):
            order = {"symbol": "PI_XBTUSD", "side": side, "quantity": "1000", "price": price}
            placed = self.do("PlaceOrder", account=account, order={"client_order_id": str(next(self.ids)), **order})
            assert not placed.HasField("refusal"), placed.refusal

    def make_three_instructions(self):
        """a loses to b, both outside (form C), and to m, which is not (form B); its unit of rounding is form B too."""
        for winner in ("b", "m"):
            self.trade("a", winner, "8000")
            self.trade(winner, "a", "7990")
        self.do("AdvanceClock", by_ns=times.MINUTE)

    def instructions(self):
        return self.do("ListCustodyInstructions").instructions

    def finish(self, total):
        def finished():
            done = [
                each.status == custody_pb2.SETTLEMENT_STATUS_FINAL and each.reconciled for each in self.instructions()
            ]
            return done == [True] * total

        until(finished)


def test_every_instruction_is_applied_once_whoever_fails(monkeypatch):
    for name in ("KAISHO_CUSTODIAN", "KAISHO_CUSTODIAN_TOKEN"):
        monkeypatch.delenv(name, raising=False)
    options = (("grpc.max_reconnect_backoff_ms", 100), ("grpc.enable_http_proxy", 0))
    with (
        LocalVenue(load("cf-mtf", changes={"waive_fees": True}), manual_clock=True, start_ns=START_NS) as local,
        Client(local.address, local.keys["operator"]) as client,
        grpc.insecure_channel(local.custodian_address, options) as channel,
    ):
        venue = CustodyVenue(client, channel)
        venue.do("SubmitPrices", prices=[{"asset": "BTC", "value": "8000"}])
        for account in "abm":
            venue.do("OpenAccount", account=account, margin_currency="BTC")
            venue.do("Deposit", account=account, asset="BTC", amount="10")
        for member in "ab":
            venue.do("SetCustody", member=member, custodian_account=member.upper())
            venue.stand_in.Fund(stand_in_pb2.FundRequest(account=member.upper(), asset="BTC", amount="10"))

        # The custodian is dead while the instructions are made, and settlement dies with them queued.
        local.kill("custodian")
        venue.make_three_instructions()
        assert venue.do("GetCustodyStatus").queued == 3
        local.kill("settlement")
        local.start("custodian")
        venue.behave(lose_answers=True)
        local.start("settlement")

        # It applies them and its answers are lost; then both die, and the instructions are sent again.
        until(lambda: venue.holdings()["A"] < 10)
        assert venue.do("GetCustodyStatus").queued == 3
        local.kill("settlement")
        local.kill("custodian")
        local.start("custodian")
        venue.behave(repeat=True, delay_ns=times.SECOND // 5)
        local.start("settlement")
        venue.finish(3)

        # It refuses, and takes them in a later window.
        venue.behave(refuse=True, repeat=True)
        venue.make_three_instructions()
        until(lambda: venue.do("GetCustodyStatus").late == 3)
        venue.behave()
        venue.do("AdvanceClock", by_ns=times.MINUTE)
        venue.finish(6)

        ledger = {each.account: Decimal(each.balance) for each in venue.do("ListLedgerBalances").balances}
        outside = {"A": ledger["a"], "B": ledger["b"], "venue": ledger["m"] - 10 + ledger["@rounding"]}
        assert venue.holdings() == outside
        listed = venue.custodian.ListTransfers(custodian_pb2.ListTransfersRequest(venue=f"cf-mtf/{START_NS}")).transfers
        assert [(each.instruction.number, each.acknowledged) for each in listed] == [
            (each.number, each.form == "B") for each in venue.instructions()
        ]
        assert venue.do("Audit").breaks == []
