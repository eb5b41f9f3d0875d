"""Single commands and queries on a leader, from the gateway or from the service's own background tasks."""

import time
from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import Any

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import Reply
from kaisho.internal.log_pb2 import Request
from kaisho.routes import route_of
from kaisho_domain.refusals import Malformed
from kaisho_runtime import history
from kaisho_runtime.live.leadership.leader import Leader, Submitter
from kaisho_runtime.live.log.past import StoredPast
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.errors import DamagedLog, Trimmed, Unavailable
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport.envelopes import envelope
from kaisho_runtime.live.transport.nats_parser import publication
from kaisho_runtime.logged import Logged
from kaisho_runtime.replies import failure
from kaisho_runtime.stored_types import message_type


async def ask(leader: Leader, request: Request, after: Mapping[str, int]) -> Reply:
    machine = leader.machine
    kind = message_type(request.type)
    span_of = machine.service.histories.get(kind)
    handler = leader.query_handlers.get(request.type)
    if span_of is None and handler is None:
        return await leader.when(lambda: leader.has_read(after), lambda: machine.ask(request, time.time_ns()))
    message = kind.FromString(request.payload)
    await leader.when(lambda: leader.has_read(after), lambda: None)
    try:
        if handler is not None:
            answer = await handler(message)
        else:
            assert span_of is not None and leader.projector is not None
            span, size = history.remaining(span_of(message), message), history.page_size(message)
            rows = await leader.projector.read(span, size + 1)
            if not rows and machine.core is not None and request.type in machine.core.queries:
                return await leader.when(lambda: True, lambda: machine.ask(request, time.time_ns()))
            answer = history.history_page(route_of(message).response, rows, size)
    except Malformed as error:
        return failure(request.id, error)
    except (Trimmed, DamagedLog) as error:
        return Reply(id=request.id, error_code="FAILED_PRECONDITION", error=str(error))
    return Reply(id=request.id, payload=answer.SerializeToString())


async def command(leader: Leader, request: Request) -> Reply:
    submitter = Submitter()
    leader.submitters.add(submitter)
    try:
        leader.submit(submitter, [request])
        if not leader.retired:
            await submitter.wakeup.wait()
    finally:
        leader.submitters.discard(submitter)
    if not submitter.responses:
        raise Unavailable(f"This process no longer leads {leader.machine.log}.")
    return submitter.responses[0].replies[0]


class LeaderHost:
    """A leader, as `kaisho_runtime.service.Host` describes it."""

    def __init__(self, leader: Leader, log: Log, settings: Settings) -> None:
        self._leader = leader
        self._client = log.client
        self.past = StoredPast(log)
        self._settings = settings

    def option(self, name: str) -> str:
        return self._settings.option(name)

    def on_commit(self, listener: Callable[[Logged], None]) -> None:
        self._leader.listeners.append(listener)

    def answer(self, kind: type[Message], handler: Callable[[Any], Awaitable[Message]]) -> None:
        self._leader.query_handlers[kind.DESCRIPTOR.full_name] = handler

    def publish(self, messages: Iterable[tuple[str, bytes]]) -> None:
        self._client.send(b"".join([publication(subject, payload) for subject, payload in messages]))

    async def call(self, request: Message) -> bytes:
        leader, machine = self._leader, self._leader.machine
        sent = envelope(request, f"@{machine.log}")
        await leader.when(lambda: leader.has_read({}), lambda: None)
        assert machine.core is not None
        is_query = sent.type in machine.core.queries or type(request) in machine.service.histories
        reply = await (ask(leader, sent, {}) if is_query else command(leader, sent))
        if reply.error_code:
            raise Malformed(reply.error)
        return reply.payload
