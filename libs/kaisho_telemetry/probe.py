"""What a process tells telemetry. This one is for when telemetry is off, and does nothing."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from kaisho.internal.log_pb2 import Record
from kaisho.v1.venue_pb2 import ServiceStatus


class StoreUsage(NamedTuple):
    used_bytes: int
    # Where it begins to refuse writes; 0 if it has no limit.
    limit_bytes: int


class CallProbe:
    """One public call, or one batch of a stream."""

    # The W3C traceparent to pass on; empty unless the call is sampled.
    trace = ""

    def end(self, code: str, instructions: int = 0, refusals: Mapping[str, int] | None = None) -> None:
        """`code` is a gRPC status's name, and `refusals` a count by rule."""


_UNWATCHED = CallProbe()


class Probe:
    # Whether it is worth working anything out for it.
    enabled = False

    def call(self, name: str, key_id: str, traceparent: str) -> CallProbe:
        """The gateway has a call, which may be part of the client's own trace."""
        return _UNWATCHED

    def watch(self, statuses: Callable[[], Sequence[ServiceStatus]]) -> None:
        """Report each service's health and lag from this source. It is called from another thread."""

    def received(self, log: str, position: int, record: Record) -> None:
        """A record of another log has arrived."""

    def sealed(self, record: Record) -> None:
        """A record is about to be encoded and appended. This fills its `traces`."""

    def committed(self, record: Record) -> None:
        """The record last sealed is durable."""

    def projection_failed(self) -> None:
        """A history projection raised, and a record's rows were skipped."""

    def archived(self, log: str, backlog_bytes: int, failing: bool) -> None:
        """How the archiving of a log stands."""

    def store_measured(self, store: str, server: str, usage: StoreUsage | None) -> None:
        """How full one server of "nats" or "redis" is. None if it does not answer."""

    def close(self) -> None:
        """Send what is left."""
