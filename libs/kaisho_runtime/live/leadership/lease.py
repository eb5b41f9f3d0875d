"""Choosing a leader among a service's processes. The lease only elects; it is the append that fences."""

import asyncio
import base64
import json
import secrets
import time
from typing import Final

import nats.errors

from kaisho_runtime.live.process.errors import Deposed
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient

TERM_S: Final = 2.0
_RENEW_S: Final = 0.25
_BUCKET: Final = "kaisho-leases"


class Lease:
    """A key that the leader keeps rewriting. A standby takes it once it has seen it stand still for a term.

    Each process times the term on its own monotonic clock, so the machines' clocks need not agree.
    """

    def __init__(self, client: NatsClient, log: str) -> None:
        self._client = client
        self._log = log
        self._subject = f"$KV.{_BUCKET}.{log}"
        self._holder = secrets.token_hex(8).encode()
        self._revision = 0
        self._renewed_s = -TERM_S

    async def create(self, replicas: int) -> None:
        config = {
            "name": f"KV_{_BUCKET}",
            "subjects": [f"$KV.{_BUCKET}.>"],
            "max_msgs_per_subject": 1,
            "storage": "file",
            "num_replicas": replicas,
        }
        await jetstream.ensure_stream(self._client, config)

    def is_valid(self) -> bool:
        """Whether no standby can have taken over yet. A leader that wakes from a pause must not answer queries."""
        return time.monotonic() - self._renewed_s < TERM_S

    async def acquire(self) -> None:
        seen, since_s = -1, 0.0
        while True:
            asked_s = time.monotonic()
            revision, holder = await self._read()
            now_s = time.monotonic()
            # While NATS was out of reach the leader could not renew either, so that time does not count against it.
            if revision != seen or now_s - asked_s > TERM_S / 2:
                seen, since_s = revision, now_s
            if holder in (b"", self._holder) or now_s - since_s > TERM_S:
                if await self._write(revision, self._holder):
                    return
                seen = -1
            await asyncio.sleep(_RENEW_S)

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
        try:
            found = await jetstream.api(self._client, f"STREAM.MSG.GET.KV_{_BUCKET}", {"last_by_subj": self._subject})
        except jetstream.JetStreamError as error:
            if error.code == jetstream.MESSAGE_NOT_FOUND:
                return 0, b""
            raise
        return found["message"]["seq"], base64.b64decode(found["message"].get("data", ""))

    async def _write(self, revision: int, holder: bytes) -> bool:
        sent_s = time.monotonic()
        headers = {"Nats-Expected-Last-Subject-Sequence": str(revision)}
        try:
            reply = await self._client.request(self._subject, holder, TERM_S / 2, headers=headers)
        except nats.errors.Error:
            return False
        answer = json.loads(reply.data)
        if "error" in answer:
            return False
        self._revision, self._renewed_s = answer["seq"], sent_s
        return True
