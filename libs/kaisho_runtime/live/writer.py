"""Appending to a log, one message at a time, each on condition that nobody else has written since."""

import json
from typing import Final

import nats.errors

from kaisho_runtime.live import bus
from kaisho_runtime.live.errors import DamagedLog, Deposed, Fatal
from kaisho_runtime.live.log import PART_BYTES, PART_HEADER, Log, Part

_WRONG_LAST_SEQUENCE: Final = (10071, 10164)


class Writer:
    def __init__(self, log: Log, last_sequence: int) -> None:
        self._log = log
        self._sequence = last_sequence

    async def append(self, encoded: bytes, record_hash: bytes) -> int:
        """Return the record's position once it is durable. Raises Deposed if another writer got there first."""
        starts = range(0, len(encoded), PART_BYTES)
        for number, start in enumerate(starts, 1):
            label = f"{number} {len(starts)} {record_hash.hex()}"
            await self._put(Part(self._sequence + 1, label, encoded[start : start + PART_BYTES]))
            self._sequence += 1
        return self._sequence

    async def _put(self, part: Part) -> None:
        log = self._log
        headers = {"Nats-Expected-Last-Sequence": str(self._sequence), PART_HEADER: part.label}
        while True:
            try:
                reply = await log.client.request(log.subject, part.data, bus.REQUEST_TIMEOUT_S, headers=headers)
            except nats.errors.MaxPayloadError:
                raise Fatal("NATS must allow messages of 1 MiB; raise its max_payload.") from None
            except nats.errors.Error:
                pass
            else:
                error = json.loads(reply.data).get("error")
                if error is None:
                    return
                if error.get("err_code") not in _WRONG_LAST_SEQUENCE and not bus.is_passing(error):
                    raise Fatal(
                        f"NATS could not store a record of the {log.name} log: {error.get('description')}. "
                        "Nothing in it was acknowledged. If the disk is full, make room and start again."
                    )
            if await self._landed(part):
                return
            await bus.pause(log.client)

    async def _landed(self, part: Part) -> bool:
        """An append that was refused or not answered may be there all the same, from an earlier try."""
        log = self._log
        stored = await log.part(part.sequence)
        if stored is not None and stored != part:
            raise Deposed(f"Another process has written to the {log.name} log.")
        if stored is None:
            trimmed, last = await log.extent()
            if last < self._sequence:
                raise DamagedLog(f"The {log.name} log now ends at {last}, but {self._sequence} was written to it.")
            if trimmed >= part.sequence:
                raise Deposed(f"Another process has written to the {log.name} log.")
        return stored is not None
