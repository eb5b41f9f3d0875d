"""A service's leader works in turns: apply the inputs that are ready, append the record, and only then answer.

A turn is a callback, begun by whatever brings the input, since waking a task at each stage costs more than the core.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Final, TypeVar

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import Reply, SubmitResponse
from kaisho.internal.log_pb2 import Record, Request
from kaisho_runtime.faults import CoreFailed
from kaisho_runtime.live.history.projector import Projector
from kaisho_runtime.live.leadership.lease import Lease
from kaisho_runtime.live.log import reader
from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.live.log.pacing import Pacer
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.log.writer import LogWriter
from kaisho_runtime.live.process.errors import Deposed, Unavailable
from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.snapshots.saver import SnapshotSaver
from kaisho_runtime.logged import Logged, fill_map
from kaisho_runtime.machine import Batch, Machine, digest
from kaisho_telemetry import Probe

T = TypeVar("T")

MAX_BACKLOG: Final = 64
# What replaying a record costs besides the core's work: fetching it and its inputs.
_RECORD_COST_S: Final = 0.0002
# Counting bytes too means that a service with little work still takes snapshots, and so lets the logs be trimmed.
_BYTE_COST_S: Final = 5 / (128 << 20)


class Submitter:
    """A source of commands, such as one gateway's stream, and the replies that it has yet to collect."""

    def __init__(self) -> None:
        self.awaited: set[str] = set()
        self.responses: list[SubmitResponse] = []
        self.wakeup = asyncio.Event()

    def answer(self, replies: list[Reply], positions: dict[str, int]) -> None:
        response = SubmitResponse(replies=replies)
        fill_map(response.positions, positions)
        for reply in replies:
            self.awaited.discard(reply.id)
        self.responses.append(response)
        self.wakeup.set()


@dataclass(slots=True)
class _Sealed:
    batch: Batch
    record: Record
    encoded: bytes
    hash: bytes


class Leader:
    def __init__(
        self,
        machine: Machine,
        *,
        log: Log,
        writer: LogWriter,
        lease: Lease | None,
        saver: SnapshotSaver,
        projector: Projector | None,
        probe: Probe,
    ) -> None:
        self.machine = machine
        self.projector = projector
        self.listeners: list[Callable[[Logged], None]] = []
        self.query_handlers: dict[str, Callable[[Any], Awaitable[Message]]] = {}
        self.submitters: set[Submitter] = set()
        self.saver = saver
        self.retired = False
        self._log = log
        self._writer = writer
        self._lease = lease
        self._probe = probe
        self._loop = asyncio.get_running_loop()
        self._after_read = log.client.parser.after_read
        # Set while it runs, and has neither failed nor stopped.
        self._tasks: Tasks | None = None
        self._ended: asyncio.Future[None] = self._loop.create_future()
        self._stopping = False
        self._failed: CoreFailed | None = None
        self._appending: _Sealed | None = None
        self._turn_is_due = False
        # Whether everything in the core is durable, so that queries may read it.
        self._is_durable = False
        self._waiting: list[tuple[Callable[[], bool], Callable[[], Any], asyncio.Future[Any]]] = []
        self._followed: set[str] = set()
        self._read_by_others = 0
        self._pacer = Pacer(log.name, lambda: machine.on_wall_clock() and not self._waiting)
        machine.on_read = self._pacer.yield_cpu
        self._timer: asyncio.TimerHandle | None = None
        self._timer_ns = 0

    def submit(self, submitter: Submitter, requests: Iterable[Request]) -> None:
        for request in requests:
            submitter.awaited.add(request.id)
            self.machine.submit(request)
        if not self._turn_is_due:
            self._take_turn()

    def advance_clock(self, time_ns: int) -> None:
        self.machine.wind(time_ns)
        self._schedule_turn()

    def stop(self) -> None:
        self._stopping = True
        self._schedule_turn()

    def is_current(self) -> bool:
        """Whether it may answer calls: it has not retired, and no standby can have been elected in its place."""
        return not self.retired and (self._lease is None or self._lease.is_valid())

    def has_read(self, positions: Mapping[str, int]) -> bool:
        machine = self.machine
        if machine.core is None or machine.inbox.behind():
            return False
        reached = machine.positions()
        return all(reached.get(log, position) >= position for log, position in positions.items())

    async def when(self, ready: Callable[[], bool], look: Callable[[], T]) -> T:
        """Call `look` once `ready` holds, at a moment when everything in the machine is durable."""
        if self.retired:
            raise Unavailable(f"This process no longer leads {self._log.name}.")
        if self._is_durable and ready():
            return look()
        seen: asyncio.Future[T] = self._loop.create_future()
        self._waiting = [*(each for each in self._waiting if not each[2].done()), (ready, look, seen)]
        self._pacer.poll_now()
        return await seen

    async def run(self, tasks: Tasks) -> CoreFailed | None:
        """Until `stop`, after which it leaves a snapshot; or until the core fails, which it writes to the log."""
        self._tasks = tasks
        self._schedule_turn()
        try:
            await self._ended
        finally:
            self._tasks = None
        if self._failed is not None:
            # The core's state cannot be trusted, so its replies are not sent and no query reads it.
            sealed = self._seal(self.machine.fault(self._failed))
            await self._writer.append(sealed.encoded, sealed.hash)
            return self._failed
        if quiet := self.machine.flush():
            await self.write(quiet)
        await self.saver.save_at_the_end()
        return None

    async def write(self, batch: Batch) -> None:
        """Append one batch and wait for it. This is for use before and after the turns of `run`."""
        sealed = self._seal(batch)
        self._commit(sealed, await self._writer.append(sealed.encoded, sealed.hash))

    def retire(self) -> None:
        """Tell whoever is waiting to ask elsewhere."""
        self.retired, self._tasks = True, None
        if self._timer is not None:
            self._timer.cancel()
        for _, _, seen in self._waiting:
            if not seen.done():
                seen.set_exception(Unavailable(f"This process no longer leads {self._log.name}."))
        for submitter in self.submitters:
            submitter.wakeup.set()

    def _schedule_turn(self) -> None:
        if not self._turn_is_due and self._appending is None:
            self._turn_is_due = True
            self._after_read(self._take_turn)

    def _take_turn(self) -> None:
        self._turn_is_due = False
        if self._tasks is not None and self._appending is None:
            try:
                self._work(self._tasks)
            except CoreFailed as failed:
                self._failed = failed
                self._end(None)
            except Exception as error:
                self._end(error)

    def _work(self, tasks: Tasks) -> None:
        machine = self.machine
        if self._stopping:
            self._end(None)
            return
        if self._read_by_others > machine.position:
            # Their records answer what a successor wrote, and would make no sense to this core.
            raise Deposed(f"Another process has written to the {machine.log} log.")
        self._is_durable = False
        started_s = time.perf_counter()
        batch = machine.work(time.time_ns())
        self.saver.unsaved_s += time.perf_counter() - started_s
        if batch is not None:
            sealed = self._appending = self._seal(batch)
            self._writer.append_then(sealed.encoded, sealed.hash, self._appended, tasks)
        else:
            self._answer_waiting()
            self._set_timer()
        if len(self._followed) < len(machine.inbox.read):
            for name in machine.inbox.read.keys() - self._followed:
                self._followed.add(name)
                tasks.start(self._follow(name))
        if self.projector is not None and self.projector.has_many():
            self._loop.call_soon(self.projector.make_rows)

    def _appended(self, position: int) -> None:
        sealed, self._appending = self._appending, None
        if sealed is not None and self._tasks is not None:
            try:
                self._commit(sealed, position)
                self.saver.save_if_due(self._tasks)
                self._schedule_turn()
            except Exception as error:
                self._end(error)

    def _end(self, error: Exception | None) -> None:
        self._tasks = None
        if self._ended.done():
            return
        if error is None:
            self._ended.set_result(None)
        else:
            self._ended.set_exception(error)

    def _seal(self, batch: Batch) -> _Sealed:
        self._is_durable = False
        record = self.machine.seal(batch, self.machine.epoch)
        self._probe.sealed(record)
        encoded = record.SerializeToString()
        return _Sealed(batch, record, encoded, digest(encoded))

    def _commit(self, sealed: _Sealed, position: int) -> None:
        self.machine.commit(position, sealed.hash)
        self.saver.unsaved_s += _RECORD_COST_S + _BYTE_COST_S * len(sealed.encoded)
        self._probe.committed(sealed.record)
        batch = sealed.batch
        logged = Logged(self.machine.log, position, batch.steps, batch.positions, batch.events)
        if self.projector is not None:
            self.projector.committed(logged, sealed.hash, len(batch.events))
        if self._answer_waiting():
            # The tasks that send the answers go before the next turn.
            self._turn_is_due = True
            self._loop.call_soon(self._take_turn)
        for listener in self.listeners:
            listener(logged)

    def _answer_waiting(self) -> bool:
        """Returns whether anyone was waiting."""
        self._is_durable = True
        replies = self.machine.take_replies()
        for submitter in self.submitters if replies else ():
            if theirs := [reply for reply in replies if reply.id in submitter.awaited]:
                submitter.answer(theirs, self.machine.positions())
        if not self._waiting:
            return bool(replies)
        for ready, look, seen in self._waiting:
            if not seen.done() and ready():
                try:
                    seen.set_result(look())
                except Exception as error:
                    seen.set_exception(error)
        self._waiting = [each for each in self._waiting if not each[2].done()]
        return True

    async def _follow(self, name: str) -> None:
        inbox = self.machine.inbox

        def take(entry: StoredRecord) -> bool:
            self._probe.received(name, entry.position, entry.record)
            logged = Logged.of(name, entry.position, entry.record)
            self._read_by_others = max(self._read_by_others, logged.positions.get(self._log.name, 0))
            inbox.offer(logged)
            self.saver.unsaved_s += _BYTE_COST_S * len(entry.encoded)
            self._pacer.yield_cpu(logged.time_ns)
            self._schedule_turn()
            return inbox.backlog(name) < MAX_BACKLOG

        async def pause() -> None:
            if inbox.backlog(name) >= MAX_BACKLOG:
                await self.when(lambda: inbox.backlog(name) <= MAX_BACKLOG // 2, lambda: None)

        await reader.relay(self._log.other(name), inbox.offered(name), take, pause, self._pacer)

    def _set_timer(self) -> None:
        """A timer that is too early costs one idle turn, so it is moved only when it would be too late."""
        machine = self.machine
        due_ns = machine.next_due() if machine.on_wall_clock() and not machine.inbox.behind() else 0
        if due_ns and (self._timer is None or due_ns < self._timer_ns):
            if self._timer is not None:
                self._timer.cancel()
            # The wall's clock may be set meanwhile, and the loop's timers would not notice.
            delay_s = min(max((due_ns - time.time_ns()) / 1e9, 0.001), 10)
            self._timer, self._timer_ns = self._loop.call_later(delay_s, self._on_timer), due_ns

    def _on_timer(self) -> None:
        self._timer = None
        self._schedule_turn()
