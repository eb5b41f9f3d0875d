"""Asking over NATS whether a log has a leader, so that a gateway can tell a broken route from a stopped service."""

from collections.abc import Callable
from typing import Final

import nats.errors
from nats.aio.msg import Msg

from kaisho_runtime.live.transport.nats_client import NatsClient

_SUBJECT: Final = "kaisho.leading.{}"
_TIMEOUT_S: Final = 0.5


async def announce(client: NatsClient, log: str, is_leading: Callable[[], bool]) -> None:
    """From now on, answer `is_led` whenever this process leads and is open to calls."""

    async def answer(question: Msg) -> None:
        if is_leading():
            await question.respond(b"")

    await client.subscribe(_SUBJECT.format(log), cb=answer)


async def is_led(client: NatsClient, log: str) -> bool:
    try:
        await client.request(_SUBJECT.format(log), timeout=_TIMEOUT_S)
    except nats.errors.Error:
        return False
    return True
