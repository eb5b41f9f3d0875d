"""The fault simulator: that the venue holds under it, and that it notices when the venue does not."""

import json
import shlex
from collections import Counter
from contextlib import nullcontext

import pytest

from kaisho.internal.log_pb2 import Step
from kaisho_cli.main import main
from kaisho_domain import revisions
from kaisho_domain.events.risk import OUTSIDE, Entry
from kaisho_domain.revisions import Mend
from kaisho_risk.liquidation.assignment_and_adl import AssignmentAndAdl
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_rulebook.loading import from_json
from kaisho_rulebook.rulebook import Rulebook
from kaisho_runtime import machine, replies, timers
from kaisho_runtime.logged import Logged
from kaisho_sim.faults.fees import FeeDebts
from kaisho_sim.faults.rulebooks import draw_rulebook
from kaisho_sim.faults.run import run_seed
from kaisho_sim.faults.venue import Violation


@pytest.mark.parametrize("first", range(0, 30, 10))
def test_ten_seeds_hold_through_crashes_and_repeats(first, capsys):
    assert main(["simulate", "--seeds", "10", "--first", str(first), "--json"]) == 0
    totals = json.loads(capsys.readouterr().out)
    assert (totals["seeds"], totals["failures"]) == (10, 0)
    counts = Counter(totals["counts"])
    assert counts["trades"] > 80
    assert counts["drawn rulebooks"] == 5 and counts["drawn rulebooks that traded"]
    assert counts["collusions with still prices"] and counts["liquidation_started"]
    assert counts["crashes before an append"] and counts["crashes before a reply"] and counts["repeated requests"]


@pytest.mark.parametrize("venue", ["bitflyer-cfd", "drawn"])
def test_a_seed_runs_the_same_again(venue):
    assert run_seed(2, venue, steps=40) == run_seed(2, venue, steps=40)


def test_drawn_rulebooks_load_and_between_them_use_nearly_every_table():
    drawn = [draw_rulebook(seed) for seed in range(150)]
    kinds = {product.kind for text in drawn for product in from_json(text).products.values()}
    assert kinds == {"spot", "linear", "inverse", "option"}
    assert len(set(Rulebook.model_fields) - {key for text in drawn for key in json.loads(text)}) <= 2


def test_a_seeds_rulebook_can_be_shown(capsys):
    assert main(["simulate", "--first", "7", "--show-rulebook"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(draw_rulebook(7))


def test_a_hang_is_a_failure_that_says_where_and_how_to_repeat_it(monkeypatch, capsys):
    def never_pay(*_):
        while True:
            pass

    monkeypatch.setattr(DepositsAndTransfers, "credit", never_pay)
    assert main(["simulate", "--seeds", "1", "--cpu-limit", "1"]) == 1
    printed = capsys.readouterr().err
    assert "It hangs" in printed and "never_pay" in printed
    assert main(shlex.split(printed.rpartition("To run it again: kaisho ")[2])) == 1
    assert "never_pay" in capsys.readouterr().err


def forget_replies(monkeypatch):
    monkeypatch.setattr(replies, "REMEMBERED_REPLIES", 1)


def leave_timers_out_of_snapshots(monkeypatch):
    restore = machine.Machine.restore

    def forgetful(self, snapshot):
        restore(self, snapshot)
        self.core.keep(timers.TimerState).due_ns.clear()

    monkeypatch.setattr(machine.Machine, "restore", forgetful)


def credit_a_deposit_without_an_entry(monkeypatch):
    credit = DepositsAndTransfers.credit

    def generous(self, kind, payer, account, asset, *rest):
        credit(self, kind, payer, account, asset, *rest)
        account.balances[asset] += 1

    monkeypatch.setattr(DepositsAndTransfers, "credit", generous)


def let_a_withdrawal_take_anything(monkeypatch):
    monkeypatch.setattr(DepositsAndTransfers, "check_withdrawal", lambda *_: None)


@pytest.mark.parametrize(
    ("plant", "venue", "found"),
    [
        (forget_replies, "basic", "another answer"),
        (leave_timers_out_of_snapshots, "bitflyer-cfd", "another state|other events"),
        (credit_a_deposit_without_an_entry, "basic", "The audit fails"),
        (let_a_withdrawal_take_anything, "basic", "spent what it did not have"),
        (let_a_withdrawal_take_anything, "cf-mtf", "C-19|C-12"),
    ],
)
def test_a_planted_fault_is_caught(plant, venue, found, monkeypatch):
    plant(monkeypatch)
    failures = (run_seed(seed, venue).failure for seed in range(12))
    assert any(words in failure for failure in failures for words in found.split("|"))


@pytest.mark.parametrize(("fee", "holds"), [(10, True), (11, False)])
def test_a_fee_may_take_all_that_an_account_has_and_no_more(fee, holds):
    entries = [
        Entry("deposit", [(OUTSIDE, "USD", -10), ("a", "USD", 10)]),
        Entry("liquidation_fee", [("a", "USD", -fee), ("pool", "USD", fee)]),
    ]
    with nullcontext() if holds else pytest.raises(Violation, match="a fee took a below zero"):
        FeeDebts().read(Logged("risk", 1, [Step()], {}, entries))


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(334, id="a fee that rounds up at each fill leaves no debt"),
        pytest.param(425, id="a spot order that takes equity below maintenance margin starts the liquidation"),
        pytest.param(733, id="a market order that outgrows its margin in an auction is cancelled"),
        pytest.param(813, id="an order that reaches a corporate floor starts the sell-out"),
        pytest.param(2079, id="at a leverage below one, an order needs more margin than its value"),
        pytest.param(2223, id="a position whose margin rounded to nothing is liquidated when the price falls"),
        pytest.param(2937, id="collateral that is converted cheaply cannot be spent at its full worth"),
        pytest.param(3090, id="an FOK buy that rounding would leave short of cash does not trade at all"),
    ],
)
def test_a_seed_that_once_failed_holds(seed):
    assert not run_seed(seed).failure


@pytest.mark.parametrize(
    ("mend", "seed", "venue"),
    [
        (Mend.ORDER_LOSSES_HELD, 4, None),
        (Mend.CLOSE_ONLY_ORDERS, 214, None),
        (Mend.FEES_CAPPED, 153, None),
        (Mend.AUCTION_MARGIN, 13, "cf-mtf"),
        (Mend.OWN_DEBT_KEPT, 20, "cf-mtf"),
    ],
)
def test_the_simulator_finds_the_fault_when_its_mend_is_taken_out(mend, seed, venue, monkeypatch):
    """A change to the simulator moves its seeds. To find another, run seeds with the mend out until one fails."""
    assert not run_seed(seed, venue).failure
    monkeypatch.setitem(revisions.SINCE, mend, revisions.CURRENT + 1)
    assert run_seed(seed, venue).failure


def test_the_simulator_assigns_more_lots_than_a_machine_word_can_count(monkeypatch):
    capacity = AssignmentAndAdl._capacity

    def counted_in_64_bits(self, taker, instrument, side, price, most):
        return capacity(self, taker, instrument, side, price, len(range(most // instrument.lot)) * instrument.lot)

    monkeypatch.setattr(AssignmentAndAdl, "_capacity", counted_in_64_bits)
    assert "OverflowError" in run_seed(1074).failure
