"""A simulated venue whose records are really encoded, and whose services lag, hear things twice and crash."""

import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import Reply
from kaisho.internal.log_pb2 import Record, Request, Snapshot
from kaisho.routes import route_of
from kaisho_runtime.core import Core
from kaisho_runtime.faults import CoreFailed
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Batch, Machine, digest
from kaisho_runtime.service import Service
from kaisho_sim.venue import SimulatedVenue

_CRASH: Final = 0.004
_SNAPSHOT: Final = 0.01
_DUPLICATE: Final = 0.05
# A venue that is still busy after this many turns, with nothing new coming in, is going round in circles.
_MOST_TURNS: Final = 200_000


class Violation(Exception):
    """Something that must always hold did not."""


class FaultyVenue(SimulatedVenue):
    def __init__(self, services: Sequence[Service], rulebook: str, start_ns: int, shards: int, random: Random) -> None:
        self._random = random
        self.faults: Counter[str] = Counter()
        # A core's failure is a finding, unless it was planted to see the venue go on without what failed.
        self.contains_failures = False
        # By log: what its service's `install` returned, which is how invariants look inside.
        self.parts: dict[str, Any] = {}
        # Called with the log, whenever a service has finished a batch.
        self.after_work: list[Callable[[str], None]] = []
        self._encoded: dict[str, list[bytes]] = {}
        self._logged: dict[str, list[Logged]] = {}
        self._snapshots: dict[str, bytes] = {}
        self._unanswered: dict[str, tuple[str, Request]] = {}
        self._answered: list[tuple[str, Request]] = []
        self._first_replies: dict[str, Reply] = {}
        super().__init__(
            [self._exposed(service) for service in services], rulebook, start_ns, shards, keep_history=False
        )

    def _exposed(self, service: Service) -> Service:
        def install(core: Core) -> None:
            self.parts[f"matching-{core.shard}" if service.name == "matching" else service.name] = service.install(core)

        return replace(service, install=install)

    def send(self, request: Message) -> str:
        """Send a command without waiting. Its reply will be in `replies` under the id returned."""
        envelope = self.envelope(request)
        self.submit(route_of(request).call.owner, envelope)
        return envelope.id

    def submit(self, log: str, envelope: Request) -> None:
        self._unanswered[envelope.id] = (log, envelope)
        self.machines[log].submit(envelope)

    def stir(self, turns: int) -> None:
        """Let some things happen, in no particular order."""
        for _ in range(turns):
            log = self._random.choice(list(self.machines))
            self._feed(log, self._random.choice((1, 1, 2, 50)))
            self.run(log)
            if self._answered and self._random.random() < _DUPLICATE:
                self.faults["repeated requests"] += 1
                self.submit(*self._random.choice(self._answered[-50:]))

    def settle(self) -> None:
        logs = list(self.machines)
        for _ in range(_MOST_TURNS // len(logs)):
            self._random.shuffle(logs)
            busy = False
            for log in logs:
                busy |= self._feed(log, self._random.choice((1, 50))) | self.run(log)
            if not busy:
                if self._unanswered:
                    raise Violation(f"The venue is idle, and {len(self._unanswered)} commands have no answer.")
                return
        raise Violation("The venue never falls idle.")

    def _feed(self, log: str, most: int) -> bool:
        inbox, fed = self.machines[log].inbox, False
        for followed in list(inbox.read):
            offered, records = inbox.offered(followed), self._logged.get(followed, [])
            if offered and self._random.random() < _DUPLICATE:
                self.faults["repeated records"] += 1
                inbox.offer(records[self._random.randrange(offered)])
            for logged in records[offered : offered + most]:
                inbox.offer(logged)
                fed = True
        return fed

    def run(self, log: str) -> bool:
        machine = self.machines[log]
        try:
            batch = machine.work(0)
        except CoreFailed as failed:
            if not self.contains_failures:
                raise Violation(f"{log} failed. {_traceback_of(failed)}") from failed
            self.append(machine, machine.fault(failed))
            return self._crash(log, "contained failures")
        crashes = batch is not None and self._random.random() < _CRASH
        if crashes and self._random.random() < 0.5:
            return self._crash(log, "crashes before an append")
        if batch is not None:
            self.append(machine, batch)
        if crashes:
            return self._crash(log, "crashes before a reply")
        for reply in machine.take_replies():
            self._hear(reply)
        if batch is not None:
            for listener in self.after_work:
                listener(log)
            if self._random.random() < _SNAPSHOT:
                self._snapshot(log)
        return batch is not None

    def append(self, machine: Machine, batch: Batch) -> Logged:
        encoded = machine.seal(batch).SerializeToString()
        self._encoded.setdefault(machine.log, []).append(encoded)
        machine.commit(len(self._encoded[machine.log]), digest(encoded))
        logged = Logged.of(machine.log, machine.position, Record.FromString(encoded))
        self._logged.setdefault(machine.log, []).append(logged)
        for observer in self.observers:
            observer(logged)
        return logged

    def _hear(self, reply: Reply) -> None:
        if self._first_replies.setdefault(reply.id, reply) != reply:
            raise Violation(f"Request {reply.id} was sent again, and got another answer.")
        if reply.id in self._unanswered:
            self._answered.append(self._unanswered.pop(reply.id))
            self.replies[reply.id] = reply

    def _snapshot(self, log: str) -> None:
        machine = self.machines[log]
        if batch := machine.flush():
            self.append(machine, batch)
        self._snapshots[log] = machine.snapshot().SerializeToString()
        self.faults["snapshots"] += 1

    def _crash(self, log: str, kind: str) -> bool:
        """Lose all that is in memory, recover, and have the gateway send again whatever has no answer."""
        self.faults[kind] += 1
        self.machines[log] = self._recovered(log)
        for owner, envelope in self._unanswered.values():
            if owner == log:
                self.machines[log].submit(envelope)
        return True

    def _recovered(self, log: str) -> Machine:
        machine = Machine(self.machines[log].service, self.machines[log].shard)
        if log in self._snapshots:
            machine.restore(Snapshot.FromString(self._snapshots[log]))
        for encoded in self._encoded.get(log, [])[machine.position :]:
            machine.replay(machine.position + 1, encoded, lambda other, position: self._logged[other][position - 1])
        return machine

    def check_recovery(self) -> None:
        """Each service, recovered from its last snapshot and its log, must be just as it is now."""
        for log, machine in self.machines.items():
            if batch := machine.flush():
                self.append(machine, batch)
            parts = self.parts[log]
            if self._recovered(log).snapshot().state != machine.snapshot().state:
                raise Violation(f"{log} recovers to another state than it is in.")
            self.parts[log] = parts


def _traceback_of(failed: CoreFailed) -> str:
    error: BaseException = failed
    while isinstance(error, CoreFailed) and error.__cause__ is not None:
        error = error.__cause__
    return "".join(traceback.format_exception(error, limit=-4)).strip() if error is not failed else str(failed)
