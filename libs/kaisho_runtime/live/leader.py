"""The process that leads a service takes turns: apply what is ready, append it, and only then show it.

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
from kaisho_runtime.live import reader
from kaisho_runtime.live.chain import Entry
from kaisho_runtime.live.errors import Deposed, Unavailable
from kaisho_runtime.live.log import Log
from kaisho_runtime.live.pacing import Pace
from kaisho_runtime.live.projector import Projector
from kaisho_runtime.live.saving import Saver
from kaisho_runtime.live.snapshots import Snapshots
from kaisho_runtime.live.tasks import Tasks
from kaisho_runtime.live.writer import Writer
from kaisho_runtime.logged import Logged, fill_map
from kaisho_runtime.machine import Batch, Machine, digest
from kaisho_telemetry import Probe

T = TypeVar("T")

MAX_BACKLOG: Final = 64
# What replaying a record costs besides the core's work: fetching it and its inputs.
_RECORD_COST_S: Final = 0.0002


class Caller:
    """Someone who sends commands, and the answers that they have yet to collect."""

    def __init__(self) -> None:
        self.awaited: set[str] = set()
        self.responses: list[SubmitResponse] = []
        self.stirred = asyncio.Event()

    def answer(self, replies: list[Reply], positions: dict[str, int]) -> None:
        response = SubmitResponse(replies=replies)
        fill_map(response.positions, positions)
        for reply in replies:
            self.awaited.discard(reply.id)
        self.responses.append(response)
        self.stirred.set()


@dataclass(slots=True)
class _Sealed:
    batch: Batch
    record: Record
    encoded: bytes
    hash: bytes


class Leader:
    def __init__(self, machine: Machine, log: Log, writer: Writer, probe: Probe, snapshot_every_s: float) -> None:
        self.machine = machine
        self.projector: Projector | None = None
        self.listeners: list[Callable[[Logged], None]] = []
        self.answerers: dict[str, Callable[[Any], Awaitable[Message]]] = {}
        self.callers: set[Caller] = set()
        self.saver = Saver(machine, Snapshots(log.client, log.name), snapshot_every_s)
        self.retired = False
        self._log = log
        self._writer = writer
        self._probe = probe
        self._loop = asyncio.get_running_loop()
        self._afterwards = log.client.switchboard.afterwards
        # Set while it runs, and has neither failed nor stopped.
        self._tasks: Tasks | None = None
        self._ended: asyncio.Future[None] = self._loop.create_future()
        self._stopping = False
        self._failed: CoreFailed | None = None
        self._appending: _Sealed | None = None
        self._turn_is_due = False
        # Whether everything in the core is durable, so that it may be looked at.
        self._showable = False
        self._waiting: list[tuple[Callable[[], bool], Callable[[], Any], asyncio.Future[Any]]] = []
        self._followed: set[str] = set()
        self._read_by_others = 0
        self._pace = Pace(log.name, lambda: machine.on_wall_clock() and not self._waiting)
        machine.on_read = self._pace.stand_aside
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_ns = 0

    def submit(self, caller: Caller, requests: Iterable[Request]) -> None:
        for request in requests:
            caller.awaited.add(request.id)
            self.machine.submit(request)
        if not self._turn_is_due:
            self._take_turn()

    def wind(self, time_ns: int) -> None:
        self.machine.wind(time_ns)
        self._stir()

    def stop(self) -> None:
        self._stopping = True
        self._stir()

    def has_read(self, positions: Mapping[str, int]) -> bool:
        machine = self.machine
        if machine.core is None or machine.inbox.behind():
            return False
        reached = machine.positions()
        return all(reached.get(log, position) >= position for log, position in positions.items())

    async def when(self, ready: Callable[[], bool], look: Callable[[], T]) -> T:
        """Look at the machine once a condition holds, at a moment when it has nothing in it that is not durable."""
        if self.retired:
            raise Unavailable(f"This process no longer leads {self._log.name}.")
        if self._showable and ready():
            return look()
        seen: asyncio.Future[T] = self._loop.create_future()
        self._waiting = [*(each for each in self._waiting if not each[2].done()), (ready, look, seen)]
        self._pace.hurry()
        return await seen

    async def run(self, tasks: Tasks) -> CoreFailed | None:
        """Until `stop`, after which it leaves a snapshot; or until the core fails, which it writes to the log."""
        self._tasks = tasks
        self._stir()
        try:
            await self._ended
        finally:
            self._tasks = None
        if self._failed is not None:
            # The core is spoilt, so nothing of it is shown: neither the replies that it had made, nor its state.
            sealed = self._seal(self.machine.fault(self._failed))
            await self._writer.append(sealed.encoded, sealed.hash)
            return self._failed
        if quiet := self.machine.flush():
            await self.write(quiet)
        await self.saver.save_at_the_end()
        return None

    async def write(self, batch: Batch) -> None:
        """For before and after the run."""
        sealed = self._seal(batch)
        self._commit(sealed, await self._writer.append(sealed.encoded, sealed.hash))

    def retire(self) -> None:
        """Tell whoever is waiting to ask elsewhere."""
        self.retired, self._tasks = True, None
        if self._alarm is not None:
            self._alarm.cancel()
        for _, _, seen in self._waiting:
            if not seen.done():
                seen.set_exception(Unavailable(f"This process no longer leads {self._log.name}."))
        for caller in self.callers:
            caller.stirred.set()

    def _stir(self) -> None:
        if not self._turn_is_due and self._appending is None:
            self._turn_is_due = True
            self._afterwards(self._take_turn)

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
        self._showable = False
        started_s = time.perf_counter()
        batch = machine.work(time.time_ns())
        self.saver.unsaved_s += time.perf_counter() - started_s
        if batch is not None:
            sealed = self._appending = self._seal(batch)
            self._writer.append_then(sealed.encoded, sealed.hash, self._appended, tasks)
        else:
            self._show()
            self._set_alarm()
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
                self._stir()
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
        self._showable = False
        record = self.machine.seal(batch, self.machine.epoch)
        self._probe.sealed(record)
        encoded = record.SerializeToString()
        return _Sealed(batch, record, encoded, digest(encoded))

    def _commit(self, sealed: _Sealed, position: int) -> None:
        self.machine.commit(position, sealed.hash)
        self.saver.unsaved_s += _RECORD_COST_S
        self._probe.committed(sealed.record)
        batch = sealed.batch
        logged = Logged(self.machine.log, position, batch.steps, batch.positions, batch.events)
        if self.projector is not None:
            self.projector.committed(logged, sealed.hash, len(batch.events))
        if self._show():
            # The tasks that send the answers go before the next turn.
            self._turn_is_due = True
            self._loop.call_soon(self._take_turn)
        for listener in self.listeners:
            listener(logged)

    def _show(self) -> bool:
        """Returns whether anyone was waiting."""
        self._showable = True
        replies = self.machine.take_replies()
        for caller in self.callers if replies else ():
            if theirs := [reply for reply in replies if reply.id in caller.awaited]:
                caller.answer(theirs, self.machine.positions())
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

        def take(entry: Entry) -> bool:
            self._probe.received(name, entry.position, entry.record)
            logged = Logged.of(name, entry.position, entry.record)
            self._read_by_others = max(self._read_by_others, logged.positions.get(self._log.name, 0))
            inbox.offer(logged)
            self._pace.stand_aside(logged.time_ns)
            self._stir()
            return inbox.backlog(name) < MAX_BACKLOG

        async def pause() -> None:
            if inbox.backlog(name) >= MAX_BACKLOG:
                await self.when(lambda: inbox.backlog(name) <= MAX_BACKLOG // 2, lambda: None)

        await reader.relay(Log(self._log.client, name), inbox.offered(name), take, pause, self._pace)

    def _set_alarm(self) -> None:
        """An alarm that is too early costs one idle turn, so it is moved only when it would be too late."""
        machine = self.machine
        due_ns = machine.next_due() if machine.on_wall_clock() and not machine.inbox.behind() else 0
        if due_ns and (self._alarm is None or due_ns < self._alarm_ns):
            if self._alarm is not None:
                self._alarm.cancel()
            # The wall's clock may be set meanwhile, and the loop's timers would not notice.
            delay_s = min(max((due_ns - time.time_ns()) / 1e9, 0.001), 10)
            self._alarm, self._alarm_ns = self._loop.call_later(delay_s, self._ring), due_ns

    def _ring(self) -> None:
        self._alarm = None
        self._stir()
