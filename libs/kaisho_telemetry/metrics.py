"""What is measured. Counts are kept in plain dicts, and the SDK sees them only when it exports."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Final

from opentelemetry.metrics import Histogram, Meter, Observation

from kaisho.internal.log_pb2 import Record
from kaisho.v1.venue_pb2 import ServiceStatus
from kaisho_domain.events.faults import COMMAND, EVENT, INSTRUCTION, QUARANTINES, Contained
from kaisho_domain.events.risk import Notice, OrderReceived
from kaisho_domain.events.settlement import ReconciliationBreak
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.stored_types import stored_name
from kaisho_telemetry import memory
from kaisho_telemetry.probe import StoreUsage

_BOUNDS_S: Final = (0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0)
_NOTICE: Final = stored_name(Notice)
_ORDER: Final = stored_name(OrderReceived)
_CONTAINED: Final = stored_name(Contained)
_BREAK: Final = stored_name(ReconciliationBreak)
# A kind of fault that is never in a log, since it happens outside the core.
_PROJECTION: Final = "projection"
_STATELESS: Final = ("gateway", "archive", "monitor")

Counts = Counter[tuple[str, ...]]


class Metrics:
    def __init__(self, meter: Meter, log: str) -> None:
        self._meter = meter
        self._log = log
        self._call_duration = self._histogram("kaisho.call.duration", "From a call or batch's arrival to its answer.")
        self._append_duration = self._histogram("kaisho.append.duration", "Making a record durable.")
        self._instructions = self._counter("kaisho.instructions", "Instructions answered on Trade streams.")
        self._refusals = self._counter("kaisho.refusals", "Commands and instructions refused.", "rule")
        self._events = self._counter("kaisho.events", "Events written.", "log", "kind")
        self._notices = self._counter("kaisho.notices", "Margin calls and other notices.", "kind", "rule")
        self._forced = self._counter("kaisho.liquidation.orders", "Orders that the venue placed to close a position.")
        self._breaks = self._counter("kaisho.reconciliation.breaks", "Disagreements that settlement found.")
        self._faults = self._counter("kaisho.faults", "Failures that a service has contained.", "log", "kind")
        self._archive_backlog = self._gauge("kaisho.archive.backlog", "By", "What is not archived yet.", "log")
        self._archive_failing = self._gauge("kaisho.archive.failing", "", "1 while a log cannot be archived.", "log")
        self._store_up = self._gauge("kaisho.store.up", "", "1 while a server answers.", "store", "server")
        self._store_used = self._gauge("kaisho.store.used", "By", "What counts towards its limit.", "store", "server")
        self._store_limit = self._gauge("kaisho.store.limit", "By", "Where it refuses writes.", "store", "server")
        if log not in _STATELESS:
            self._begin_at_zero()
            self._memory_gauge("kaisho.memory.used", "A service's resident memory.", memory.resident_bytes)
            self._memory_gauge("kaisho.memory.limit", "The memory limit of its container.", memory.limit_bytes)

    def count_call(
        self, name: str, code: str, duration_s: float, instructions: int, refusals: Mapping[str, int]
    ) -> None:
        self._call_duration.record(duration_s, {"call": name, "code": code})
        self._instructions[()] += instructions
        for rule, count in refusals.items():
            self._refusals[rule,] += count

    def count_record(self, record: Record, append_s: float) -> None:
        """From the columns as they are stored, which needs nothing decoded but the notices."""
        self._append_duration.record(append_s, {"log": self._log})
        events = columns.Mixed(ColumnView(record.events))
        for tag, child in enumerate(events.groups):
            kind, count = child.type, events.tags.count(tag)
            self._events[self._log, kind.rpartition(".")[2]] += count
            if kind == _BREAK:
                self._breaks[()] += count
            elif kind == _CONTAINED:
                self._faults.update((self._log, each.kind) for each in columns.decode(child, count))
            elif kind == _NOTICE:
                self._notices.update((notice.kind, notice.rule) for notice in columns.decode(child, count))
            elif kind == _ORDER:
                self._forced[()] += sum(
                    sum(columns.decode(field, count)) for field in child.children() if field.name == "forced"
                )

    def count_projection_fault(self) -> None:
        self._faults[self._log, _PROJECTION] += 1

    def note_archived(self, log: str, backlog_bytes: int, failing: bool) -> None:
        self._archive_backlog[log,], self._archive_failing[log,] = backlog_bytes, int(failing)

    def note_store(self, store: str, server: str, usage: StoreUsage | None) -> None:
        """A server that does not answer keeps its last figures, since being full may be why."""
        self._store_up[store, server] = int(usage is not None)
        if usage is not None:
            self._store_used[store, server], self._store_limit[store, server] = usage

    def watch(self, statuses: Callable[[], Sequence[ServiceStatus]]) -> None:
        def gauge(name: str, description: str, value: Callable[[ServiceStatus], int]) -> None:
            self._meter.create_observable_gauge(
                name,
                [lambda _: [Observation(value(each), {"log": each.service}) for each in statuses()]],
                description=description,
            )

        gauge("kaisho.service.up", "1 while a leader answers the gateway.", lambda each: int(each.serving))
        gauge("kaisho.service.lag", "Messages of other logs that a service has yet to read.", lambda each: each.lag)

    def _begin_at_zero(self) -> None:
        """A series that begins at 1 has no increase, so a graph would miss the first, which matters most."""
        for kind in (*QUARANTINES, COMMAND, INSTRUCTION, EVENT, _PROJECTION):
            self._faults[self._log, kind] = 0
        if self._log == "risk":
            self._forced[()] = 0
        elif self._log == "settlement":
            self._breaks[()] = 0

    def _memory_gauge(self, name: str, description: str, read: Callable[[], int | None]) -> None:
        def observe(_: object) -> list[Observation]:
            return [] if (value := read()) is None else [Observation(value, {"log": self._log})]

        self._meter.create_observable_gauge(name, [observe], "By", description)

    def _histogram(self, name: str, description: str) -> Histogram:
        return self._meter.create_histogram(name, "s", description, explicit_bucket_boundaries_advisory=_BOUNDS_S)

    def _gauge(self, name: str, unit: str, description: str, *labels: str) -> dict[tuple[str, ...], int]:
        values: dict[tuple[str, ...], int] = {}
        self._meter.create_observable_gauge(name, [lambda _: _observations(values, labels)], unit, description)
        return values

    def _counter(self, name: str, description: str, *labels: str) -> Counts:
        counts: Counts = Counter()
        self._meter.create_observable_counter(name, [lambda _: _observations(counts, labels)], description=description)
        return counts


def _observations(values: dict[tuple[str, ...], int], labels: Sequence[str]) -> list[Observation]:
    # Copied in one step, because this runs on the exporter's thread.
    return [Observation(value, dict(zip(labels, key, strict=True))) for key, value in dict(values).items()]
