"""Records of other logs, handed over with every cause before its effect."""

from collections import deque
from collections.abc import Iterable
from typing import Final

from kaisho_runtime.logged import Logged

MAX_READS: Final = 32


class Inbox:
    def __init__(self) -> None:
        # How far each followed log has been read.
        self.read: dict[str, int] = {}
        self._waiting: dict[str, deque[Logged]] = {}
        self._expected: dict[str, int] = {}

    def follow(self, logs: Iterable[str]) -> None:
        for log in logs:
            self.read.setdefault(log, 0)
            self._waiting.setdefault(log, deque())

    def expect(self, log: str, head: int) -> None:
        """Say that a log is known to reach this position. Time waits for it, however the records trickle in."""
        self._expected[log] = head

    def behind(self) -> bool:
        """Whether some record that is known to exist has yet to be read."""
        if self._expected and all(self.read.get(log, head) >= head for log, head in self._expected.items()):
            self._expected.clear()
        return bool(self._expected)

    def starved(self) -> bool:
        """Whether such a record has yet to arrive, and might be the oldest."""
        return any(self.read.get(log, head) < head and not self._waiting[log] for log, head in self._expected.items())

    def offer(self, logged: Logged) -> None:
        """A log's records come in order and without gaps. One that came before is dropped."""
        if logged.position > self.offered(logged.log):
            self._waiting[logged.log].append(logged)

    def offered(self, log: str) -> int:
        waiting = self._waiting[log]
        return waiting[-1].position if waiting else self.read[log]

    def backlog(self, log: str) -> int:
        return len(self._waiting[log])

    def has_later_than(self, time_ns: int) -> bool:
        """Whether time has passed this instant in some log, going by a record that could be read now."""
        return not self.starved() and any(
            waiting and waiting[0].time_ns > time_ns and self._caused(waiting[0]) for waiting in self._waiting.values()
        )

    def take(self, until_ns: int, most: int = MAX_READS) -> list[Logged]:
        """The records that can be read now, oldest first; with `until_ns`, none later than that."""
        taken: list[Logged] = []
        while len(taken) < most and not (self._expected and self.starved()):
            first: Logged | None = None
            for waiting in self._waiting.values():
                if waiting and (first is None or waiting[0].time_ns < first.time_ns) and self._caused(waiting[0]):
                    first = waiting[0]
            if first is None or 0 < until_ns < first.time_ns:
                break
            self._waiting[first.log].popleft()
            self.read[first.log] = first.position
            taken.append(first)
        return taken

    def _caused(self, logged: Logged) -> bool:
        read = self.read
        return all(read.get(log, position) >= position for log, position in logged.positions.items())
