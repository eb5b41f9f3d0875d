"""Bringing each kind of fault about in a running venue, and putting it right."""

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import redis

from kaisho_domain import times
from kaisho_local.chaos import stepped_clock
from kaisho_local.chaos.plan import Fault
from kaisho_local.chaos.sandbox import Sandbox
from kaisho_local.venue import KAISHO, LocalVenue


class Injector:
    def __init__(self, venue: LocalVenue, sandbox: Sandbox | None, steps_clocks: bool) -> None:
        """It must be made before the venue starts."""
        self._venue = venue
        self._sandbox = sandbox
        self._steps_clocks = steps_clocks
        self._clocks: dict[str, Path] = {}
        venue.launcher = self._command

    def in_force(self, fault: Fault, victim: str) -> AbstractContextManager[None]:
        """`victim` is the process that the fault's target stands for just now."""
        match fault.kind:
            case "kill":
                return self._killed(victim)
            case "wipe":
                return self._wiped()
            case "pause":
                return self._paused(victim)
            case "cut":
                return self._cut(victim, fault.peer, fault.direction)
            case "fill":
                return self._full(victim)
        return self._stepped(victim, fault.step_s)

    def _command(self, name: str, command: Sequence[str]) -> Sequence[str]:
        folder = self._venue.folder.path
        if self._steps_clocks and tuple(command[: len(KAISHO)]) == KAISHO:
            clock = self._clocks[name] = folder / "run" / f"{name}.clock"
            stepped_clock.set_offset(clock, 0)
            command = [sys.executable, "-P", "-m", stepped_clock.__name__, str(clock), *command[len(KAISHO) :]]
        if self._sandbox is None:
            return command
        if name in ("nats", "archive"):
            self._sandbox.add_disk(folder / name)
        return self._sandbox.marked(name, command)

    @contextmanager
    def _killed(self, name: str) -> Iterator[None]:
        self._venue.kill(name)
        yield
        self._venue.start(name)

    @contextmanager
    def _wiped(self) -> Iterator[None]:
        with redis.Redis.from_url(self._venue.redis.url, protocol=2) as connection:
            connection.flushall()
        yield

    @contextmanager
    def _paused(self, name: str) -> Iterator[None]:
        os.kill(self._venue.pid(name), signal.SIGSTOP)
        yield
        os.kill(self._venue.pid(name), signal.SIGCONT)

    def _cut(self, name: str, peer: str, direction: str) -> AbstractContextManager[None]:
        venue = self._venue
        assert self._sandbox is not None
        peers = [each for each in venue.nats.addresses if each != name] if peer == "nats" else [venue.leading(peer)]
        links = [(name, each) for each in peers if direction != "in"]
        links += [(each, name) for each in peers if direction != "out"]
        listeners = (venue.addresses, venue.nats.addresses, venue.nats.routes)
        ports = {
            each: [int(found[each].rpartition(":")[2]) for found in listeners if each in found]
            for each in (name, *peers)
        }
        return self._sandbox.cut(links, ports)

    @contextmanager
    def _full(self, name: str) -> Iterator[None]:
        """NATS has to be started again afterwards. If it is the only server, so have the services that it stopped."""
        venue = self._venue
        assert self._sandbox is not None
        with self._sandbox.full(venue.folder.path / name):
            yield
        if name == "nats":
            for each in [name] if len(venue.nats.addresses) > 1 else [name, *venue.logs, *venue.gateways, "archive"]:
                venue.kill(each)
                venue.start(each, wait=False)
            venue.wait_until_ready()

    @contextmanager
    def _stepped(self, name: str, step_s: int) -> Iterator[None]:
        """Putting the clock right is a second step, the other way."""
        clocks = [path for each, path in self._clocks.items() if name in ("all", each)]
        for path in clocks:
            stepped_clock.set_offset(path, step_s * times.SECOND)
        yield
        for path in clocks:
            stepped_clock.set_offset(path, 0)
