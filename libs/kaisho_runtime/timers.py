"""What a core has due, and when."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain.bounds import Unending
from kaisho_domain.events.faults import TASK, Lifted
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.column_bytes import FormatError
from kaisho_runtime.faults import Faults

# A timer may set itself again for an instant that has passed, as when it catches up on missed periods.
_MOST_RUNS: Final = 100_000


@stored("runtime.Agenda")
@dataclass(slots=True)
class TimerState(Stored):
    due_ns: dict[tuple[str, str], int] = field(default_factory=dict)


class Timers:
    """Timers due at one instant run in the order of the service's list of tasks, then by key."""

    def __init__(self, agenda: TimerState, tasks: Sequence[str], faults: Faults) -> None:
        self._due_ns = agenda.due_ns
        self._tasks, self._faults = tasks, faults
        self._declared: dict[str, tuple[int, Callable[[str], None]]] = {}
        self._heap: list[tuple[int, int, str, str]] | None = None
        if unknown := sorted({name for name, _ in self._due_ns if name not in tasks}):
            raise FormatError(f"The stored timer {unknown[0]!r} is unknown to this version.")
        faults.on_lift[TASK] = self._lifted

    def declare(self, name: str, handler: Callable[[str], None]) -> "Timer":
        if name in self._declared or name not in self._tasks:
            raise ValueError(f"The timer {name} is declared twice, or is not among the service's tasks")
        self._declared[name] = (self._tasks.index(name), handler)
        self._heap = None
        return Timer(self, name)

    def _lifted(self, _: Lifted) -> None:
        self._heap = None

    def set(self, name: str, key: str, due_ns: int) -> None:
        if self._due_ns.get((name, key)) == due_ns:
            return
        self._due_ns[name, key] = due_ns
        if self._heap is not None and len(self._heap) <= 2 * len(self._due_ns) + 64:
            heapq.heappush(self._heap, (due_ns, self._declared[name][0], key, name))
        else:
            self._heap = None

    def clear(self, name: str, key: str) -> None:
        self._due_ns.pop((name, key), None)

    def due(self, name: str, key: str) -> int:
        return self._due_ns.get((name, key), 0)

    def next_due(self) -> int:
        """0 when nothing is due. Timers of a mechanism that the rules no longer have never come due."""
        if self._heap is None:
            self._heap = sorted(
                (due_ns, self._declared[name][0], key, name)
                for (name, key), due_ns in self._due_ns.items()
                if name in self._declared
            )
        heap = self._heap
        while heap and not self._stands(heap[0]):
            heapq.heappop(heap)
        return heap[0][0] if heap else 0

    def _stands(self, entry: tuple[int, int, str, str]) -> bool:
        """A timer in quarantine stays set, and runs late when that is lifted."""
        due_ns, _, key, name = entry
        if self._due_ns.get((name, key)) != due_ns:
            return False
        return not (self._faults.quarantined and self._faults.holds(TASK, f"{name}/{key}"))

    def run(self, now_ns: int) -> None:
        runs: dict[tuple[str, str], int] = {}
        while 0 < self.next_due() <= now_ns:
            assert self._heap
            _, _, key, name = heapq.heappop(self._heap)
            del self._due_ns[name, key]
            runs[name, key] = runs.get((name, key), 0) + 1
            try:
                if runs[name, key] > _MOST_RUNS:
                    raise Unending(f"The timer has come due {_MOST_RUNS} times at one instant.")
                self._declared[name][1](key)
            except Exception as error:
                raise self._faults.blame(error, TASK, f"{name}/{key}") from error


class Timer:
    """One kind of thing that comes due, once for each key at a time. It survives a restart."""

    def __init__(self, timers: Timers, name: str) -> None:
        self._timers = timers
        self._name = name

    def set(self, due_ns: int, key: str = "") -> None:
        self._timers.set(self._name, key, due_ns)

    def clear(self, key: str = "") -> None:
        self._timers.clear(self._name, key)

    def due(self, key: str = "") -> int:
        """0 if it is not set."""
        return self._timers.due(self._name, key)
