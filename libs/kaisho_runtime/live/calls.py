"""Single calls on a leader, as the gateway's questions and a service's own outlets make them."""

import secrets
import time
from collections.abc import AsyncGenerator, Awaitable, Callable, Iterable, Mapping
from typing import Any

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import Reply
from kaisho.internal.log_pb2 import Request
from kaisho.routes import route_of
from kaisho_domain.refusals import Malformed
from kaisho_runtime import history
from kaisho_runtime.live.errors import Archived, DamagedLog, Unavailable
from kaisho_runtime.live.leader import Caller, Leader
from kaisho_runtime.live.log import Log
from kaisho_runtime.live.quick_client import QuickClient
from kaisho_runtime.live.reader import follow
from kaisho_runtime.live.settings import Settings
from kaisho_runtime.live.switchboard import publication
from kaisho_runtime.logged import Logged
from kaisho_runtime.replies import failure
from kaisho_runtime.stored_types import message_type


async def ask(leader: Leader, request: Request, after: Mapping[str, int]) -> Reply:
    machine = leader.machine
    kind = message_type(request.type)
    span_of = machine.service.histories.get(kind)
    answerer = leader.answerers.get(request.type)
    if span_of is None and answerer is None:
        return await leader.when(lambda: leader.has_read(after), lambda: machine.ask(request, time.time_ns()))
    message = kind.FromString(request.payload)
    await leader.when(lambda: leader.has_read(after), lambda: None)
    try:
        if answerer is not None:
            answer = await answerer(message)
        else:
            assert span_of is not None and leader.projector is not None
            span, size = history.remaining(span_of(message), message), history.page_size(message)
            rows = await leader.projector.read(span, size + 1)
            if not rows and machine.core is not None and request.type in machine.core.queries:
                return await leader.when(lambda: True, lambda: machine.ask(request, time.time_ns()))
            answer = history.history_page(route_of(message).response, rows, size)
    except Malformed as error:
        return failure(request.id, error)
    except (Archived, DamagedLog) as error:
        return Reply(id=request.id, error_code="FAILED_PRECONDITION", error=str(error))
    return Reply(id=request.id, payload=answer.SerializeToString())


async def command(leader: Leader, request: Request) -> Reply:
    caller = Caller()
    leader.callers.add(caller)
    try:
        leader.submit(caller, [request])
        if not leader.retired:
            await caller.stirred.wait()
    finally:
        leader.callers.discard(caller)
    if not caller.responses:
        raise Unavailable(f"This process no longer leads {leader.machine.log}.")
    return caller.responses[0].replies[0]


def envelope(message: Message, actor: str) -> Request:
    name = message.DESCRIPTOR.full_name
    return Request(id=secrets.token_hex(12), type=name, payload=message.SerializeToString(), actor=actor)


class OutletHost:
    """A leader, as `kaisho_runtime.service.Host` describes it."""

    def __init__(self, leader: Leader, client: QuickClient, settings: Settings) -> None:
        self._leader = leader
        self._client = client
        self._settings = settings

    def option(self, name: str) -> str:
        return self._settings.option(name)

    def on_commit(self, listener: Callable[[Logged], None]) -> None:
        self._leader.listeners.append(listener)

    def answer(self, kind: type[Message], handler: Callable[[Any], Awaitable[Message]]) -> None:
        self._leader.answerers[kind.DESCRIPTOR.full_name] = handler

    async def head(self, log: str) -> int:
        return await Log(self._client, log).head()

    def read(self, log: str, after: int, until: int) -> AsyncGenerator[Logged, None]:
        return follow(Log(self._client, log), after, until)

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
