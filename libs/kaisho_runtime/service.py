"""What a service tells the runtime about itself."""

from collections.abc import AsyncGenerator, Awaitable, Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from google.protobuf.message import Message

from kaisho_domain.stored import Stored
from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Span, Table
from kaisho_runtime.logged import Logged
from kaisho_runtime.recording import Checkpoint, Recorder


class Past(Protocol):
    """The venue's logs and history, whether they are still in NATS or have been archived."""

    def records(self, log: str, after: int | None, tags: Collection[int] = ()) -> AsyncGenerator[Logged, None]:
        """From after a position, or from the first that remains, to the log's present end.

        With tags, records that have none of them may be left out.
        """

    async def checkpoint(self, log: str, before_ns: int) -> Checkpoint:
        """The latest one before an instant, or with 0 the latest of all."""

    async def archived_rows(self, log: str, span: Span, count: int, through: int) -> list[tuple[int, bytes]]:
        """The first of the span's rows in the archive, which must reach the position `through`."""


class Host(Protocol):
    """What a live service offers to the code that carries its results outward."""

    def option(self, name: str) -> str:
        """A deployment's setting, from the environment variable KAISHO_<NAME>; empty if unset."""

    def on_commit(self, listener: Callable[[Logged], None]) -> None:
        """Hear each new record of the service's own log once it is durable. Keep it quick: the next batch waits."""

    def publish(self, messages: Iterable[tuple[str, bytes]]) -> None:
        """Publish each (subject, payload) on plain NATS, at most once."""

    async def call(self, request: Message) -> bytes:
        """Send the core one of its own commands or queries, and return the encoded response."""

    def answer(self, kind: type[Message], handler: Callable[[Any], Awaitable[Message]]) -> None:
        """Answer a read-only call from outside the core, as those that read the logs must."""

    @property
    def past(self) -> Past: ...


@dataclass(frozen=True)
class Service:
    name: str
    # The services whose logs it reads. Every service but risk follows risk, for the rules.
    follows: tuple[str, ...]
    install: Callable[[Core], object]
    # Every timer and finisher that it may have, under any rulebook. These names are stored, so they never change.
    # Timers that are due at one instant run in this order.
    tasks: tuple[str, ...] = ()
    # The tables that its projections and recorders fill.
    tables: Sequence[Table] = ()
    # History: each turns a record of the service's own log into rows, using nothing else, so Redis can be rebuilt.
    projections: Sequence[Callable[[Logged], Iterable[Row]]] = ()
    # The paged calls that history answers: by request type, which rows are meant.
    # Where there are none, the core's query of that type answers, if it has one: it can tell an unknown name.
    histories: Mapping[type[Message], Callable[[Any], Span]] = field(default_factory=dict)
    # What the archive is to run over another service's log, by that service's name. Each takes a checkpoint's state.
    recorders: Mapping[str, Callable[[bytes], Recorder]] = field(default_factory=dict)
    # A core's state as events, each with its time, for a recorder that cannot read the log from its start.
    restate: Callable[[Core], Iterable[tuple[int, Stored]]] = lambda core: ()
    # Run in a live leader only, from recovery until it stops.
    outlets: Sequence[Callable[[Host], Awaitable[None]]] = ()


def logs_of(service: str, shards: int) -> list[str]:
    return [f"matching-{shard}" for shard in range(shards)] if service == "matching" else [service]
