"""The order in which a machine takes its inputs, and how it recovers."""

from dataclasses import replace
from functools import partial

import pytest

from kaisho.internal.log_pb2 import ConfigureRequest, Record, Snapshot, Step
from kaisho_domain.events.risk import Configured
from kaisho_domain.times import SECOND
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine, RecoveryError, digest
from runtime import toy
from runtime.toy import START_NS, ToyEchoed, ToyMoved, ToyState


class MachineHarness:
    """A machine, and a list for its log."""

    def __init__(self, service=toy.RISK, manual_clock=True):
        self.machine = Machine(service)
        self.log = []
        self.inputs = {}
        if service.name == "risk":
            self.run(toy.configure(manual_clock=manual_clock))

    def run(self, *requests, wall_ns=0):
        for request in requests:
            self.machine.submit(request)
        while batch := self.machine.work(wall_ns):
            self.write(batch)
        return [reply.id for reply in self.machine.take_replies()]

    def write(self, batch):
        self.log.append(self.machine.seal(batch).SerializeToString())
        self.machine.commit(len(self.log), digest(self.log[-1]))

    def offer(self, log, position, time_ns, events, positions=None):
        self.inputs[log, position] = Logged(log, position, [Step(time_ns=time_ns)], positions or {}, events)
        self.machine.inbox.offer(self.inputs[log, position])

    def replayed(self, machine):
        for position, encoded in list(enumerate(self.log, 1))[machine.position :]:
            machine.replay(position, encoded, lambda log, position: self.inputs[log, position])
        return machine

    def events(self, position):
        logged = Logged.of("risk", position, Record.FromString(self.log[position - 1]))
        return logged.events((Configured, ToyMoved, ToyEchoed))

    @property
    def books(self):
        return self.machine.core.keep(ToyState)


def test_commands_that_arrive_together_share_a_record():
    harness = MachineHarness()
    assert harness.run(toy.deposit("a", 1), toy.deposit("b", 2)) == ["a", "b"]
    assert harness.events(2) == [ToyMoved("ann", 1), ToyMoved("ann", 2)]


def test_a_command_sent_again_is_answered_and_not_applied_even_after_a_restore():
    harness = MachineHarness()
    harness.run(toy.deposit("a", 5), toy.deposit("a", 5))
    snapshot, harness.machine = harness.machine.snapshot(), Machine(toy.RISK)
    harness.machine.restore(Snapshot.FromString(snapshot.SerializeToString()))
    assert harness.run(toy.deposit("a", 5)) == ["a"]
    assert (harness.books.totals, len(harness.log)) == ({"ann": 5}, 2)


def test_a_command_still_to_be_answered_is_not_begun_twice():
    harness = MachineHarness()
    assert harness.run(toy.withdraw("w")) + harness.run(toy.withdraw("w")) == []
    harness.machine.wind(START_NS + 5 * SECOND)
    assert (harness.run(), harness.books.heard) == (["w"], ["timer"])


def test_a_timer_fires_between_the_records_on_either_side_of_it():
    harness = MachineHarness()
    harness.run(toy.withdraw("w"))
    harness.offer("matching-0", 1, START_NS + SECOND, [ToyEchoed(1)])
    harness.offer("matching-0", 2, START_NS + SECOND + 1, [ToyEchoed(2)])
    harness.run()
    assert harness.books.heard == ["echo 1", "timer", "echo 2"]


def test_after_a_restart_overdue_timers_and_commands_wait_for_records_known_to_exist():
    harness = MachineHarness(manual_clock=False)
    harness.run(toy.withdraw("w"), wall_ns=START_NS)
    harness.machine.inbox.expect("matching-0", 2)
    later_ns = START_NS + 60 * SECOND
    assert harness.run(toy.deposit("a", 1), wall_ns=later_ns) == []
    harness.offer("matching-0", 1, START_NS + 1, [ToyEchoed(1)])
    assert harness.run(wall_ns=later_ns) == []
    harness.offer("matching-0", 2, START_NS + 2, [ToyEchoed(2)])
    assert harness.run(wall_ns=later_ns) == ["w", "a"]
    assert harness.books.heard == ["echo 1", "echo 2", "timer"]


def test_a_new_service_reads_a_cause_before_its_effect_though_the_effect_came_first():
    heard = []

    def install(core):
        core.on(ToyMoved, heard.append)
        core.on(ToyEchoed, heard.append)

    harness = MachineHarness(replace(toy.MATCHING, name="settlement", follows=("risk", "matching"), install=install))
    harness.offer("risk", 1, START_NS, [Configured(toy.RULEBOOK, True, 1)])
    harness.offer("risk", 2, START_NS, [ToyMoved("ann", 2)], {"matching-0": 1})
    harness.run()
    assert heard == []
    harness.offer("matching-0", 1, START_NS, [ToyEchoed(1)], {"risk": 1})
    harness.run()
    assert heard == [ToyEchoed(1), ToyMoved("ann", 2)]


def test_new_rules_begin_a_record_of_their_own():
    def install(core):
        toy.install_risk(core)
        core.on(ToyEchoed, core.emit)

    harness, rulebook = MachineHarness(replace(toy.RISK, install=install)), toy.RULEBOOK + " "
    harness.offer("matching-0", 1, START_NS, [ToyEchoed(1)])
    harness.run(toy.configure("again", rulebook))
    assert [harness.events(2), harness.events(3)] == [[ToyEchoed(1)], [Configured(rulebook, True, 1)]]


def test_the_same_rules_again_tell_the_core_that_it_was_down():
    def install(core):
        core.command(ConfigureRequest, lambda _: core.emit(ToyEchoed(0)))

    harness = MachineHarness(replace(toy.RISK, install=install))
    assert (harness.run(toy.configure("again")), harness.events(2)) == (["again"], [ToyEchoed(0)])


def busy_harness():
    harness = MachineHarness()
    harness.run(toy.deposit("a", 1), toy.withdraw("w"))
    snapshot = harness.machine.snapshot()
    harness.write(harness.machine.claim())
    harness.offer("matching-0", 4, START_NS, [ToyEchoed(1)])
    harness.machine.wind(START_NS + 2 * SECOND)
    harness.run(toy.deposit("b", 2))
    return harness, snapshot


def test_replay_from_nothing_or_from_a_snapshot_gives_the_same_state():
    harness, snapshot = busy_harness()
    restored = Machine(toy.RISK)
    restored.restore(snapshot)
    assert harness.replayed(Machine(toy.RISK)).snapshot() == harness.machine.snapshot()
    assert harness.replayed(restored).snapshot() == harness.machine.snapshot()


def test_replay_refuses_a_log_that_this_version_would_have_written_otherwise():
    changed = replace(toy.RISK, install=partial(toy.install_risk, bonus=1))
    with pytest.raises(RecoveryError, match="Record 2 of the risk log holds other events"):
        busy_harness()[0].replayed(Machine(changed))


def test_replay_refuses_a_log_with_a_record_missing():
    harness, _ = busy_harness()
    del harness.log[1]
    with pytest.raises(RecoveryError, match="does not follow record 1"):
        harness.replayed(Machine(toy.RISK))


@pytest.mark.parametrize("found", [1, 4])
def test_a_snapshot_of_another_format_is_refused(found):
    with pytest.raises(RecoveryError, match=f"is in format {found}; this version reads formats 2 to 3"):
        Machine(toy.RISK).restore(Snapshot(format=found))
