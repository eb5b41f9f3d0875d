"""The gateway's client of one service's LinkService. It follows whichever of the service's processes is leading."""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Final

import grpc
from google.protobuf.message import Message

from kaisho.internal.link_pb2 import AskRequest, Progress, Reply, SubmitRequest, WindRequest
from kaisho.internal.link_pb2_grpc import LinkServiceStub
from kaisho.internal.log_pb2 import Request
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import network

MAX_SUBMIT_BYTES: Final = 1 << 20
# A busy service takes in only a message or two between its batches, however many are waiting. So after this many with
# no response, commands gather into one message until it answers, or for this long.
_MAX_UNANSWERED_WRITES: Final = 2
_GATHER_S: Final = 0.01
_RETRY_S: Final = 0.05
_PROBE_S: Final = 0.5
_PROBE_TIMEOUT_S: Final = 2.0
# A leader that has been up for so many probes without being reached is beyond a broken route.
_MAX_MISSED_PROBES: Final = 4

_logger: Final = logging.getLogger(__name__)


class CommandGroup:
    """One public call's commands. None is sent once it closes, so a later one never takes effect after a lost one."""

    open = True


@dataclass(slots=True)
class _Command:
    request: Request
    weight: int
    # More than one if a client has tried again while the first try is unanswered.
    groups: list[CommandGroup]
    reply: asyncio.Future[Reply]
    queued_s: float


class ServiceClient:
    def __init__(self, log: str, settings: Settings, limits: Limits) -> None:
        self.log = log
        # The service's own head, and how far it has read the others, as last heard.
        self.positions: dict[str, int] = {}
        # The weight of the unanswered commands.
        self.backlog = 0
        # Set while the service has a leader that this gateway cannot reach. Calls then fail, to be tried elsewhere.
        self.cut_off = False
        self._limits = limits
        self._metadata = network.link_metadata(settings)
        self._channels = [network.link_channel(address, settings) for address in settings.addresses(log)]
        self._stubs: list[Any] = [LinkServiceStub(channel) for channel in self._channels]  # type: ignore[no-untyped-call]
        self._leader: Any = None
        # Clear while calls should wait for a leader.
        self._settled = asyncio.Event()
        self._unanswered: dict[str, _Command] = {}
        self._unsent: deque[_Command] = deque()
        self._wakeup = asyncio.Event()
        self._unanswered_writes = 0
        self._responded = asyncio.Event()
        self._backlog_fell = asyncio.Event()
        self._calls_in_flight: set[Any] = set()

    @property
    def connected(self) -> bool:
        return self._leader is not None

    def submit(self, request: Request, group: CommandGroup, weight: int = 1) -> asyncio.Future[Reply]:
        """Queue a command behind those before it. The future is shared with any retry, so do not cancel it."""
        command = self._unanswered.get(request.id)
        if command is None:
            command = _Command(request, weight, [], asyncio.get_running_loop().create_future(), time.monotonic())
            self._unanswered[request.id] = command
            self._unsent.append(command)
            self.backlog += weight
            self._wakeup.set()
        command.groups.append(group)
        return command.reply

    async def wait_for_room(self) -> None:
        """Wait until the backlog is under its limit."""
        while self.backlog >= self._limits.backlog:
            self._backlog_fell.clear()
            await self._backlog_fell.wait()

    async def ask(self, request: Request, after: Mapping[str, int]) -> Reply:
        reply: Reply = (await self._call_leader("Ask", AskRequest(request=request, after=after))).reply
        return reply

    async def progress(self, after: Mapping[str, int] | None = None) -> Progress:
        """The service's positions and time, once it has read the other logs up to `after`."""
        return await self.advance_clock(0, after)

    async def advance_clock(self, time_ns: int, after: Mapping[str, int] | None) -> Progress:
        """A time of 0 leaves the clock where it is."""
        progress: Progress = (await self._call_leader("Wind", WindRequest(time_ns=time_ns, after=after))).progress
        self._note_positions(progress.positions)
        return progress

    async def run(self) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._give_up_on_overdue())
                while True:
                    await self._follow_leader()
        finally:
            for channel in self._channels:
                await channel.close()

    async def notice_cuts(self, is_led: Callable[[], Awaitable[bool]]) -> None:
        """For ever. `is_led` finds out by another route whether the service has a leader."""
        missed = 0
        while True:
            await asyncio.sleep(_PROBE_S)
            missed = missed + 1 if not self.connected and await is_led() else 0
            self._settle(self._leader, cut_off=missed >= _MAX_MISSED_PROBES)

    def cut_off_error(self) -> CallError:
        reason = f"This gateway cannot reach the {self.log} service, which is running. Try another gateway."
        return CallError(grpc.StatusCode.UNAVAILABLE, reason)

    def _settle(self, leader: Any, cut_off: bool = False) -> None:
        self._leader, self.cut_off = leader, cut_off and leader is None
        if self.connected or self.cut_off:
            self._settled.set()
        else:
            self._settled.clear()

    async def _call_leader(self, method: str, request: Message) -> Any:
        try:
            async with asyncio.timeout(self._limits.patience_s):
                while True:
                    while not self.connected:
                        if self.cut_off:
                            raise self.cut_off_error()
                        await self._settled.wait()
                    call = getattr(self._leader, method)(request, metadata=self._metadata)
                    self._calls_in_flight.add(call)
                    try:
                        return await call
                    except grpc.aio.AioRpcError as error:
                        if error.code() not in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED):
                            raise CallError(error.code(), f"The {self.log} service failed: {error.details()}") from None
                    except asyncio.CancelledError:
                        # Unless this task is being cancelled, it was the call, because the leader has changed.
                        task = asyncio.current_task()
                        if task is None or task.cancelling():
                            raise
                    finally:
                        self._calls_in_flight.discard(call)
                    await asyncio.sleep(_RETRY_S)
        except TimeoutError:
            raise CallError(grpc.StatusCode.UNAVAILABLE, self._timeout_message()) from None

    def _timeout_message(self) -> str:
        return f"The {self.log} service has not answered in {self._limits.patience_s} s."

    async def _follow_leader(self) -> None:
        self._settle(await self._find_leader(self._stubs))
        call = self._leader.Submit(metadata=self._metadata)
        self._unsent = deque(self._unanswered.values())
        _logger.debug("Reached the %s service.", self.log)
        tasks = [asyncio.create_task(self._send(call)), asyncio.create_task(self._receive(call))]
        # A paused leader keeps its connection, so the only sign of a failover is that another answers.
        if others := [stub for stub in self._stubs if stub is not self._leader]:
            tasks.append(asyncio.create_task(self._find_leader(others)))
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            self._settle(None)
            for each in (call, *tasks, *self._calls_in_flight):
                each.cancel()
            outcomes = await asyncio.gather(*tasks, return_exceptions=True)
        for outcome in outcomes:
            if isinstance(outcome, Exception) and not isinstance(outcome, grpc.RpcError | asyncio.InvalidStateError):
                raise outcome
        _logger.warning("Lost the %s service, with %d commands unanswered.", self.log, len(self._unanswered))
        await asyncio.sleep(_RETRY_S)

    async def _find_leader(self, stubs: list[Any]) -> Any:
        probes = [asyncio.create_task(self._probe(stub)) for stub in stubs]
        try:
            done, _ = await asyncio.wait(probes, return_when=asyncio.FIRST_COMPLETED)
            return done.pop().result()
        finally:
            for probe in probes:
                probe.cancel()

    async def _probe(self, stub: Any) -> Any:
        while True:
            try:
                response = await stub.Wind(WindRequest(), metadata=self._metadata, timeout=_PROBE_TIMEOUT_S)
            except grpc.aio.AioRpcError as error:
                if error.code() == grpc.StatusCode.UNAUTHENTICATED:
                    raise Fatal(f"The {self.log} service refused this gateway's KAISHO_TOKEN.") from None
                await asyncio.sleep(_PROBE_S if self._is_answering() else _RETRY_S)
                continue
            if response.progress.log != self.log:
                raise Fatal(f"An address given for the {self.log} service is that of {response.progress.log}.")
            self._note_positions(response.progress.positions)
            return stub

    def _is_answering(self) -> bool:
        oldest = next(iter(self._unanswered.values()), None)
        return self.connected and (oldest is None or time.monotonic() - oldest.queued_s < 2 * _PROBE_S)

    async def _send(self, call: Any) -> None:
        while True:
            while not self._unsent:
                self._wakeup.clear()
                await self._wakeup.wait()
            if self._unanswered_writes >= _MAX_UNANSWERED_WRITES:
                self._responded.clear()
                with suppress(TimeoutError):
                    async with asyncio.timeout(_GATHER_S):
                        await self._responded.wait()
            requests, size = [], 0
            while self._unsent and size < MAX_SUBMIT_BYTES:
                command = self._unsent.popleft()
                if any(group.open for group in command.groups):
                    requests.append(command.request)
                    size += command.request.ByteSize()
                elif not command.reply.done():
                    self._give_up(command, "The call ended before it was answered.")
            if requests:
                self._unanswered_writes += 1
                await call.write(SubmitRequest(requests=requests))

    async def _receive(self, call: Any) -> None:
        async for response in call:
            self._unanswered_writes = 0
            self._responded.set()
            self._note_positions(response.positions)
            for reply in response.replies:
                self._answer(reply)

    def _note_positions(self, positions: Mapping[str, int]) -> None:
        for log, position in positions.items():
            self.positions[log] = max(position, self.positions.get(log, 0))

    def _answer(self, reply: Reply) -> None:
        if command := self._unanswered.pop(reply.id, None):
            self.backlog -= command.weight
            self._backlog_fell.set()
            command.reply.set_result(reply)

    def _give_up(self, command: _Command, cause: str) -> None:
        for group in command.groups:
            group.open = False
        error = f"{cause} The command may or may not take effect; send it again under the same id to find out."
        self._answer(Reply(id=command.request.id, error_code="UNAVAILABLE", error=error))

    async def _give_up_on_overdue(self) -> None:
        while True:
            await asyncio.sleep(_PROBE_S)
            before_s = time.monotonic() - (0 if self.cut_off else self._limits.patience_s)
            if overdue := [command for command in self._unanswered.values() if command.queued_s <= before_s]:
                cause = str(self.cut_off_error()) if self.cut_off else self._timeout_message()
                for command in overdue:
                    self._give_up(command, cause)
                self._unsent = deque(command for command in self._unsent if not command.reply.done())
