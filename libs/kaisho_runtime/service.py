"""What a service tells the runtime about itself."""

from collections.abc import AsyncGenerator, Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from google.protobuf.message import Message

from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Span
from kaisho_runtime.logged import Logged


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

    async def head(self, log: str) -> int:
        """The position of a log's latest record."""

    def read(self, log: str, after: int, until: int) -> AsyncGenerator[Logged, None]:
        """A log's records after one position, up to another."""


@dataclass(frozen=True)
class Service:
    name: str
    # The services whose logs it reads. Every service but risk follows risk, for the rules.
    follows: tuple[str, ...]
    install: Callable[[Core], object]
    # Every timer and finisher that it may have, under any rulebook. These names are stored, so they never change.
    # Timers that are due at one instant run in this order.
    tasks: tuple[str, ...] = ()
    # History: each turns a record of the service's own log into rows, using nothing else, so Redis can be rebuilt.
    projections: Sequence[Callable[[Logged], Iterable[Row]]] = ()
    # The paged calls that history answers: by request type, which rows are meant.
    # Where there are none, the core's query of that type answers, if it has one: it can tell an unknown name.
    histories: Mapping[type[Message], Callable[[Any], Span]] = field(default_factory=dict)
    # Run in a live leader only, from recovery until it stops.
    outlets: Sequence[Callable[[Host], Awaitable[None]]] = ()


def logs_of(service: str, shards: int) -> list[str]:
    return [f"matching-{shard}" for shard in range(shards)] if service == "matching" else [service]
