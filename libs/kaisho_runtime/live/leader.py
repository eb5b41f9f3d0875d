"""The loop of the process that leads a service: apply what is ready, append it, and only then show it."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Mapping
from contextlib import aclosing
from typing import Any, Final, TypeVar

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import SubmitResponse
from kaisho.internal.log_pb2 import Request
from kaisho_runtime.live.errors import Deposed, Unavailable
from kaisho_runtime.live.log import Log
from kaisho_runtime.live.pacing import Pace
from kaisho_runtime.live.projector import Projector
from kaisho_runtime.live.reader import entries
from kaisho_runtime.live.saving import Saver
from kaisho_runtime.live.snapshots import Snapshots
from kaisho_runtime.live.tasks import Tasks
from kaisho_runtime.live.writer import Writer
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Batch, Machine, digest
from kaisho_telemetry import Probe

T = TypeVar("T")

MAX_BACKLOG: Final = 64
# What replaying a record costs besides the core's work: fetching it and its inputs.
_RECORD_COST_S: Final = 0.0002
# How many turns of the event loop it takes for a record that has reached the socket to reach the inbox.
_TURNS_TO_ARRIVE: Final = 3


class Caller:
    """Someone who sends commands, and the answers that they have yet to collect."""

    def __init__(self) -> None:
        self.awaited: set[str] = set()
        self.responses: list[SubmitResponse] = []
        self.stirred = asyncio.Event()


class Leader:
    def __init__(self, machine: Machine, log: Log, writer: Writer, probe: Probe, snapshot_every_s: float) -> None:
        self.machine = machine
        self.projector: Projector | None = None
        self.listeners: list[Callable[[Logged], Awaitable[None]]] = []
        self.answerers: dict[str, Callable[[Any], Awaitable[Message]]] = {}
        self.callers: set[Caller] = set()
        self.saver = Saver(machine, Snapshots(log.client, log.name), snapshot_every_s)
        self.retired = False
        self._log = log
        self._writer = writer
        self._probe = probe
        self._stirred = asyncio.Event()
        self._stopping = False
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
        self._stirred.set()

    def wind(self, time_ns: int) -> None:
        self.machine.wind(time_ns)
        self._stirred.set()

    def stop(self) -> None:
        self._stopping = True
        self._stirred.set()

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
        seen: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._waiting = [*(each for each in self._waiting if not each[2].done()), (ready, look, seen)]
        self._pace.hurry()
        return await seen

    async def run(self, tasks: Tasks) -> None:
        """Until `stop`, after which it leaves a snapshot."""
        machine = self.machine
        while not self._stopping:
            self._stirred.clear()
            if self._read_by_others > machine.position:
                # Their records answer what a successor wrote, and would make no sense to this core.
                raise Deposed(f"Another process has written to the {machine.log} log.")
            started_s = time.perf_counter()
            batch = machine.work(time.time_ns())
            self.saver.unsaved_s += time.perf_counter() - started_s
            if batch is not None:
                await self.write(batch)
            else:
                self._show()
            if len(self._followed) < len(machine.inbox.read):
                for name in machine.inbox.read.keys() - self._followed:
                    self._followed.add(name)
                    tasks.start(self._follow(name))
            if batch is None:
                self._use_spare_moment()
                self._set_alarm()
                await self._stirred.wait()
            else:
                self.saver.save_if_due(tasks)
        if quiet := machine.flush():
            await self.write(quiet)
        await self.saver.save_at_the_end()

    async def write(self, batch: Batch) -> None:
        machine = self.machine
        self._showable = False
        record = machine.seal(batch, machine.epoch)
        self._probe.sealed(record)
        encoded = record.SerializeToString()
        record_hash = digest(encoded)
        asyncio.get_running_loop().call_soon(self._use_spare_moment)
        machine.commit(await self._writer.append(encoded, record_hash), record_hash)
        self.saver.unsaved_s += _RECORD_COST_S
        self._probe.committed(record)
        logged = Logged(machine.log, machine.position, batch.steps, batch.positions, batch.events)
        self._show()
        if self.projector is not None:
            self.projector.committed(logged, record_hash)
        for listener in self.listeners:
            await listener(logged)
        # Let the answers leave, and whatever came meanwhile join the next batch rather than wait for the one after.
        for _ in range(_TURNS_TO_ARRIVE):
            await asyncio.sleep(0)

    def retire(self) -> None:
        """Tell whoever is waiting to ask elsewhere."""
        self.retired = True
        if self._alarm is not None:
            self._alarm.cancel()
        for _, _, seen in self._waiting:
            if not seen.done():
                seen.set_exception(Unavailable(f"This process no longer leads {self._log.name}."))
        for caller in self.callers:
            caller.stirred.set()

    def _use_spare_moment(self) -> None:
        """While an append is on its way, or there is nothing to do."""
        if self.projector is not None:
            self.projector.make_rows()

    def _show(self) -> None:
        self._showable = True
        if replies := self.machine.take_replies():
            positions = self.machine.positions()
            for caller in self.callers:
                if theirs := [reply for reply in replies if reply.id in caller.awaited]:
                    caller.awaited.difference_update(reply.id for reply in theirs)
                    caller.responses.append(SubmitResponse(replies=theirs, positions=positions))
                    caller.stirred.set()
        for ready, look, seen in self._waiting:
            if not seen.done() and ready():
                try:
                    seen.set_result(look())
                except Exception as error:
                    seen.set_exception(error)
        if self._waiting:
            self._waiting = [each for each in self._waiting if not each[2].done()]

    async def _follow(self, name: str) -> None:
        inbox = self.machine.inbox
        async with aclosing(entries(Log(self._log.client, name), inbox.offered(name), pace=self._pace)) as found:
            async for entry in found:
                self._probe.received(name, entry.position, entry.record)
                logged = Logged.of(name, entry.position, entry.record)
                self._read_by_others = max(self._read_by_others, logged.positions.get(self._log.name, 0))
                inbox.offer(logged)
                self._pace.stand_aside(logged.time_ns)
                self._stirred.set()
                if inbox.backlog(name) >= MAX_BACKLOG:
                    await self.when(lambda: inbox.backlog(name) <= MAX_BACKLOG // 2, lambda: None)

    def _set_alarm(self) -> None:
        """An alarm that is too early costs one idle turn, so it is moved only when it would be too late."""
        machine = self.machine
        due_ns = machine.next_due() if machine.on_wall_clock() and not machine.inbox.behind() else 0
        if due_ns and (self._alarm is None or due_ns < self._alarm_ns):
            if self._alarm is not None:
                self._alarm.cancel()
            # The wall's clock may be set meanwhile, and the loop's timers would not notice.
            delay_s = min(max((due_ns - time.time_ns()) / 1e9, 0.001), 10)
            self._alarm, self._alarm_ns = asyncio.get_running_loop().call_later(delay_s, self._ring), due_ns

    def _ring(self) -> None:
        self._alarm = None
        self._stirred.set()
