"""The fault simulator: that the venue holds under it, and that it notices when the venue does not."""

import json
from collections import Counter

import pytest

from kaisho_cli.main import main
from kaisho_risk import cashier
from kaisho_runtime import machine, replies, timers
from kaisho_sim.faults.run import run_seed


@pytest.mark.parametrize("first", range(0, 30, 10))
def test_ten_seeds_hold_through_crashes_and_repeats(first, capsys):
    assert main(["simulate", "--seeds", "10", "--first", str(first), "--json"]) == 0
    totals = json.loads(capsys.readouterr().out)
    assert (totals["seeds"], totals["failures"]) == (10, 0)
    counts = Counter(totals["counts"])
    assert counts["trades"] > 200
    assert counts["crashes before an append"] and counts["crashes before a reply"] and counts["repeated requests"]


def test_a_seed_runs_the_same_again():
    first = run_seed(2, steps=40)
    assert first == run_seed(2, steps=40)
    assert first.counts["trades"]


def forget_replies(monkeypatch):
    monkeypatch.setattr(replies, "REMEMBERED_REPLIES", 1)


def leave_timers_out_of_snapshots(monkeypatch):
    restore = machine.Machine.restore

    def forgetful(self, snapshot):
        restore(self, snapshot)
        self.core.keep(timers.Agenda).due_ns.clear()

    monkeypatch.setattr(machine.Machine, "restore", forgetful)


def credit_a_deposit_without_an_entry(monkeypatch):
    credit = cashier.Cashier.credit

    def generous(self, kind, payer, account, asset, *rest):
        credit(self, kind, payer, account, asset, *rest)
        account.balances[asset] += 1

    monkeypatch.setattr(cashier.Cashier, "credit", generous)


def let_a_withdrawal_take_anything(monkeypatch):
    monkeypatch.setattr(cashier.Cashier, "may_leave", lambda *_: None)


@pytest.mark.parametrize(
    ("plant", "venue", "found"),
    [
        (forget_replies, "basic", "another answer"),
        (leave_timers_out_of_snapshots, "bitflyer-cfd", "another state|other events"),
        (credit_a_deposit_without_an_entry, "basic", "The audit fails"),
        (let_a_withdrawal_take_anything, "basic", "spent what it did not have"),
    ],
)
def test_a_planted_fault_is_caught(plant, venue, found, monkeypatch):
    plant(monkeypatch)
    failure = next(filter(None, (run_seed(seed, venue).failure for seed in range(6))), "")
    assert any(words in failure for words in found.split("|")), failure
