"""A trade can be reviewed and cancelled for the whole period of review, however many follow it (MT-23)."""

import random

from kaisho.v1 import accounts_pb2, ledger_pb2, market_data_pb2, operator_pb2, reviews_pb2, trading_pb2, venue_pb2
from kaisho.v1.prices_pb2 import SubmitPricesRequest
from kaisho_domain import times
from kaisho_marketdata import trades as public_trades
from kaisho_marketdata.candles import INTERVALS
from kaisho_risk.clearing.booked_trades import ReviewableTrades
from kaisho_rulebook.loading import load
from kaisho_runtime.machine import Machine
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue

SYMBOL = "PF_XBTUSD"
START_NS = times.parse_instant("2026-03-02T23:58:00Z")


class Market:
    def __init__(self, cancellable_trades):
        rulebook = load("cf-mtf", changes={"limits": {"cancellable_trades": cancellable_trades}})
        self.venue, self.chance = SimulatedVenue(all_services(), rulebook, START_NS), random.Random(1)
        self.call(SubmitPricesRequest(prices=[{"asset": "BTC", "value": "50000"}]))
        for account in "ab":
            self.call(accounts_pb2.OpenAccountRequest(account=account))
            self.call(accounts_pb2.DepositRequest(account=account, asset="USD", amount="10000000"))
        self.orders = 0

    def call(self, request):
        response = self.venue.call(request)
        assert not ("refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal")), response
        return response

    def trade(self, count):
        """One sweep of so many resting orders."""
        side = self.chance.choice((1, 2))
        for _ in range(count):
            self.place("a", side, "0.01", str(50000 + self.chance.randint(-20, 20)))
        self.place("b", 3 - side, f"{count / 100:.2f}", "49900" if side == 1 else "50100")

    def place(self, account, side, quantity, price):
        self.orders += 1
        order = {
            "client_order_id": str(self.orders),
            "symbol": SYMBOL,
            "side": side,
            "quantity": quantity,
            "price": price,
        }
        self.call(trading_pb2.PlaceOrderRequest(account=account, order=order))

    def wait(self, duration):
        self.call(venue_pb2.AdvanceClockRequest(by_ns=times.parse_duration(duration)))

    def cancel(self, **named):
        return self.venue.call(operator_pb2.CancelTradesRequest(symbol=SYMBOL, **named))

    def restart(self):
        for machine in self.venue.machines.values():
            if quiet := machine.flush():
                self.venue.deliver(self.venue.append(machine, quiet))
                self.venue.settle()
        for log, machine in self.venue.machines.items():
            machine.flush()
            self.venue.machines[log] = Machine(machine.service, machine.shard)
            self.venue.machines[log].restore(machine.snapshot())

    def outcome(self):
        assert self.call(ledger_pb2.AuditRequest()).balanced
        portfolios = [self.call(accounts_pb2.GetPortfolioRequest(account=account)) for account in "ab"]
        candles = [self.call(market_data_pb2.ListCandlesRequest(symbol=SYMBOL, interval=each)) for each in INTERVALS]
        ticker = self.call(market_data_pb2.ListTickersRequest())
        return portfolios, candles, ticker

    def kept(self):
        return self.venue.machines["risk"].core.keep(ReviewableTrades)


def cancel_old_trades(market):
    for count in (300, 1, 40, 7, 200):
        market.trade(count)
        market.wait("45s")
    market.restart()
    for trade_id in (1, 300, 301, 257, 548):
        assert market.cancel(trade_id=trade_id).trade_ids == [trade_id]
        assert market.cancel(trade_id=trade_id).refusal.rule
    market.trade(3)
    market.restart()
    assert market.cancel(trade_id=1).refusal.rule
    assert len(market.cancel(since_time_ns=START_NS + 135 * times.SECOND).trade_ids) == 209
    return market.outcome()


def test_cancelling_a_compressed_trade_does_just_what_cancelling_one_at_hand_does(monkeypatch):
    expected = cancel_old_trades(Market(cancellable_trades=1000))
    monkeypatch.setattr(public_trades, "REMEMBERED_TRADES", 2)
    market = Market(cancellable_trades=1)
    assert cancel_old_trades(market) == expected
    assert len(market.kept().by_symbol[SYMBOL].bundles) == 2 and not market.kept().recalled


def test_a_review_asked_for_at_the_last_second_holds_the_trade_and_the_others_are_then_forgotten():
    market = Market(cancellable_trades=1)
    market.trade(5)
    market.wait("5h59m59s")
    market.call(reviews_pb2.RequestReviewRequest(account="a", symbol=SYMBOL, trade_id=2, grounds="Wrong size."))
    market.wait("2h")
    market.restart()
    assert not market.kept().by_symbol
    assert "among the venue's latest 1 or those of the last 6h" in market.cancel(trade_id=3).refusal.reason
    market.call(reviews_pb2.DecideReviewRequest(review_id=1, decision="REVIEW_DECISION_CANCEL", reason="An error."))
    assert market.outcome()[0][0].positions[0].quantity.lstrip("-") == "0.04"
    assert market.kept() == ReviewableTrades()
