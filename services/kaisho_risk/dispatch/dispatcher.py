"""Instructions on their way to matching. Each shard answers in order, and each Done repeats the number."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from kaisho_domain.events.instructions import Cross, Done, Expire, Instruction
from kaisho_domain.instruments import shard_of
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_runtime.column_bytes import FormatError
from kaisho_runtime.core import Core

# Why an instruction's answer is wanted. These names are stored, so they never change.
Purpose = Literal[
    "", "cancel_trade", "expire", "handover", "reclass", "replacement_auction", "replacement_halt",
    "replacement_trade", "retrigger", "slice", "stop_slices",
]  # fmt: skip


@stored("risk.Sent", renamed={"request": "call"})
@dataclass(slots=True)
class SentInstruction(Stored):
    account: str
    order_id: int
    # The request that waits for it (0 for none), and which of that request's instructions it is for.
    request: int
    slot: int
    reserve: int = 0
    # Which handler of `Dispatcher.on_done` wants to know, and what it needs to know.
    purpose: Purpose = ""
    subject: Stored | None = None
    number: int = 0
    # What the two ids name, to save looking them up.
    holder: Account | None = field(default=None, init=False, repr=False)
    order: Order | None = field(default=None, init=False, repr=False)
    # `Dispatcher.sent_count` once it had been sent.
    serial: int = field(default=0, init=False, repr=False)


@stored("risk.InFlight")
@dataclass(slots=True)
class InFlight(Stored):
    by_shard: list[deque[SentInstruction]] = field(default_factory=list)


@stored("risk.DispatchRecords")
@dataclass(slots=True)
class DispatchRecords(Stored):
    count: int = 0
    # By symbol: instructions that must be carried out, and that a book in quarantine has refused.
    deferred: dict[str, list[SentInstruction]] = field(default_factory=dict)


class Dispatcher:
    def __init__(self, core: Core) -> None:
        self._emit = core.emit
        self.shards = core.configured.shards
        self.queues = core.keep(InFlight).by_shard
        self.queues.extend(deque() for _ in range(self.shards - len(self.queues)))
        if unknown := {sent.purpose for queue in self.queues for sent in queue}.difference(get_args(Purpose)):
            raise FormatError(f"The stored purpose {min(unknown)!r} is unknown to this version.")
        self._records = core.keep(DispatchRecords)
        self._numbers = core.has(Mend.NUMBERED_INSTRUCTIONS)
        self.on_done: dict[str, Callable[[SentInstruction, Done], None]] = {}
        # It only grows, so it marks a point from which `attribute` can find what has been sent since.
        self.sent_count = max((queue[-1].serial for queue in self.queues if queue), default=0)
        self._latest: SentInstruction | None = None
        # Nothing reads the slot of an instruction without a request. Snapshots have always held the latest one there.
        self._latest_slot = 0

    def when_done(self, purpose: Purpose, handler: Callable[[SentInstruction, Done], None]) -> None:
        if purpose in self.on_done:
            raise ValueError(f"Two purposes are named {purpose}")
        self.on_done[purpose] = handler

    def shard(self, symbol: str) -> int:
        return shard_of(symbol, self.shards) if self.shards > 1 else 0

    def send(
        self, shard: int, instruction: Instruction, account: Account | None = None, order: Order | None = None
    ) -> SentInstruction:
        sent = self._latest = SentInstruction(
            account=account.id if account is not None else "",
            order_id=order.order_id if order is not None else 0,
            request=0,
            slot=self._latest_slot,
        )
        self.sent_count += 1
        sent.holder, sent.order, sent.serial = account, order, self.sent_count
        if self._numbers:
            self._records.count += 1
            sent.number = instruction.number = self._records.count
        if account is not None:
            account.in_flight += 1
        if order is not None:
            order.pending += 1
        self.queues[shard].append(sent)
        self._emit(instruction)
        return sent

    def send_about(self, account: Account, order: Order, instruction: Instruction) -> SentInstruction:
        return self.send(self.shard(order.symbol), instruction, account, order)

    def send_for(
        self, purpose: Purpose, symbol: str, instruction: Instruction, account: Account | None = None
    ) -> SentInstruction:
        """Send an instruction, and have `on_done[purpose]` called with it as the subject."""
        sent = self.send(self.shard(symbol), instruction, account)
        sent.purpose, sent.subject = purpose, instruction
        return sent

    def attribute(self, since: int, request: int, slot: int) -> int:
        """Make a request wait for all that has been sent since `sent_count` was `since`. Returns how many that is."""
        count, latest = self.sent_count - since, self._latest
        self._latest_slot = slot
        if count == 1 and latest is not None:
            latest.request, latest.slot = request, slot
        elif count:
            for queue in self.queues:
                for sent in reversed(queue):
                    if sent.serial <= since:
                        break
                    sent.request, sent.slot = request, slot
        return count

    def answered(self, done: Done) -> SentInstruction:
        """Take the instruction that a Done answers. It must be its shard's oldest."""
        queue = self.queues[done.shard]
        if not queue or queue[0].number != done.number:
            awaited = f"instruction {queue[0].number}" if queue else "nothing"
            raise ValueError(f"Shard {done.shard} answered instruction {done.number}, while risk awaited {awaited}.")
        return queue.popleft()

    def defer(self, symbol: str, sent: SentInstruction) -> None:
        self._records.deferred.setdefault(symbol, []).append(sent)

    def send_deferred(self, symbol: str, accounts: dict[str, Account]) -> None:
        for sent in self._records.deferred.pop(symbol, ()):
            assert isinstance(sent.subject, Cross | Expire)
            self.send_for(sent.purpose, symbol, replace(sent.subject), accounts.get(sent.account))
