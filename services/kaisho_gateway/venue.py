"""The services behind the gateway, as one thing that takes commands and answers questions."""

import asyncio
import secrets
from itertools import count
from typing import Final

from google.protobuf.message import Message

from kaisho.internal.log_pb2 import Request
from kaisho_gateway.errors import payload_of
from kaisho_gateway.limits import Limits
from kaisho_gateway.link import Lane, Link
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.service import logs_of

SERVICES: Final = ("risk", "matching", "funding", "settlement", "marketdata", "surveillance")


class Venue:
    """A call made here sees the effect of every command that was answered here before it, in whichever service."""

    def __init__(self, settings: Settings, limits: Limits) -> None:
        logs = [log for service in SERVICES for log in logs_of(service, settings.shards)]
        self.links = {log: Link(log, settings, limits) for log in logs}
        self.risk = self.links["risk"]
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
        for link in self.links.values():
            for log, position in link.positions.items():
                if position > heads.get(log, 0):
                    heads[log] = position
        return heads

    async def command(self, log: str, request: Request) -> bytes:
        link, lane = self.links[log], Lane()
        await self.bring_up_to_date(link)
        try:
            reply = await asyncio.shield(link.submit(request, lane))
        finally:
            lane.open = False
        self.note_written(link)
        return payload_of(reply)

    async def ask(self, log: str, request: Request) -> bytes:
        return payload_of(await self.links[log].ask(request, self.heads()))

    def note_written(self, link: Link) -> None:
        self._written[link.log] = link.positions.get(link.log, 0)

    async def bring_up_to_date(self, link: Link) -> None:
        """Before a command: have the service read what other services wrote for earlier ones. Mostly it has."""
        read = link.positions
        if any(read.get(log, position) < position for log, position in self._written.items()):
            await link.wind(after=self._written)
