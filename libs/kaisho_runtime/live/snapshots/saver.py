"""When a leader takes a snapshot, and how it does so without holding up orders."""

import asyncio
import logging
import time
from collections.abc import Awaitable
from typing import Final

from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.snapshots import forking
from kaisho_runtime.live.snapshots.store import SnapshotStore, pack
from kaisho_runtime.machine import Machine

# Slow snapshots are spaced by at least so many times their own cost. A child's cost holds up no order.
_WORK_PER_FORK: Final = 2
_WORK_PER_PAUSE: Final = 30

_logger: Final = logging.getLogger(__name__)


class SnapshotSaver:
    """Call it only while everything in the machine is durable."""

    def __init__(self, machine: Machine, snapshots: SnapshotStore, every_s: float, unsaved_s: float = 0.0) -> None:
        # How long a restart would spend replaying the log.
        self.unsaved_s = unsaved_s
        self._machine = machine
        self._snapshots = snapshots
        self._every_s = self._due_s = every_s
        self._may_fork = forking.is_possible()
        self._saving: asyncio.Future[None] | None = None

    def save_if_due(self, tasks: Tasks) -> None:
        if self.unsaved_s > self._due_s and (self._saving is None or self._saving.done()):
            self.unsaved_s = 0
            self._saving = self._save_in_a_fork(tasks) or tasks.start(self._save_after_a_pause())

    async def save_at_the_end(self) -> None:
        if self._saving is not None:
            await self._saving
        if self._machine.position:
            await self._save_after_a_pause()

    def _save_in_a_fork(self, tasks: Tasks) -> "asyncio.Future[None] | None":
        if not self._may_fork:
            return None
        try:
            fork = forking.Fork(lambda: pack(self._machine.snapshot()))
        except forking.ForkFailed as error:
            self._stop_forking(error)
            return None
        saving = tasks.start(self._store(self._machine.position, fork))
        saving.add_done_callback(lambda _: fork.abandon())
        return saving

    async def _store(self, position: int, fork: forking.Fork) -> None:
        try:
            packed = await fork.result()
        except forking.ForkFailed as error:
            self._stop_forking(error)
            self._due_s = 0
            return
        self._due_s = max(self._every_s, _WORK_PER_FORK * fork.cpu_s)
        await self._snapshots.save_packed(position, packed)

    def _stop_forking(self, error: forking.ForkFailed) -> None:
        _logger.warning("Snapshots will pause the service from now on. A child was to make one, but %s.", error)
        self._may_fork = False

    def _save_after_a_pause(self) -> Awaitable[None]:
        """The state is copied at once; storing it goes on beside the loop."""
        started_s = time.perf_counter()
        snapshot = self._machine.snapshot()
        self._due_s = max(self._every_s, _WORK_PER_PAUSE * (time.perf_counter() - started_s))
        return self._snapshots.save(snapshot)
