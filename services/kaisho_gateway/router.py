"""Routing commands and queries to the services behind the gateway."""

import asyncio
import secrets
from itertools import count
from typing import Final

from google.protobuf.message import Message

from kaisho.internal.log_pb2 import Request
from kaisho_gateway.errors import payload_of
from kaisho_gateway.limits import Limits
from kaisho_gateway.service_client import CommandGroup, ServiceClient
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.service import logs_of

SERVICES: Final = ("risk", "matching", "funding", "settlement", "marketdata", "surveillance")


class Router:
    """A call made here sees the effect of every command that was answered here before it, in whichever service."""

    def __init__(self, settings: Settings, limits: Limits) -> None:
        logs = [log for service in SERVICES for log in logs_of(service, settings.shards)]
        self.clients = {log: ServiceClient(log, settings, limits) for log in logs}
        self.risk = self.clients["risk"]
        # Each log's head when its service last answered a command.
        self._written: dict[str, int] = {}
        self._id_prefix = secrets.token_hex(8)
        self._ids = count(1)

    def new_id(self) -> str:
        return f"{self._id_prefix}-{next(self._ids)}"

    def envelope(self, message: Message, actor: str = "", request_id: str = "") -> Request:
        return Request(
            id=request_id or self.new_id(),
            type=message.DESCRIPTOR.full_name,
            payload=message.SerializeToString(),
            actor=actor,
        )

    def heads(self) -> dict[str, int]:
        """The highest position heard of in each log."""
        heads: dict[str, int] = {}
        for client in self.clients.values():
            for log, position in client.positions.items():
                if position > heads.get(log, 0):
                    heads[log] = position
        return heads

    async def command(self, log: str, request: Request) -> bytes:
        client, group = self.clients[log], CommandGroup()
        await self.bring_up_to_date(client)
        try:
            reply = await asyncio.shield(client.submit(request, group))
        finally:
            group.open = False
        self.note_written(client)
        return payload_of(reply)

    async def ask(self, log: str, request: Request) -> bytes:
        return payload_of(await self.clients[log].ask(request, self.heads()))

    def note_written(self, client: ServiceClient) -> None:
        self._written[client.log] = client.positions.get(client.log, 0)

    async def bring_up_to_date(self, client: ServiceClient) -> None:
        """Before a command, wait until the service has read what other services wrote for earlier commands."""
        read = client.positions
        if any(read.get(log, position) < position for log, position in self._written.items()):
            await client.progress(after=self._written)
