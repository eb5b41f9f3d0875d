"""What a service's mechanisms are plugged into. Nothing here does I/O or reads a clock."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, Final, TypeVar

from google.protobuf.message import Message

from kaisho.internal.log_pb2 import Request
from kaisho_domain.events.faults import Lifted
from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import SINCE, Mend
from kaisho_domain.stored import Stored
from kaisho_rulebook.loading import from_json
from kaisho_runtime.faults import FaultRecords, Faults
from kaisho_runtime.stored_types import stored_name
from kaisho_runtime.timers import Timer, Timers, TimerState

S = TypeVar("S", bound=Stored)
M = TypeVar("M", bound=Message)


class Later(Enum):
    LATER = "The handler will call `Core.reply` itself."


LATER: Final = Later.LATER

# The call's response, which may be encoded already. None stands for an empty one, and a Refusal for one with only that.
Outcome = Message | bytes | Refusal | None


class Core:
    """One service's deterministic state machine: inputs in, events out.

    A service's `install` builds its mechanisms on a new Core whenever the rules change, and after a restore. Each takes
    its state from `keep`, rebuilds its indexes from that, and registers handlers; it changes and emits nothing while
    it does so. Work that new rules call for, such as setting a first timer, belongs in a handler of Configured.
    """

    def __init__(
        self, configured: Configured, log: str, tasks: Sequence[str], state: dict[str, Stored], now_ns: int
    ) -> None:
        self.configured = configured
        self.rulebook = from_json(configured.rulebook)
        self.shard = int(log.partition("-")[2] or 0)
        self.now_ns = now_ns
        # When the event being handled happened. It is earlier than `now_ns` in a service that has fallen behind.
        self.event_ns = now_ns
        # The command or query being handled.
        self.caller = Request()
        self.events = []
        self.replies: list[tuple[str, Outcome]] = []
        self.listeners: dict[type, list[Callable[[Any], None]]] = {}
        self.commands: dict[str, Callable[[Any], Outcome | Later]] = {}
        self.queries: dict[str, Callable[[Any], Message]] = {}
        self.fallbacks: dict[type, Callable[[Any], None]] = {}
        self.finishers: dict[str, Callable[[], None]] = {}
        self._state, self._tasks = state, tasks
        self.faults = Faults(self.keep(FaultRecords), log, lambda event: self.emit(event))
        self.timers = Timers(self.keep(TimerState), tasks, self.faults)
        self.on(Lifted, self.faults.lift)
        self.fallback(Lifted, self.faults.keep_on)

    @property
    def events(self) -> list[Stored]:
        return self._events

    @events.setter
    def events(self, events: list[Stored]) -> None:
        self._events = events
        # Writes an event to the service's own log. Neither it nor anything in it may change afterwards.
        self.emit: Callable[[Stored], None] = events.append

    def has(self, mend: Mend) -> bool:
        """False only under an earlier revision: in replay, and until an upgrade is complete."""
        return self.configured.revision >= SINCE[mend]

    def keep(self, kind: type[S]) -> S:
        """The one instance of a piece of state, restored or new. It is in every snapshot from then on."""
        name = stored_name(kind)
        if name not in self._state:
            self._state[name] = kind()
        kept = self._state[name]
        assert isinstance(kept, kind)
        return kept

    def on(self, kind: type[S], listener: Callable[[S], None]) -> None:
        """Hear an event of a log that the service follows. Listeners are called in the order they were added."""
        self.listeners.setdefault(kind, []).append(listener)

    def fallback(self, kind: type[S], handler: Callable[[S], None]) -> None:
        """Hear an event in place of its listeners, if it has made the core fail. Without this, it is passed over.

        If the fallback fails too, the service stops.
        """
        self.fallbacks[kind] = handler

    def command(self, kind: type[M], handler: Callable[[M], Outcome | Later]) -> None:
        """Handle a call that changes something. It may raise Malformed only before it has changed anything."""
        self.commands[kind.DESCRIPTOR.full_name] = handler

    def query(self, kind: type[M], handler: Callable[[M], Message]) -> None:
        """Answer a call that changes nothing. It may raise Malformed or Unknown."""
        self.queries[kind.DESCRIPTOR.full_name] = handler

    def timer(self, name: str, handler: Callable[[str], None]) -> Timer:
        """Declare one of the service's tasks. The handler gets the key, with `now_ns` at the instant it was due."""
        return self.timers.declare(name, handler)

    def at_step_end(self, name: str, finisher: Callable[[], None]) -> None:
        """Run one of the service's tasks after each step's inputs, to do once what many of them called for."""
        if name in self.finishers or name not in self._tasks:
            raise ValueError(f"The finisher {name} is declared twice, or is not among the service's tasks")
        self.finishers[name] = finisher

    def reply(self, request_id: str, outcome: Outcome) -> None:
        """Answer a command whose handler returned LATER."""
        self.replies.append((request_id, outcome))
