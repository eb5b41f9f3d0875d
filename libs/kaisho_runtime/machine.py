"""The runtime, less its I/O: it chooses a core's next inputs, applies them, and recovers.

A host (a live service, or the simulator) hands it requests and other logs' records, and then repeats:

    batch = machine.work(wall_ns)        # None when there is nothing to write
    ...append machine.seal(batch)...
    machine.commit(position, hash)

Only between a commit (or a None) and the next `work` may it take replies, ask, report progress or take a snapshot.
If `work` raises CoreFailed, the host appends `machine.fault(failed)`, and recovers a new Machine from the log.
"""

import hashlib
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final

from kaisho.internal.link_pb2 import Progress, Reply
from kaisho.internal.log_pb2 import ConfigureRequest, Fault, Read, Record, Request, Snapshot, Step
from kaisho_domain import revisions
from kaisho_domain.events.faults import COMMAND, TASK
from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.comparison import first_difference
from kaisho_runtime.core import LATER, Core
from kaisho_runtime.faults import CoreFailed, fault_refusal
from kaisho_runtime.inbox import Inbox
from kaisho_runtime.logged import Logged, fill_map
from kaisho_runtime.replies import Replies, failure, reply_to
from kaisho_runtime.service import Service, logs_of
from kaisho_runtime.stored_types import message_type

# Format 3 is format 2 with a revision in force. Until then a record says 2, so that the first release can follow it.
FORMATS: Final = (2, 3)
MAX_STEP_BYTES: Final = 256 << 10
MAX_QUIET_READS: Final = 256
_CONFIGURE: Final = ConfigureRequest.DESCRIPTOR.full_name


class RecoveryError(Exception):
    """The log or snapshot is not what this service wrote, or this version would have acted otherwise."""


@dataclass(slots=True)
class Batch:
    steps: list[Step]
    positions: dict[str, int]
    events: list[Stored]


def digest(encoded_record: bytes) -> bytes:
    return hashlib.sha256(encoded_record).digest()


class Machine:
    def __init__(self, service: Service, shard: int = 0) -> None:
        self.service = service
        self.shard = shard
        self.log = logs_of(service.name, shard + 1)[shard if service.name == "matching" else 0]
        self.position = 0
        self.hash = b""
        self.epoch = 0
        self.now_ns = 0
        self.core: Core | None = None
        self.inbox = Inbox()
        # Whether the last thing in its log is a fault, so that its recovery is no downtime.
        self.after_fault = False
        # Told the time of each record of another log before it is applied. It cannot affect the outcome.
        self.on_read: Callable[[int], None] = lambda time_ns: None
        self._state: dict[str, Stored] = {}
        self._replies = Replies()
        self._requests: deque[Request] = deque()
        self._outbox: list[Reply] = []
        # Steps that had nothing to show. They are written with the next that does, which saves an append each.
        self._quiet: list[Step] = []
        self._quiet_reads = 0
        self._wound_ns = 0
        # The time and the positions of the last record made, which is all that a failed core is still good for.
        self._written: tuple[int, dict[str, int]] | None = None
        if "risk" in service.follows:
            self.inbox.follow(["risk"])

    def submit(self, request: Request) -> None:
        self._requests.append(request)

    def wind(self, time_ns: int) -> None:
        """Move a manual clock."""
        self._wound_ns = max(self._wound_ns, time_ns)

    def next_due(self) -> int:
        return self.core.timers.next_due() if self.core else 0

    def on_wall_clock(self) -> bool:
        return self.core is not None and not self.core.configured.manual_clock

    def queued(self) -> int:
        return len(self._requests)

    def work(self, wall_ns: int) -> Batch | None:
        """Apply what is ready, until there is something to write. A manual clock ignores `wall_ns`."""
        if not self._quiet:
            self._written = (self.now_ns, dict(self.inbox.read))
        while chosen := self._choose(wall_ns):
            step, reads = chosen
            answered = len(self._outbox)
            events = self._apply(step, reads)
            self._quiet.append(step)
            self._quiet_reads += len(reads)
            if (
                events
                or step.tick
                or step.requests
                or len(self._outbox) > answered
                or self._quiet_reads >= MAX_QUIET_READS
            ):
                return self._batch(events)
        return None

    def flush(self) -> Batch | None:
        """The quiet steps not yet written. A snapshot must follow a record, so this comes before one."""
        return self._batch([]) if self._quiet else None

    def claim(self) -> Batch:
        """A record that changes nothing. A new leader writes one, so that the old one's next append is refused."""
        return Batch([Step(time_ns=self.now_ns)], dict(self.inbox.read), [])

    def fault(self, failed: CoreFailed) -> Batch:
        """A record that blames a subject, and holds none of the steps since the last record. They are taken again."""
        assert self._written is not None
        time_ns, positions = self._written
        fault = Fault(kind=failed.kind, subject=failed.subject, error=failed.error)
        return Batch([Step(time_ns=time_ns, fault=fault)], positions, [])

    def _batch(self, events: list[Stored]) -> Batch:
        steps, self._quiet, self._quiet_reads = self._quiet, [], 0
        return Batch(steps, dict(self.inbox.read), events)

    def _choose(self, wall_ns: int) -> tuple[Step, list[Logged]] | None:
        # After a restart, what happened meanwhile comes in its own order, before the clock's time and any command.
        behind = self.inbox.behind()
        if behind and self.inbox.starved():
            return None
        on_wall = self.on_wall_clock()
        clock_ns = self.now_ns if behind else max(self.now_ns, wall_ns) if on_wall else self._wound_ns
        due_ns = self.next_due()
        # What others did up to an instant comes before what is due here at that instant, and that before the rest.
        # Until the rules say which logs there are to follow, causes cannot be put before effects.
        reads = self.inbox.take(until_ns=due_ns) if self.core else self.inbox.take(until_ns=0, most=1)
        overdue = due_ns and (due_ns <= clock_ns or self.inbox.has_later_than(due_ns))
        if overdue and not reads:
            return Step(time_ns=max(self.now_ns, due_ns), tick=True), []
        requests = [] if overdue or (behind and self.core) else self._take_requests(bool(reads))
        wound = not overdue and not on_wall and self.core is not None and clock_ns > self.now_ns
        if not (reads or requests or wound):
            return None
        time_ns = max([self.now_ns, 0 if overdue else clock_ns, *(logged.time_ns for logged in reads)])
        if self.core is None and requests:
            time_ns = ConfigureRequest.FromString(requests[0].payload).start_time_ns
        places = [Read(log=logged.log, position=logged.position) for logged in reads]
        return Step(time_ns=time_ns, tick=wound, reads=places, requests=requests), reads

    def _take_requests(self, after_reads: bool) -> list[Request]:
        if self.core is None:
            first = next((request for request in self._requests if request.type == _CONFIGURE), None)
            if first is not None:
                self._requests.remove(first)
            return [first] if first else []
        taken: dict[str, Request] = {}
        size = 0
        while self._requests and size < MAX_STEP_BYTES:
            # New rules begin a record of their own, so that readers know which rules each event came under.
            if self._requests[0].type == _CONFIGURE and (taken or after_reads):
                break
            request = self._requests.popleft()
            if request.id in self._replies.given:
                self._outbox.append(Reply.FromString(self._replies.given[request.id]))
            elif request.id not in self._replies.pending and request.id not in taken:
                taken[request.id] = request
                size += len(request.payload) + len(request.id)
        return list(taken.values())

    def _apply(self, step: Step, reads: Sequence[Logged]) -> list[Stored]:
        if not (step.tick or reads or step.requests):
            if self.core is not None and step.HasField("fault"):
                self.core.faults.note(step.fault)
                self.after_fault = True
            return []
        self.after_fault = False
        self.now_ns = step.time_ns
        if self.core is not None:
            self.core.now_ns = self.core.event_ns = step.time_ns
            if self.core.faults.blamed:
                self.core.faults.begin_quarantines(step.time_ns)
            if step.tick:
                self.core.timers.run(step.time_ns)
        for logged in reads:
            self.on_read(logged.time_ns)
            self._follow(logged)
        for request in step.requests:
            self._command(request)
        core = self.core
        if core is None:
            return []
        core.event_ns = core.now_ns
        _finish(core)
        self._outbox.extend(self._replies.give(request_id, outcome) for request_id, outcome in core.replies)
        events = core.events[:]
        core.events.clear()
        core.replies.clear()
        return events

    def _follow(self, logged: Logged) -> None:
        if logged.log == "risk":
            for configured in logged.events((Configured,)):
                self._install(configured)
        if self.core is not None:
            self.core.event_ns = logged.time_ns
            logged.deliver(self.core)

    def _command(self, request: Request) -> None:
        self._replies.pending[request.id] = request.type
        core = self.core
        if core is None:
            self._configure(request, ConfigureRequest.FromString(request.payload))
        elif core.faults.blamed and core.faults.sets_aside(COMMAND, request.id, core.now_ns):
            core.reply(request.id, fault_refusal(core.rulebook.common.halts, request.id))
        else:
            try:
                self._handle(core, request)
            except Exception as error:
                raise core.faults.blame(error, COMMAND, request.id) from error

    def _handle(self, core: Core, request: Request) -> None:
        message = message_type(request.type).FromString(request.payload)
        if isinstance(message, ConfigureRequest):
            self._configure(request, message)
            return
        core.caller = request
        core.event_ns = core.now_ns
        handler = core.commands.get(request.type)
        try:
            outcome = handler(message) if handler else Refusal(core.rulebook.common.form, _not_offered(request))
        except Malformed as error:
            outcome = Refusal(core.rulebook.common.form, str(error))
        if outcome is not LATER:
            core.reply(request.id, outcome)

    def _configure(self, request: Request, message: ConfigureRequest) -> None:
        revision = max(message.revision, self.core.configured.revision if self.core is not None else 0)
        configured = Configured(message.rulebook, message.manual_clock, message.shards, revision)
        if self.core is None or self.core.configured != configured:
            core = self._install(configured)
            core.emit(configured)
            for listener in core.listeners.get(Configured, ()):
                listener(configured)
        elif restarted := self.core.commands.get(_CONFIGURE):
            # Risk's host sends this whenever it begins to lead, which is how a core can tell that it was down.
            self.core.caller, self.core.event_ns = request, self.now_ns
            restarted(message)
        assert self.core is not None
        self.core.reply(request.id, None)

    def _install(self, configured: Configured) -> Core:
        if configured.revision > revisions.CURRENT:
            raise RecoveryError(
                f"The venue is at revision {configured.revision}; this version knows only up to {revisions.CURRENT}."
            )
        before, core = self.core, Core(configured, self.log, self.service.tasks, self._state, self.now_ns)
        if before is not None:
            _finish(before)
            core.events, core.replies = before.events, before.replies
        self.core = core
        self.service.install(core)
        self.inbox.follow([log for name in self.service.follows for log in logs_of(name, configured.shards)])
        return core

    def seal(self, batch: Batch, epoch: int = 0) -> Record:
        record = Record(format=self._format(), epoch=epoch, previous_hash=self.hash, steps=batch.steps)
        record.known_revision = revisions.CURRENT
        fill_map(record.positions, batch.positions)
        record.events = columns.encode_mixed(batch.events)
        return record

    def _format(self) -> int:
        return FORMATS[-1] if self.core is not None and self.core.configured.revision else FORMATS[0]

    def commit(self, position: int, record_hash: bytes) -> None:
        self.position, self.hash = position, record_hash

    def take_replies(self) -> list[Reply]:
        replies, self._outbox = self._outbox, []
        return replies

    def ask(self, request: Request, wall_ns: int = 0) -> Reply:
        core = self.core
        if core is None:
            return Reply(id=request.id, error_code="UNAVAILABLE", error=f"{self.log} has no rulebook yet.")
        if request.type not in core.queries:
            return Reply(id=request.id, error_code="FAILED_PRECONDITION", error=_not_offered(request))
        core.caller = request
        # On the wall's clock, time has passed since the last step. The next step sets it afresh.
        core.now_ns = max(self.now_ns, wall_ns) if self.on_wall_clock() else self.now_ns
        try:
            answer = core.queries[request.type](message_type(request.type).FromString(request.payload))
        except Malformed as error:
            return failure(request.id, error)
        return reply_to(request.id, request.type, answer)

    def positions(self) -> dict[str, int]:
        return {**self.inbox.read, self.log: self.position}

    def progress(self) -> Progress:
        return Progress(
            log=self.log,
            positions=self.positions(),
            time_ns=self.now_ns,
            next_due_time_ns=self.next_due(),
            manual_clock=self.core is not None and self.core.configured.manual_clock,
            follows=list(self.inbox.read),
        )

    def snapshot(self) -> Snapshot:
        assert not self._quiet, "flush before a snapshot"
        snapshot = Snapshot(
            format=self._format(), log=self.log, position=self.position, hash=self.hash, positions=self.inbox.read
        )
        snapshot.state = columns.encode_mixed(self._contents())
        return snapshot

    def _contents(self) -> list[Any]:
        return [self.now_ns, self.core.configured if self.core else None, self._replies, _in_use(self._state)]

    def difference_from(self, snapshot: Snapshot) -> str:
        """Empty if the snapshot holds this very state, wording apart."""
        if snapshot.state == columns.encode_mixed(self._contents()):
            return ""
        *stored, state = columns.decode_mixed(ColumnView(snapshot.state))
        *own, in_use = self._contents()
        # A part that one side leaves out is as new there, and that may differ from the other in wording alone.
        kinds = sorted({name: type(part) for name, part in (state | in_use).items()}.items())
        left, right = ({name: side.get(name) or kind() for name, kind in kinds} for side in (state, in_use))
        return first_difference([*stored, left], [*own, right])

    def restore(self, snapshot: Snapshot) -> None:
        """Only on a new Machine."""
        _check_format(snapshot.format, f"The snapshot of {self.log} at {snapshot.position}")
        self.now_ns, configured, self._replies, self._state = columns.decode_mixed(ColumnView(snapshot.state))
        self.position, self.hash = snapshot.position, snapshot.hash
        if configured is not None:
            self._install(configured)
        self.inbox.read.update(snapshot.positions)

    def replay(self, position: int, encoded: bytes, fetch: Callable[[str, int], Logged]) -> Record:
        """Apply a record of the service's own log again. `fetch` gives the records of other logs that it read."""
        record = Record.FromString(encoded)
        where = f"Record {position} of the {self.log} log"
        _check_format(record.format, where)
        if record.previous_hash != self.hash:
            raise RecoveryError(f"{where} does not follow record {self.position}: one is missing or damaged.")
        events: list[Stored] = []
        for step in record.steps:
            reads = [fetch(read.log, read.position) for read in step.reads]
            try:
                events += self._apply(step, reads)
            except CoreFailed as failed:
                raise RecoveryError(f"{where} cannot be replayed by this version. {failed}.") from failed
            self.inbox.read.update((logged.log, logged.position) for logged in reads)
        if columns.encode_mixed(events) != record.events and (
            difference := first_difference(columns.decode_mixed(ColumnView(record.events)), events)
        ):
            raise RecoveryError(f"{where} holds other events than replaying its inputs gives: {difference}.")
        self._outbox.clear()
        self.epoch = record.epoch
        self.commit(position, digest(encoded))
        return record


def _check_format(found: int, where: str) -> None:
    if found not in FORMATS:
        raise RecoveryError(f"{where} is in format {found}; this version reads formats {FORMATS[0]} to {FORMATS[-1]}.")


def _in_use(state: dict[str, Stored]) -> dict[str, Stored]:
    """By name, and without what is still as new, so that neither the order of installing nor idle state shows."""
    return {name: state[name] for name in sorted(state) if state[name] != type(state[name])()}


def _finish(core: Core) -> None:
    for name, finisher in core.finishers.items():
        if not core.faults.holds(TASK, name):
            try:
                finisher()
            except Exception as error:
                raise core.faults.blame(error, TASK, name) from error


def _not_offered(request: Request) -> str:
    return f"This venue's rulebook has no mechanism for {request.type.rpartition('.')[2].removesuffix('Request')}."
