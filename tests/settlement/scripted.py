"""Settlement alone, fed with whatever risk and matching might write, right or wrong."""

from itertools import count

from kaisho.internal.log_pb2 import Request, Snapshot, Step
from kaisho.v1.ledger_pb2 import AuditRequest, AuditResponse
from kaisho_domain import money, times
from kaisho_domain.events.risk import AccountOpened, Configured, Statement
from kaisho_rulebook.loading import load
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine
from kaisho_settlement.service import SERVICE


def units(number):
    return money.parse(str(number))


class Scripted:
    """It is restored from a snapshot after every step, so every test also shows that its state survives one."""

    def __init__(self, venue="basic", start="2026-03-02T10:00:00Z", changes=None, accounts="abcd"):
        self.machine = Machine(SERVICE)
        self.now_ns = times.parse_instant(start)
        self.events = []
        self._positions = {"risk": 0, "matching-0": 0}
        self._ids = count(1)
        self.risk(Configured(load(venue, changes=changes), True, 1))
        self.risk(*(AccountOpened(name, name, name, "USD", name) for name in accounts))

    def risk(self, *events):
        self._write("risk", events)

    def matching(self, *events):
        self._write("matching-0", events)

    def advance(self, duration):
        self.now_ns += times.parse_duration(duration)
        self._run()

    def command(self, message):
        self.machine.submit(self._request(message))
        return self._run()[0].payload

    def ask(self, message, kind):
        reply = self.machine.ask(self._request(message))
        assert not reply.error_code, reply.error
        return kind.FromString(reply.payload)

    def audit(self, balances=(), positions=()):
        self.risk(Statement(list(balances), list(positions)))
        return self.ask(AuditRequest(), AuditResponse)

    def written(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def _request(self, message):
        return Request(id=str(next(self._ids)), type=message.DESCRIPTOR.full_name, payload=message.SerializeToString())

    def _write(self, log, events):
        self._positions[log] += 1
        self.machine.inbox.offer(Logged(log, self._positions[log], [Step(time_ns=self.now_ns)], {}, list(events)))
        self._run()

    def _run(self):
        machine = self.machine
        machine.wind(self.now_ns)
        while batch := machine.work(0) or machine.flush():
            machine.seal(batch)
            machine.commit(machine.position + 1, b"")
            self.events += batch.events
        self.machine = Machine(SERVICE)
        self.machine.restore(Snapshot.FromString(machine.snapshot().SerializeToString()))
        return machine.take_replies()
