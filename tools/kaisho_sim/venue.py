"""The real cores and the real runtime, wired together in one process on a manual clock."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import Reply
from kaisho.internal.log_pb2 import ConfigureRequest, Request
from kaisho.routes import route_of
from kaisho.v1 import types_pb2, venue_pb2
from kaisho_domain import revisions
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_rulebook.expansion import expanded
from kaisho_runtime import clock, history
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Batch, Machine
from kaisho_runtime.replies import failure
from kaisho_runtime.service import Service, logs_of


class CallFailed(Exception):
    """What would have been a gRPC error."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class SimulatedVenue:
    """Each call returns once everything it set off, in every service, has finished.

    Records pass as objects and nothing is kept, which is quick. `faults.FaultyVenue` encodes, keeps and disturbs them.
    """

    def __init__(
        self, services: Sequence[Service], rulebook: str, start_ns: int, shards: int = 1, keep_history: bool = True,
        observers: Iterable[Callable[[Logged], None]] = (),
    ) -> None:  # fmt: skip
        self.machines = {
            log: Machine(service, shard)
            for service in services
            for shard, log in enumerate(logs_of(service.name, shards))
        }
        # Called with every record of every log, as it is written.
        self.observers: list[Callable[[Logged], None]] = list(observers)
        self._rows: dict[tuple[history.Table, tuple[str, ...]], dict[int, Message]] = defaultdict(dict)
        self.replies: dict[str, Reply] = {}
        self._ids = count(1)
        if keep_history:
            self.observers.append(self._project)
        self.configure(
            ConfigureRequest(
                rulebook=expanded(rulebook),
                manual_clock=True,
                start_time_ns=start_ns,
                shards=shards,
                revision=revisions.CURRENT,
            )
        )

    @property
    def now_ns(self) -> int:
        return self.machines["risk"].now_ns

    def configure(self, request: ConfigureRequest) -> None:
        self._command("risk", self.envelope(request))

    def call(self, request: Message, member: str = "") -> Any:
        """Make a public call, with an operator's key or a member's."""
        if isinstance(request, venue_pb2.AdvanceClockRequest):
            return self._advance(request)
        route = route_of(request)
        envelope = self.envelope(request, member)
        owner = route.call.owner
        reply = self._ask(owner, request, envelope) if route.read_only else self._command(owner, envelope)
        response: Any = route.response.FromString(_payload(reply))
        if route.call.then and not ("refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal")):
            return route.response.FromString(_payload(self._ask(route.call.then, request, envelope)))
        return response

    def envelope(self, request: Message, member: str = "") -> Request:
        return Request(
            id=str(next(self._ids)),
            type=request.DESCRIPTOR.full_name,
            payload=request.SerializeToString(),
            actor="simulator",
            member=member,
        )

    def submit(self, log: str, envelope: Request) -> None:
        self.machines[log].submit(envelope)

    def settle(self) -> None:
        busy = True
        while busy:
            busy = False
            for log in self.machines:
                busy |= self.run(log)

    def run(self, log: str) -> bool:
        """Let one service write a record, if it has one to write."""
        machine = self.machines[log]
        batch = machine.work(0)
        if batch is not None:
            self.deliver(self.append(machine, batch))
        self.replies.update((reply.id, reply) for reply in machine.take_replies())
        return batch is not None

    def append(self, machine: Machine, batch: Batch) -> Logged:
        machine.commit(machine.position + 1, b"")
        return Logged(machine.log, machine.position, batch.steps, batch.positions, batch.events)

    def deliver(self, logged: Logged) -> None:
        writer = logged.log.partition("-")[0]
        for machine in self.machines.values():
            if writer in machine.service.follows:
                machine.inbox.follow([logged.log])
                machine.inbox.offer(logged)
        for observer in self.observers:
            observer(logged)

    def _command(self, log: str, envelope: Request) -> Reply:
        self.submit(log, envelope)
        self.settle()
        if self.machines["risk"].core is not None:
            self._advance_to(self.now_ns)
        return self.replies.pop(envelope.id)

    def _ask(self, log: str, request: Message, envelope: Request) -> Reply:
        span_of = self.machines[log].service.histories.get(type(request))
        if span_of is None:
            return self.machines[log].ask(envelope)
        try:
            span, size = history.remaining(span_of(request), request), history.page_size(request)
        except Malformed as error:
            return failure(envelope.id, error)
        rows = self._rows[span.table, span.owner]
        keys = [key for key in rows if span.first <= key <= span.last and history.is_wanted(span, rows[key])]
        keys.sort(reverse=span.newest_first)
        core = self.machines[log].core
        if not keys and core is not None and envelope.type in core.queries:
            return self.machines[log].ask(envelope)
        found = [(key, rows[key].SerializeToString()) for key in keys[: size + 1]]
        return Reply(payload=history.history_page(route_of(request).response, found, size).SerializeToString())

    def _project(self, logged: Logged) -> None:
        for projection in self.machines[logged.log].service.projections:
            for row in projection(logged):
                self._rows[row.table, row.owner][row.key] = row.message

    def _advance(self, request: venue_pb2.AdvanceClockRequest) -> venue_pb2.AdvanceClockResponse:
        target = clock.target_of(request, [machine.progress() for machine in self.machines.values()])
        if isinstance(target, Refusal):
            return venue_pb2.AdvanceClockResponse(refusal=types_pb2.Refusal(rule=target.rule, reason=target.reason))
        self._advance_to(target)
        return venue_pb2.AdvanceClockResponse(time_ns=target)

    def _advance_to(self, target_ns: int) -> None:
        while any(0 < each.next_due() <= target_ns or each.now_ns < target_ns for each in self.machines.values()):
            wind = clock.next_wind([machine.progress() for machine in self.machines.values()], target_ns)
            assert wind is not None
            for log in wind[0]:
                self.machines[log].wind(wind[1])
            self.settle()


def _payload(reply: Reply) -> bytes:
    if reply.error_code:
        raise CallFailed(reply.error_code, reply.error)
    return reply.payload
