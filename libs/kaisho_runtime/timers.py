"""What a core has due, and when."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field

from kaisho_domain.stored import Stored


@dataclass(slots=True)
class Agenda(Stored):
    due_ns: dict[tuple[str, str], int] = field(default_factory=dict)


class Timers:
    """Timers due at one instant run in the order their names were declared, then by key."""

    def __init__(self, agenda: Agenda) -> None:
        self._due_ns = agenda.due_ns
        self._declared: dict[str, tuple[int, Callable[[str], None]]] = {}
        self._heap: list[tuple[int, int, str, str]] | None = None

    def declare(self, name: str, handler: Callable[[str], None]) -> "Timer":
        if name in self._declared:
            raise ValueError(f"Two timers are named {name}")
        self._declared[name] = (len(self._declared), handler)
        self._heap = None
        return Timer(self, name)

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
        while heap and self._due_ns.get((heap[0][3], heap[0][2])) != heap[0][0]:
            heapq.heappop(heap)
        return heap[0][0] if heap else 0

    def run(self, now_ns: int) -> None:
        while 0 < self.next_due() <= now_ns:
            assert self._heap
            _, _, key, name = heapq.heappop(self._heap)
            del self._due_ns[name, key]
            self._declared[name][1](key)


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
