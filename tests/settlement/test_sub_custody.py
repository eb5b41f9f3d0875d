"""MT-22: the venue funds its sub-custody account, and instructs nothing on a non-trading day."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from kaisho_cli.commands.scenario import live
from kaisho_custodian.store import CustodyStore
from kaisho_domain import money, times
from kaisho_domain.events.settlement import ReconciliationBreak
from kaisho_domain.events.transfers import SettlementPaused
from kaisho_settlement.custody.records import Instruction
from kaisho_sim.scenario import script as scripts
from settlement.test_custody import ScriptedCustody, held
from settlement.test_live_custody import until


@pytest.fixture
def venue():
    with closing(CustodyStore(":memory:")) as books:
        yield ScriptedCustody(books)


def settle(venue, account, amount):
    venue.owe(account, amount)
    venue.advance("1m")
    venue.instruct()
    venue.reconcile()


def test_the_venue_delivers_only_what_it_has_not_collected(venue):
    venue.custodian.fund("A", "BTC", "3")
    for account, amount in (("a", -3), ("b", 2), ("b", 5), ("c", 1)):
        settle(venue, account, amount)
    assert [money.text(each.top_up) for each in venue.latest(Instruction)] == ["0", "0", "4", "1"]
    assert venue.statuses() == ["final"] * 4
    assert held(venue.custodian) == {"A": "0", "B": "7", "C": "1", "venue": "0"}
    assert venue.written(ReconciliationBreak) == []


def test_a_non_trading_day_holds_windows_and_retries_and_does_not_run_down_a_deadline(venue):
    settle(venue, "a", -3)
    venue.owe("b", 1)
    now_ns = venue.latest(Instruction)[0].time_ns
    venue.risk(SettlementPaused(now_ns, now_ns + times.DAY))
    venue.advance("23h")
    assert (venue.statuses(), list(venue.pending_work().instructions)) == (["late"], [])
    venue.advance("1h")
    venue.instruct()
    assert venue.statuses() == ["late", "confirmed"]


@pytest.mark.live
def test_an_outside_winner_is_paid_though_nobody_has_funded_the_sub_custody_account():
    script = scripts.read(Path(__file__).parent / "mtf-sub-custody.yaml")
    with live(script) as call:
        list(script.play(call))
        # The custodian answers in its own time, so the last step is taken until it holds.
        last = replace(script, steps=script.steps[-1:])
        until(lambda: not any(faults for _, _, faults in last.play(call)))
