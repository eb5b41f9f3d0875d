"""A record of some service's log, as its readers see it."""

from collections.abc import Collection, Mapping, MutableMapping, Sequence
from typing import Any, Final

from kaisho.internal.log_pb2 import Record, Step
from kaisho_domain.events.faults import EVENT
from kaisho_domain.stored import Stored
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.columns import Mixed
from kaisho_runtime.core import Core
from kaisho_runtime.faults import CoreFailed, LedgerBroken
from kaisho_runtime.stored_types import stored_name

# An event's public sequence is its record's position, then this many bits for its place in the record.
SEQUENCE_BITS: Final = 24


class Logged:
    """Positions in a log rise from 1, though not always by one. The events are a column, or objects already."""

    def __init__(
        self,
        log: str,
        position: int,
        steps: Sequence[Step],
        positions: Mapping[str, int],
        events: Mixed | list[Stored],
    ) -> None:
        self.log = log
        self.position = position
        self.steps = steps
        self.time_ns = steps[-1].time_ns
        self.positions = positions
        self._events = events

    @staticmethod
    def of(log: str, position: int, record: Record) -> "Logged":
        return Logged(log, position, record.steps, read_map(record.positions), Mixed(ColumnView(record.events)))

    def events(self, kinds: Collection[type]) -> list[Any]:
        """The events of these kinds, in order. Only they are decoded."""
        if isinstance(self._events, list):
            wanted = list(kinds)
            return [event for event in self._events if _is_among(event, wanted)]
        return self._events.values([stored_name(kind) for kind in kinds])

    def deliver(self, core: Core) -> None:
        """Pass each event to the listeners of its kind or, if it has made the core fail, to the fallback."""
        listeners, faults = core.listeners, core.faults
        events = self._events if isinstance(self._events, list) else self.events(listeners)
        counts: dict[type, int] = {}
        for place, event in enumerate(events):
            interested = listeners.get(type(event))
            if interested is None:
                continue
            if faults.blamed:
                counts[type(event)] = counts.get(type(event), 0) + 1
                if faults.sets_aside(EVENT, self._subject(event, counts[type(event)]), core.now_ns):
                    _fall_back(core, event)
                    continue
            try:
                for listener in interested:
                    listener(event)
            except Exception as error:
                count = len([each for each in events[: place + 1] if type(each) is type(event)])
                raise faults.blame(error, EVENT, self._subject(event, count)) from error

    def _subject(self, event: Stored, count: int) -> str:
        """An event is counted among those of its kind, so that its name does not depend on which others are read."""
        return f"{self.log}/{self.position}/{stored_name(type(event))}/{count}"

    def numbered(self, kinds: Collection[type]) -> list[tuple[int, Any]]:
        """The same, each with its public sequence."""
        if isinstance(self._events, list):
            wanted = list(kinds)
            found = [(index, event) for index, event in enumerate(self._events) if _is_among(event, wanted)]
        else:
            found = self._events.numbered([stored_name(kind) for kind in kinds])
        first = self.position << SEQUENCE_BITS
        return [(first + index, event) for index, event in found]


def _fall_back(core: Core, event: Stored) -> None:
    fallback = core.fallbacks.get(type(event))
    try:
        if fallback is not None:
            fallback(event)
    except Exception as error:
        if isinstance(error, CoreFailed) and not core.faults.has_tried(error):
            raise
        raise LedgerBroken(f"{event} can neither be applied nor passed over: {error!r}.") from error


def _is_among(event: object, kinds: list[type]) -> bool:
    """`in` would ask each class whether it equals the others."""
    for kind in kinds:
        if type(event) is kind:
            return True
    return False


def read_map(field: Mapping[str, int]) -> dict[str, int]:
    """A protobuf map's own ways of being copied are written in Python, and take several times as long as these."""
    return {key: field[key] for key in field}


def fill_map(field: MutableMapping[str, int], values: dict[str, int]) -> None:
    for key, value in values.items():
        field[key] = value
