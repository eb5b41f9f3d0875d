"""Timers fire once each, in an order that does not depend on how they were set."""

import random

import pytest

from kaisho_runtime.faults import FaultRecords, Faults
from kaisho_runtime.timers import Timers, TimerState


def declared(agenda, names=("open", "close")):
    timers, fired = Timers(agenda, ("open", "close", "only"), Faults(FaultRecords(), "toy", print)), []
    handles = [timers.declare(name, lambda key, name=name: fired.append((name, key))) for name in names]
    return timers, fired, *handles


def test_timers_due_together_fire_by_declaration_and_then_by_key():
    timers, fired, opening, closing = declared(TimerState())
    closing.set(10, "a")
    opening.set(10, "z")
    opening.set(10, "b")
    closing.set(9, "early")
    opening.set(11, "late")
    timers.run(10)
    assert fired == [("close", "early"), ("open", "b"), ("open", "z"), ("close", "a")]
    assert timers.next_due() == 11


def test_a_timer_of_a_mechanism_that_has_gone_waits_until_it_returns():
    agenda = TimerState()
    declared(agenda)[3].set(5)
    assert declared(agenda, ["open"])[0].next_due() == 0
    assert declared(agenda)[0].next_due() == 5


def test_two_timers_cannot_share_a_name():
    with pytest.raises(ValueError, match="The timer open is declared twice"):
        declared(TimerState(), ["open", "open"])


@pytest.mark.parametrize("seed", range(5))
def test_setting_moving_clearing_and_restoring_agree_with_a_plain_table(seed):
    choose, agenda, table = random.Random(seed), TimerState(), {}
    timers, fired, timer = declared(agenda, ["only"])
    for now_ns in range(1, 2000):
        key, action = choose.choice("abcdefgh"), choose.random()
        if action < 0.7:
            table[key] = now_ns + choose.randrange(40)
            timer.set(table[key], key)
        elif action < 0.98:
            table.pop(key, None)
            timer.clear(key)
        else:
            timers, fired, timer = declared(agenda, ["only"])
        assert timers.next_due() == min(table.values(), default=0)
        fired.clear()
        timers.run(now_ns)
        assert fired == [("only", key) for key in sorted(table) if table[key] <= now_ns]
        table = {key: due_ns for key, due_ns in table.items() if due_ns > now_ns}
