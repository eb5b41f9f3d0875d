"""Choosing a leader among a service's processes. The lease only elects; it is the append that fences."""

import asyncio
import json
import secrets
import time
from typing import Final

import nats.errors

from kaisho_runtime.live.process.errors import Deposed
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient

_RENEW_S: Final = 0.25
_NATS_PATIENCE_S: Final = 1.0
# That of a holder who states none, as the first release did not.
_UNSTATED_TERM_MS: Final = 2000
_BUCKET: Final = "kaisho-leases"


class Lease:
    """A key that the leader keeps rewriting. A standby takes it once it has seen it stand still for a term.

    The holder states its term in the key. Each process times it on its own monotonic clock, so the machines' clocks
    need not agree.
    """

    def __init__(self, client: NatsClient, log: str, term_ms: int) -> None:
        self._client = client
        self._log = log
        self._subject = f"$KV.{_BUCKET}.{log}"
        self._holder = f"{secrets.token_hex(8)} {term_ms}".encode()
        self._term_s = term_ms / 1000
        self._revision = 0
        self._renewed_s = -self._term_s

    async def create(self, replicas: int) -> None:
        await jetstream.ensure_table(self._client, f"KV_{_BUCKET}", f"$KV.{_BUCKET}.>", replicas)

    def is_valid(self) -> bool:
        """Whether no standby can have taken over yet. A leader that wakes from a pause must not answer queries."""
        return time.monotonic() - self._renewed_s < self._term_s

    async def acquire(self) -> None:
        seen, since_s = -1, 0.0
        while True:
            asked_s = time.monotonic()
            revision, holder = await self._read()
            now_s = time.monotonic()
            # While NATS was out of reach the leader could not renew either, so that time does not count against it.
            if revision != seen or now_s - asked_s > _NATS_PATIENCE_S:
                seen, since_s = revision, now_s
            left_s = since_s + int(holder.partition(b" ")[2] or _UNSTATED_TERM_MS) / 1000 - now_s
            if holder in (b"", self._holder) or left_s <= 0:
                if await self._write(revision, self._holder):
                    return
                seen = -1
            await asyncio.sleep(left_s if 0 < left_s < _RENEW_S else _RENEW_S)

    async def keep_renewing(self) -> None:
        """Runs until the lease is lost."""
        while True:
            await asyncio.sleep(_RENEW_S)
            if not await self._write(self._revision, self._holder):
                self._revision, holder = await self._read()
                if holder != self._holder:
                    raise Deposed(f"A standby has taken over {self._log}.")

    async def release(self) -> None:
        """Give the lease up, so that a standby need not wait out the term."""
        revision, holder = await self._read()
        if holder == self._holder:
            await self._write(revision, b"")

    async def _read(self) -> tuple[int, bytes]:
        return await jetstream.latest(self._client, f"KV_{_BUCKET}", self._subject)

    async def _write(self, revision: int, holder: bytes) -> bool:
        sent_s = time.monotonic()
        headers = {"Nats-Expected-Last-Subject-Sequence": str(revision)}
        try:
            reply = await self._client.request(self._subject, holder, _NATS_PATIENCE_S, headers=headers)
        except nats.errors.Error:
            return False
        answer = json.loads(reply.data)
        if "error" in answer:
            return False
        self._revision, self._renewed_s = answer["seq"], sent_s
        return True
