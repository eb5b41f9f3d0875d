"""Putting this version's rules and revision in force, without writing what a process of the last cannot read."""

import asyncio
import logging
from dataclasses import asdict
from typing import Final

from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho_runtime.live.leadership import calls
from kaisho_runtime.live.leadership.configuration import requested_configuration
from kaisho_runtime.live.leadership.leader import Leader
from kaisho_runtime.live.log.reader import entry_at
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport.envelopes import envelope
from kaisho_runtime.live.transport.nats_client import NatsClient

_POLL_INTERVAL_S: Final = 0.25

_logger: Final = logging.getLogger(__name__)


async def configure(
    leader: Leader, client: NatsClient, settings: Settings, after_fault: bool
) -> ConfigureRequest | None:
    """Risk's first command as leader. In a rolling upgrade it keeps the rules, and returns what has to wait.

    Sending the same rules again tells the core that the venue has been down, so that is skipped after a fault.
    """
    in_force = leader.machine.core.configured if leader.machine.core else None
    wanted = requested_configuration(settings, in_force)
    if in_force is None:
        await _send(leader, wanted)
        return None
    kept = ConfigureRequest(**asdict(in_force))
    rolling = settings.rolling_upgrade and in_force.revision < wanted.revision
    behind = await _behind(client, wanted.revision) if rolling else []
    if behind:
        _logger.info("Revision %d waits for the leaders of %s to be upgraded.", wanted.revision, ", ".join(behind))
    request = kept if behind else wanted
    if request != kept or not after_fault:
        await _send(leader, request)
    return wanted if behind else None


async def complete(leader: Leader, client: NatsClient, wanted: ConfigureRequest) -> None:
    while await _behind(client, wanted.revision):  # noqa: ASYNC110 (nothing announces another log's new leader)
        await asyncio.sleep(_POLL_INTERVAL_S)
    await _send(leader, wanted)
    _logger.info("Revision %d is in force.", wanted.revision)


async def _behind(client: NatsClient, revision: int) -> list[str]:
    """The logs whose leaders do not know a revision. Each leader states its revision in its first record."""
    behind = []
    for name in await log_names(client):
        log = Log(client, name)
        head = await log.head()
        entry = await entry_at(log, head) if head else None
        if entry is not None and entry.record.known_revision < revision:
            behind.append(name)
    return behind


async def _send(leader: Leader, request: ConfigureRequest) -> None:
    reply = await calls.command(leader, envelope(request, "@deployment"))
    if reply.error_code:
        raise Fatal(f"The rules could not be put in force. {reply.error}")
