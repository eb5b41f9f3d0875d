"""A failure in a core sets one input, book, account or task aside, and the rest goes on. Replay agrees."""

from random import Random

import pytest

from faults import planted
from kaisho.v1 import operator_pb2, trading_pb2, types_pb2
from kaisho_domain import times
from kaisho_domain.events.instructions import Done
from kaisho_domain.stored import COMPILED
from kaisho_marketdata.status import Statuses
from kaisho_matching.contingent_orders import ContingentOrders
from kaisho_matching.engine import Engine
from kaisho_matching.quotes import Quotes
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.liquidation.insurance_fund import InsuranceFund
from kaisho_runtime.faults import LedgerBroken
from kaisho_sim.faults.venue import FaultyVenue
from support.mtf import ETHER, FUTURE, PERPETUAL, holds, mtf, trade

pytestmark = pytest.mark.skipif(COMPILED, reason="Nothing can be planted in compiled code.")


def containing(services, rulebook, start_ns, shards):
    venue = FaultyVenue(services, rulebook, start_ns, shards, Random(1))
    venue.contains_failures = True
    return venue


@pytest.fixture
def story(monkeypatch):
    planted.plant(monkeypatch.setattr)
    story = mtf(changes={"simulator": containing, "downtime": False}, a=1000, cursed=1000)
    yield story
    story.audit()
    # With the faults mended, the logs replay to the same state.
    monkeypatch.undo()
    story.venue.check_recovery()


def quarantines(story):
    listed = story.play("- call: {ListQuarantines: {}}")["quarantines"]
    return [(each["kind"], each["subject"], each["service"]) for each in listed]


def lift(story, kind, subject, terms=""):
    story.play(f"- call: {{LiftQuarantine: {{kind: {kind}, subject: {subject}, {terms}}}}}")


def batch(story, *orders):
    request = trading_pb2.TradeRequest()
    for account, client_order_id, quantity, symbol in orders:
        order = {"client_order_id": client_order_id, "symbol": symbol, "side": types_pb2.SIDE_BUY, "price": "1000"}
        request.instructions.add(place={"account": account, "order": order | {"quantity": quantity}})
    return [result.refusal.rule for result in story.venue.call(request).results]


def test_a_command_that_fails_is_refused_and_changes_nothing(story):
    story.play("""
    - {deposit: {account: a, asset: USD, amount: 666}, expect: {status: rejected, rule: C-14}}
    - deposit: {account: a, asset: USD, amount: 5}
    """)
    holds(story, "a", "balances: {USD: 1005}")
    assert quarantines(story) == []


def test_the_rest_of_a_batch_goes_on(story):
    orders = [("m", name, "1", PERPETUAL) for name in ("first", "boom", "last")]
    assert batch(story, *orders) == ["", "C-14", ""]
    story.play("- {book: {}, expect: {bids: [[1000, 2]]}}")


def test_an_account_whose_instructions_keep_failing_goes_into_quarantine(story):
    orders = [("m", name, "1", PERPETUAL) for name in ("boom1", "boom2", "boom3", "boom4", "sound")]
    assert batch(story, *orders, ("n", "other", "1", PERPETUAL)) == ["C-14"] * 5 + [""]
    assert quarantines(story) == [("account", "m", "risk")]
    assert story.venue.faults["contained failures"] == 3


def test_a_book_that_fails_is_halted_and_the_others_trade_on(story):
    story.play("- order: {id: s, account: n, side: sell, qty: 1, price: 50000}")
    assert batch(story, ("m", "1", "1", PERPETUAL), ("m", "2", "0.13", PERPETUAL), ("m", "3", "1", ETHER)) == [
        "",
        "C-14",
        "",
    ]
    assert quarantines(story) == [("instrument", PERPETUAL, "matching-0")]
    trade(story, "m", "n", 1, 2000, ETHER)
    story.play("""
    - resume: {}
    - {book: {}, expect: {state: halted}}
    - {order: {id: b, account: m, side: buy, qty: 1, price: 50000}, expect: {status: rejected, rule: C-14}}
    - {cancel: s, expect: {status: cancelled}}
    """)
    lift(story, "instrument", PERPETUAL)
    story.play("- {book: {}, expect: {state: continuous, bids: [[1000, 1]], asks: []}}")
    trade(story, "m", "n", 1)
    assert quarantines(story) == []


def test_a_book_that_cannot_be_quoted_can_be_emptied_as_it_is_let_out(story, monkeypatch):
    planted.fail_after(monkeypatch.setattr, Quotes, "publish", lambda _, market: market.bids.best_price() == 7 * 10**8)
    story.play("- {order: {id: b, account: m, side: buy, qty: 1, price: 7}, expect: {status: rejected, rule: C-14}}")
    lift(story, "instrument", PERPETUAL, "cancel_orders: true")
    story.play("- {book: {}, expect: {state: continuous, bids: []}}")


def test_a_cancel_that_fails_costs_one_recovery_however_often_it_is_sent(story, monkeypatch):
    mended = ContingentOrders.end
    planted.fail_after(monkeypatch.setattr, ContingentOrders, "end", lambda *_: True)
    story.play("- order: {id: b, account: m, side: buy, qty: 1, price: 40000}")
    story.play("- {cancel: b, expect: {status: rejected, rule: C-14}}\n" * 3)
    assert story.venue.faults["contained failures"] == 1
    monkeypatch.setattr(ContingentOrders, "end", mended)
    lift(story, "instrument", PERPETUAL)
    story.play("[{call: {CancelAllOrders: {account: m}}}, {get_order: b, expect: {status: cancelled}}]")


def test_a_trade_cannot_be_cancelled_in_quarantine_and_can_afterwards(story):
    bought = trade(story, "a", "m", 1)
    batch(story, ("m", "1", "0.13", PERPETUAL))
    story.play(f"- {{bust: {{order: {bought}}}, expect: {{status: rejected, rule: C-14}}}}")
    lift(story, "instrument", PERPETUAL)
    story.play(f"- bust: {{order: {bought}}}")
    holds(story, "a", f"positions: {{{PERPETUAL}: 0}}")


def test_a_contract_that_expires_in_quarantine_settles_when_that_is_lifted(story):
    trade(story, "n", "m", 1, symbol=FUTURE)
    batch(story, ("m", "1", "0.13", FUTURE))
    story.play("- advance: 2026-03-27T09:00:00Z")
    holds(story, "n", f"positions: {{{FUTURE}: 1}}")
    lift(story, "instrument", FUTURE)
    holds(story, "n", f"positions: {{{FUTURE}: 0}}")


def test_an_account_that_cannot_be_assessed_waits_while_others_are_liquidated(story):
    for name in ("a", "cursed"):
        trade(story, name, "m", 1)
    story.play("- order: {id: rests, account: cursed, side: sell, qty: 1, price: 60000}")
    story.play("""
    - price: {asset: BTC, value: 49000}
    - {get_order: rests, expect: {status: cancelled, rule: C-14}}
    - {withdraw: {account: cursed, asset: USD, amount: 1}, expect: {status: rejected, rule: C-14}}
    - {order: {id: o, account: cursed, side: sell, qty: 1, price: 49000}, expect: {status: rejected, rule: C-14}}
    """)
    holds(story, "a", f"positions: {{{PERPETUAL}: 0}}")
    holds(story, "cursed", f"positions: {{{PERPETUAL}: 1}}")
    lift(story, "account", "cursed")
    assert quarantines(story) == [("account", "cursed", "risk")]
    story.play("- price: {asset: BTC, value: 48990}")
    lift(story, "account", "cursed")
    holds(story, "cursed", f"positions: {{{PERPETUAL}: 0}}")


def test_a_trade_is_booked_even_if_a_mechanism_fails_on_it(monkeypatch):
    planted.fail_after(monkeypatch.setattr, InsuranceFund, "filled", lambda _, account, *__: account.id == "a")
    story = mtf(changes={"simulator": containing}, a=1000)
    trade(story, "a", "m", 1)
    holds(story, "a", f"positions: {{{PERPETUAL}: 1}}")
    assert quarantines(story) == [("account", "a", "risk"), ("account", "m", "risk")]
    story.audit()


def test_a_trade_that_cannot_be_booked_stops_risk(monkeypatch):
    planted.plant(monkeypatch.setattr)
    with pytest.raises(LedgerBroken, match="can neither be applied nor passed over"):
        trade(mtf(changes={"simulator": containing}), "n", "m", "0.77")


def test_a_timer_that_fails_waits_and_runs_when_it_is_let_out(monkeypatch):
    expiry_ns = times.parse_instant("2026-03-27T08:00:00Z")
    planted.fail_after(
        monkeypatch.setattr,
        Listings,
        "_list_series",
        lambda listings, name: name == "FF_XBTUSD" and listings._core.now_ns == expiry_ns,
    )
    story = mtf(changes={"simulator": containing})
    story.play("- advance: 2026-03-27T09:00:00Z")
    assert quarantines(story) == [("task", "series/FF_XBTUSD", "risk")]
    search = operator_pb2.ListInstrumentsRequest(search="260529")
    assert [each.symbol for each in story.venue.call(search).instruments] == ["FF_ETHUSD_260529"]
    lift(story, "task", "series/FF_XBTUSD")
    assert len(story.venue.call(search).instruments) == 2


def test_an_event_that_fails_off_the_order_path_is_passed_over(monkeypatch):
    planted.fail_after(monkeypatch.setattr, Statuses, "_state_changed", lambda _, event: event.state == "auction")
    story = mtf(changes={"simulator": containing})
    story.play(f"[{{auction: {{symbol: {PERPETUAL}}}}}, {{halt: {{}}}}, {{book: {{}}, expect: {{state: halted}}}}]")
    assert story.venue.faults["contained failures"] == 1


@pytest.mark.parametrize(("answers", "held"), [(0, [("account", "a", "risk")]), (2, [])])
def test_an_instruction_answered_never_or_twice_is_noticed_and_no_other_gets_its_answer(monkeypatch, answers, held):
    enter = Engine._enter

    def miscounting(self, entry):
        enter(self, entry)
        if entry.account == "a":
            done = self.core.events.pop()
            assert isinstance(done, Done)
            self.core.events.extend([done] * answers)

    monkeypatch.setattr(Engine, "_enter", miscounting)
    story = mtf(changes={"simulator": containing}, a=1000)
    order = {"client_order_id": "1", "symbol": PERPETUAL, "side": types_pb2.SIDE_BUY, "price": "9", "quantity": "1"}
    story.venue.send(trading_pb2.PlaceOrderRequest(account="a", order=order))
    story.play("- {order: {id: s, account: m, side: sell, qty: 1, price: 60000}, expect: {}}")
    story.play("- {get_order: s, expect: {status: open}}")
    assert story.venue.faults["contained failures"] == 1
    assert quarantines(story) == held
